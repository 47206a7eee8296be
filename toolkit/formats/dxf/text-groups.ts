// The groups of a DXF in text: a line for the code, and a line for the value.

import { show } from "../../../bindings/spline/check.js";
import { FormatError } from "../error.js";
import { CR, LF, SPACE, ZERO } from "../read/ascii.js";
import { normalise } from "../read/decode.js";
import { COMMENT, slicer, type Cursor, type GroupReader, type GroupPosition } from "./groups.js";

const DOS_END = 0x1a;
const CODE = /^-?\d{1,4}$/;
const DOUBLE_SPACED = /^\s*\d+[ \t]*\n\n.+\n\n[ \t]*\d+[ \t]*\n\n/;

export class TextGroups implements GroupReader {
  readonly first: GroupPosition;
  readonly #bytes: Uint8Array;
  readonly #slice: (start: number, end: number) => string;
  /** Every second line is blank, and is skipped. In any other file a blank line may be an empty value. */
  readonly #doubleSpaced: boolean;

  constructor(bytes: Uint8Array, encoding: string) {
    const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
    this.first = { offset: marked ? 3 : 0, line: 1 };
    this.#bytes = bytes.at(-1) === DOS_END ? bytes.subarray(0, -1) : bytes;
    this.#slice = slicer(bytes, encoding);
    this.#doubleSpaced = DOUBLE_SPACED.test(normalise(this.#slice(0, 4096)));
  }

  #endOfLine(offset: number): number {
    const bytes = this.#bytes;
    while (offset < bytes.length && bytes[offset] !== LF && bytes[offset] !== CR) offset++;
    return offset;
  }

  /** Moves past a line, and sets `start` to its first character that is not blank. Returns its end. */
  #takeLine(cursor: Cursor): number {
    const bytes = this.#bytes;
    const end = this.#endOfLine(cursor.offset);
    cursor.start = cursor.offset;
    while (cursor.start < end && bytes[cursor.start] <= SPACE) cursor.start++;
    // CR LF, or the CR CR LF of a file that was converted twice.
    const returns = bytes[end] !== CR ? 0 : bytes[end + 1] === CR ? 2 : 1;
    cursor.offset = end + (bytes[end + returns] === LF ? returns + 1 : 1);
    cursor.line++;
    return end;
  }

  /** The group code on a line. Undefined if the line is blank or a "#" comment. */
  #codeOf({ start, line }: Cursor, end: number): number | undefined {
    let [code, at] = [0, start];
    for (; at < end && this.#bytes[at] >= ZERO && this.#bytes[at] < ZERO + 10; at++)
      code = 10 * code + this.#bytes[at] - ZERO;
    if (at === end && end - start <= 4) return code;
    const content = this.#slice(start, end).trim();
    if (content === "" || content.startsWith("#")) return undefined;
    if (!CODE.test(content)) throw new FormatError(`expected a group code, but got ${show(content)}`, line - 1);
    return Number(content);
  }

  next(cursor: Cursor): boolean {
    let code: number | undefined;
    let spacer = false;
    while (cursor.offset < this.#bytes.length) {
      const end = this.#takeLine(cursor);
      const blank = cursor.start === end;
      if (this.#doubleSpaced && (spacer = blank && !spacer)) continue;
      if (code === undefined) code = blank ? undefined : this.#codeOf(cursor, end);
      else if (code === COMMENT) code = undefined;
      // A type or a number is never empty, so a blank line before one is skipped.
      else if (!blank || (code !== 0 && (code < 10 || code > 99))) {
        cursor.code = code;
        return true;
      }
    }
    return false;
  }

  valueAt(_code: number, start: number): string {
    return this.#slice(start, this.#endOfLine(start)).trim();
  }
}
