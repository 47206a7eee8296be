// The groups of a binary DXF. Nothing marks where a value ends: its code tells its type.

import { FormatError } from "../error.js";
import { textOf } from "../read/decode.js";
import { COMMENT, type Cursor, type GroupReader } from "./groups.js";

const SENTINEL = "AutoCAD Binary DXF\r\n\x1a\0";
/** Up to R12 a code is one byte, and this value means that the code is in the next two. */
const WIDE_CODE = 255;

/** The first code of each range of codes, by the type of its values, from the reference's "Group code value types". */
const RANGES = {
  string: [0, 100, 300, 320, 390, 410, 430, 470, 1005],
  double: [10, 110, 210, 460, 1010],
  int16: [60, 170, 270, 370, 400, 1060],
  int32: [90, 420, 440, 1071],
  int64: [160],
  boolean: [290],
  chunk: [310, 1004],
};
type ValueType = keyof typeof RANGES;
/** In bytes. A string ends with a zero, and a chunk starts with its length. */
const SIZES = { boolean: 1, int16: 2, int32: 4, int64: 8, double: 8 };
const LAST_CODE = 1071;

export function isBinaryDxf(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, SENTINEL.length)) === SENTINEL;
}

export function binaryGroups(bytes: Uint8Array, encoding: () => string): GroupReader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const types = new Array<ValueType>(LAST_CODE + 1);
  for (const type of Object.keys(RANGES) as ValueType[]) for (const first of RANGES[type]) types[first] = type;
  for (let code = 1; code <= LAST_CODE; code++) if (!(code in types)) types[code] = types[code - 1];
  // The header's version may be missing, so the first group tells a code's width: a 0 before SECTION, or a comment.
  const [low, high] = bytes.subarray(SENTINEL.length);
  const narrowCodes = low === WIDE_CODE || (low === 0 && high !== 0);

  /** Infinite if the file ends first. */
  const endOfValue = (type: ValueType, start: number): number => {
    if (type === "string") return bytes.indexOf(0, start) + 1 || Infinity;
    return start + (type === "chunk" ? 1 + (bytes.at(start) ?? Infinity) : SIZES[type]);
  };

  const next = (cursor: Cursor): boolean => {
    do {
      const { offset, line } = cursor;
      const width = !narrowCodes ? 2 : bytes[offset] === WIDE_CODE ? 3 : 1;
      cursor.start = offset + width;
      if (cursor.start >= bytes.length) return false;
      cursor.code = width === 1 ? bytes[offset] : view.getUint16(cursor.start - 2, true);
      if (cursor.code > LAST_CODE)
        throw new FormatError(`expected a group code at byte ${offset}, but got ${cursor.code}`, line);
      cursor.offset = endOfValue(types[cursor.code], cursor.start);
      if (cursor.offset > bytes.length) return false;
      cursor.line += 2;
    } while (cursor.code === COMMENT);
    return true;
  };

  const valueAt = (code: number, start: number): string | number => {
    const type = types[code];
    if (type === "string") return textOf(bytes, encoding, start, bytes.indexOf(0, start)).trim();
    if (type === "double") return view.getFloat64(start, true);
    if (type === "int16") return view.getInt16(start, true);
    // No curve depends on a value of any other type.
    return type === "int32" ? view.getInt32(start, true) : "";
  };

  return { first: { offset: SENTINEL.length, line: 1 }, next, valueAt };
}
