// A DXF is a list of groups, each a code and a value: two lines of text, or the same pair in binary.
//
// Both are read from the bytes where they lie, and a value is decoded only when it is asked for.
// The file as a string, and an object for each group, would take ten times its size.

import { decodeAs } from "../read/decode.js";

/** Where a group starts. In a binary file, `line` counts as if it were text. */
export interface GroupPosition {
  offset: number;
  line: number;
}

/** The group that was last read, and the position of the next. */
export interface Cursor extends GroupPosition {
  code: number;
  /** The offset of its value, which is on the line before `line`. */
  start: number;
}

export interface GroupReader {
  readonly first: GroupPosition;
  /** Reads one group. False at the end of the file. */
  next(cursor: Cursor): boolean;
  valueAt(code: number, start: number): string | number;
}

export const COMMENT = 999;

export function cursorAt({ offset, line }: GroupPosition): Cursor {
  return { offset, line, code: 0, start: offset };
}

/** Values of this many bytes or more are rare, and go to `TextDecoder`. */
const SHORT = 32;
const SCRATCH = /* @__PURE__ */ Array.from({ length: SHORT }, (_, length) => new Array<number>(length).fill(0));

/**
 * Returns a function that decodes a range of the bytes. Short ASCII values bypass `TextDecoder`, a call of which would
 * cost more than all the rest of reading a number.
 */
export function slicer(bytes: Uint8Array, encoding: string): (start: number, end: number) => string {
  return (start, end) => {
    if (end - start < SHORT) {
      const units = SCRATCH[end - start];
      let bits = 0;
      for (let i = start; i < end; i++) bits |= units[i - start] = bytes[i];
      if (bits < 0x80) return String.fromCharCode(...units);
    }
    return decodeAs(encoding, bytes.subarray(start, end)) ?? "";
  };
}
