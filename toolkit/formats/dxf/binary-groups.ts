// The groups of a binary DXF. Nothing marks where a value ends: its code tells its type.

import { FormatError } from "../error.js";
import { COMMENT, slicer, type Cursor, type GroupReader } from "./groups.js";

const SENTINEL = "AutoCAD Binary DXF\r\n\x1a\0";
/** Up to R12 a code is one byte, and this value means that the code is in the next two. */
const WIDE_CODE = 255;

const SIZES = { boolean: 1, int16: 2, int32: 4, int64: 8, double: 8 };
/** A string ends with a zero, and a chunk starts with its length. */
type ValueType = keyof typeof SIZES | "string" | "chunk";

/** The first code of each range and the type of its values, from the reference's "Group code value types". */
const RANGES: [number, ValueType][] = [
  [0, "string"],
  [10, "double"],
  [60, "int16"],
  [90, "int32"],
  [100, "string"],
  [110, "double"],
  [160, "int64"],
  [170, "int16"],
  [210, "double"],
  [270, "int16"],
  [290, "boolean"],
  [300, "string"],
  [310, "chunk"],
  [320, "string"],
  [370, "int16"],
  [390, "string"],
  [400, "int16"],
  [410, "string"],
  [420, "int32"],
  [430, "string"],
  [440, "int32"],
  [460, "double"],
  [470, "string"],
  [1004, "chunk"],
  [1005, "string"],
  [1010, "double"],
  [1060, "int16"],
  [1071, "int32"],
];
const LAST_CODE = 1071;

export function isBinaryDxf(bytes: Uint8Array): boolean {
  return String.fromCharCode(...bytes.subarray(0, SENTINEL.length)) === SENTINEL;
}

export class BinaryGroups implements GroupReader {
  readonly first = { offset: SENTINEL.length, line: 1 };
  readonly #bytes: Uint8Array;
  readonly #view: DataView;
  readonly #slice: (start: number, end: number) => string;
  readonly #types = new Array<ValueType>(LAST_CODE + 1);
  readonly #narrowCodes: boolean;

  constructor(bytes: Uint8Array, encoding: string) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#slice = slicer(bytes, encoding);
    for (const [first, type] of RANGES) this.#types.fill(type, first);
    // The header's version may be missing, so the width of a code is told from the first group: a 0 before SECTION, or
    // a comment.
    const [low, high] = bytes.subarray(SENTINEL.length);
    this.#narrowCodes = low === WIDE_CODE || (low === 0 && high !== 0);
  }

  /** Infinite if the file ends first. */
  #endOfValue(type: ValueType, start: number): number {
    if (type === "string") return this.#bytes.indexOf(0, start) + 1 || Infinity;
    return start + (type === "chunk" ? 1 + (this.#bytes.at(start) ?? Infinity) : SIZES[type]);
  }

  next(cursor: Cursor): boolean {
    const bytes = this.#bytes;
    do {
      const { offset, line } = cursor;
      const width = !this.#narrowCodes ? 2 : bytes[offset] === WIDE_CODE ? 3 : 1;
      cursor.start = offset + width;
      if (cursor.start >= bytes.length) return false;
      cursor.code = width === 1 ? bytes[offset] : this.#view.getUint16(cursor.start - 2, true);
      if (cursor.code > LAST_CODE)
        throw new FormatError(`expected a group code at byte ${offset}, but got ${cursor.code}`, line);
      cursor.offset = this.#endOfValue(this.#types[cursor.code], cursor.start);
      if (cursor.offset > bytes.length) return false;
      cursor.line += 2;
    } while (cursor.code === COMMENT);
    return true;
  }

  valueAt(code: number, start: number): string | number {
    switch (this.#types[code]) {
      case "string":
        return this.#slice(start, this.#bytes.indexOf(0, start)).trim();
      case "double":
        return this.#view.getFloat64(start, true);
      case "int16":
        return this.#view.getInt16(start, true);
      case "int32":
        return this.#view.getInt32(start, true);
      default:
        // No curve depends on a value of another type.
        return "";
    }
  }
}
