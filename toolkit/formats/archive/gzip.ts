// gzip, after RFC 1952: members in a row, each a header, a deflate stream, a CRC and a size.

import type { Spend } from "../../brep/limits.js";
import { FormatError } from "../error.js";
import { MAX_PACKED_FILES } from "../limits.js";
import { checkCrc } from "./crc.js";
import { concatenated, cutShort, damaged, inflate } from "./inflate.js";

const DEFLATE = 8;
const HEADER_BYTES = 10;
const TRAILER_BYTES = 8;
/** The flags of a header's optional fields. */
const [HEADER_CRC, EXTRA, NAME, COMMENT] = [2, 4, 8, 16];

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function headerLength(member: Uint8Array): number {
  if (member.length < HEADER_BYTES + TRAILER_BYTES) throw cutShort();
  const [, , method, flags] = member;
  if (method !== DEFLATE) throw damaged(`gzip has no method ${method}`);
  let at = HEADER_BYTES;
  if (flags & EXTRA) at += 2 + member[at] + 256 * member[at + 1];
  for (const field of [NAME, COMMENT]) if (flags & field) at = member.indexOf(0, at) + 1 || member.length;
  return flags & HEADER_CRC ? at + 2 : at;
}

export function gunzip(bytes: Uint8Array, spend: Spend): Uint8Array {
  const members: Uint8Array[][] = [];
  let rest = bytes;
  while (isGzip(rest)) {
    if (members.length === MAX_PACKED_FILES)
      throw new FormatError(`it has more than the limit of ${MAX_PACKED_FILES} gzip members`);
    rest = rest.subarray(headerLength(rest));
    const { parts, length } = inflate(rest, spend);
    if (rest.length < length + TRAILER_BYTES) throw cutShort();
    checkCrc(parts, new DataView(rest.buffer, rest.byteOffset + length).getUint32(0, true));
    members.push(parts);
    rest = rest.subarray(length + TRAILER_BYTES);
  }
  // Padding does no harm, but anything else may be a member whose header is broken.
  if (rest.some((byte) => byte > 32)) throw damaged("other bytes follow its end");
  return concatenated(members.flat());
}
