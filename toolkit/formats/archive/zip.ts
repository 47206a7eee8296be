// ZIP archives, after PKWARE's APPNOTE. Sizes and CRCs come from the central directory at the end, since
// a program that writes to a stream leaves them out of the local headers.

import type { Spend } from "../../brep/limits.js";
import { FormatError } from "../error.js";
import { MAX_PACKED_FILES } from "../limits.js";
import { decodeAs } from "../read/decode.js";
import { checkCrc } from "./crc.js";
import { concatenated, cutShort, damaged, inflate } from "./inflate.js";

const LOCAL_HEADER = 0x04034b50;
const CENTRAL_HEADER = 0x02014b50;
const END = 0x06054b50;
const ZIP64_END = 0x06064b50;
const ZIP64_LOCATOR = 0x07064b50;
/** Starts the first volume of a split archive, or a whole archive that was to be split. */
const SPLIT = 0x08074b50;
const END_BYTES = 22;
const LONGEST_COMMENT = 0xffff;
/** A size or an offset with this value has its true value in the ZIP64 extra field. */
const IN_ZIP64 = 0xffffffff;

const [STORED, DEFLATED] = [0, 8];
const OTHER_METHODS = { 9: "Deflate64", 12: "bzip2", 14: "LZMA", 93: "zstd", 95: "xz", 98: "PPMd" };

export interface ZipEntry {
  path: string;
  isEncrypted: boolean;
  method: number;
  crc: number;
  compressedSize: number;
  /** Where its local header is. */
  offset: number;
}

/** An unsigned little-endian integer. */
function integerAt(bytes: Uint8Array, at: number, size: number): number {
  if (at < 0 || at + size > bytes.length) throw damaged("the archive points outside itself");
  let value = 0;
  for (let k = size - 1; k >= 0; k--) value = 256 * value + bytes[at + k];
  return value;
}

export function isZip(bytes: Uint8Array): boolean {
  return bytes.length >= 4 && [LOCAL_HEADER, END, SPLIT].includes(integerAt(bytes, 0, 4));
}

function directoryOf(bytes: Uint8Array): { start: number; count: number } {
  const earliest = Math.max(0, bytes.length - END_BYTES - LONGEST_COMMENT);
  let end = bytes.length - END_BYTES;
  const isEnd = (at: number): boolean =>
    integerAt(bytes, at, 4) === END && at + END_BYTES + integerAt(bytes, at + 20, 2) <= bytes.length;
  while (end >= earliest && !isEnd(end)) end--;
  if (end < earliest && integerAt(bytes, 0, 4) !== SPLIT) throw cutShort();
  if (end >= 20 && end >= earliest && integerAt(bytes, end - 20, 4) === ZIP64_LOCATOR) {
    const record = integerAt(bytes, end - 12, 8);
    if (integerAt(bytes, record, 4) !== ZIP64_END) throw damaged("the archive's directory is missing");
    return { start: integerAt(bytes, record + 48, 8), count: integerAt(bytes, record + 32, 8) };
  }
  if (end < earliest || integerAt(bytes, end + 4, 2) > 0)
    throw new FormatError("it is one volume of a split ZIP archive; unpack it first");
  return { start: integerAt(bytes, end + 16, 4), count: integerAt(bytes, end + 10, 2) };
}

/** The size, compressed size and offset. Each that is `IN_ZIP64` is read from the ZIP64 field among `extras`. */
function widened(numbers: readonly number[], extras: Uint8Array): number[] {
  if (!numbers.includes(IN_ZIP64)) return [...numbers];
  let at = 0;
  while (integerAt(extras, at, 2) !== 1) at += 4 + integerAt(extras, at + 2, 2);
  let taken = 0;
  return numbers.map((number) => (number === IN_ZIP64 ? integerAt(extras, at + 4 + 8 * taken++, 8) : number));
}

export function entriesOf(bytes: Uint8Array): ZipEntry[] {
  const { start, count } = directoryOf(bytes);
  if (count > MAX_PACKED_FILES) throw new FormatError(`it holds more than the limit of ${MAX_PACKED_FILES} files`);
  const entries: ZipEntry[] = [];
  for (let at = start; entries.length < count;) {
    const field = (offset: number, size: number): number => integerAt(bytes, at + offset, size);
    if (field(0, 4) !== CENTRAL_HEADER) throw damaged("the archive's directory is broken");
    const nameEnd = at + 46 + field(28, 2);
    const extras = bytes.subarray(nameEnd, nameEnd + field(30, 2));
    const [, compressedSize, offset] = widened([field(24, 4), field(20, 4), field(42, 4)], extras);
    // A name in an old code page may be garbled, but only in messages. Some Windows tools write backslashes.
    const path = (decodeAs("utf-8", bytes.subarray(at + 46, nameEnd)) ?? "").replaceAll("\\", "/");
    const isEncrypted = (field(8, 2) & 1) === 1;
    entries.push({ path, isEncrypted, method: field(10, 2), crc: field(16, 4), compressedSize, offset });
    at = nameEnd + extras.length + field(32, 2);
  }
  return entries;
}

export function extract(bytes: Uint8Array, entry: ZipEntry, spend: Spend): Uint8Array {
  const { isEncrypted, method, crc, compressedSize, offset } = entry;
  if (isEncrypted) throw new FormatError("it is encrypted; unpack it with its password first");
  if (method !== STORED && method !== DEFLATED) {
    const name = (OTHER_METHODS as Partial<Record<number, string>>)[method] ?? `method ${method}`;
    throw new FormatError(`it is compressed with ${name}; unpack it first, since only deflate is read`);
  }
  if (integerAt(bytes, offset, 4) !== LOCAL_HEADER) throw damaged("it is not where the archive's directory says");
  const start = offset + 30 + integerAt(bytes, offset + 26, 2) + integerAt(bytes, offset + 28, 2);
  const data = bytes.subarray(start, start + compressedSize);
  const parts = method === STORED || compressedSize === 0 ? [data] : inflate(data, spend).parts;
  checkCrc(parts, crc);
  return concatenated(parts);
}
