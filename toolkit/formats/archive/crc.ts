// The CRC-32 of gzip and ZIP. fflate neither checks nor exports it.

import { damaged } from "./inflate.js";

/** The generator polynomial, with its bits reversed. */
const POLYNOMIAL = 0xedb88320;

let remainders: Int32Array | undefined;

function remainderOf(remainder: number): number {
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
  return remainder;
}

export function checkCrc(parts: readonly Uint8Array[], expected: number): void {
  const table = (remainders ??= Int32Array.from({ length: 256 }, (_, byte) => remainderOf(byte)));
  let crc = -1;
  for (const part of parts) for (let at = 0; at < part.length; at++) crc = table[(crc ^ part[at]) & 255] ^ (crc >>> 8);
  if (~crc >>> 0 !== expected) throw damaged("its CRC does not match");
}
