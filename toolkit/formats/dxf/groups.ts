// A DXF is a list of groups, each a code and a value: two lines of text, or their like in binary.
//
// Both are read from the bytes where they lie, and a value is decoded only when it is asked for.
// The file as a string, and an object for each group, would take ten times its size.

import { decodeAs } from "../read/decode.js";

/** Where a group starts. In a binary file, `line` counts as if it were text. */
export interface Place {
  offset: number;
  line: number;
}

/** The group that was last read, and the place of the next. */
export interface Cursor extends Place {
  code: number;
  /** The offset of its value, which is on the line before `line`. */
  start: number;
}

export interface Groups {
  readonly first: Place;
  /** Reads one group. False at the end of the file. */
  next(cursor: Cursor): boolean;
  valueAt(code: number, start: number): string | number;
}

export const COMMENT = 999;

export function cursorAt({ offset, line }: Place): Cursor {
  return { offset, line, code: 0, start: offset };
}

/** Longer values are rare, and go to the decoder. */
const SHORT = 32;
const SCRATCH = /* @__PURE__ */ Array.from({ length: SHORT }, (_, length) => new Array<number>(length).fill(0));

/** Decodes parts of a file. For a number, a call of `TextDecoder` would cost more than all the rest. */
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
