// The groups of a DXF in text: a line for the code, and a line for the value.

import { show } from "../../../bindings/spline/check.js";
import { FormatError } from "../error.js";
import { CR, isDigit, LF, SPACE, ZERO } from "../read/ascii.js";
import { normalise, textOf } from "../read/decode.js";
import { COMMENT, type Cursor, type GroupReader } from "./groups.js";

const DOS_END = 0x1a;
const CODE = /^-?\d{1,4}$/;
const DOUBLE_SPACED = /^\s*\d+[ \t]*\n\n.+\n\n[ \t]*\d+[ \t]*\n\n/;

export function textGroups(file: Uint8Array, encoding: () => string): GroupReader {
  const hasByteOrderMark = file[0] === 0xef && file[1] === 0xbb && file[2] === 0xbf;
  const bytes = file.at(-1) === DOS_END ? file.subarray(0, -1) : file;
  /** Every second line is blank, and is skipped. In any other file a blank line may be an empty value. */
  const doubleSpaced = DOUBLE_SPACED.test(normalise(textOf(file, encoding, 0, 4096)));

  const endOfLine = (offset: number): number => {
    while (offset < bytes.length && bytes[offset] !== LF && bytes[offset] !== CR) offset++;
    return offset;
  };

  /** Moves past a line, and sets `start` to its first character that is not blank. Returns its end. */
  const takeLine = (cursor: Cursor): number => {
    const end = endOfLine(cursor.offset);
    cursor.start = cursor.offset;
    while (cursor.start < end && bytes[cursor.start] <= SPACE) cursor.start++;
    // CR LF, or the CR CR LF of a file that was converted twice.
    const returns = bytes[end] !== CR ? 0 : bytes[end + 1] === CR ? 2 : 1;
    cursor.offset = end + (bytes[end + returns] === LF ? returns + 1 : 1);
    cursor.line++;
    return end;
  };

  /** The group code on a line. Undefined if the line is blank or a "#" comment. */
  const codeOf = ({ start, line }: Cursor, end: number): number | undefined => {
    let [code, at] = [0, start];
    for (; at < end && isDigit(bytes[at]); at++) code = 10 * code + bytes[at] - ZERO;
    if (at === end && end - start <= 4) return code;
    const content = textOf(bytes, encoding, start, end).trim();
    if (content === "" || content.startsWith("#")) return undefined;
    if (!CODE.test(content)) throw new FormatError(`expected a group code, but got ${show(content)}`, line - 1);
    return Number(content);
  };

  const next = (cursor: Cursor): boolean => {
    let code: number | undefined;
    let spacer = false;
    while (cursor.offset < bytes.length) {
      const end = takeLine(cursor);
      const blank = cursor.start === end;
      if (doubleSpaced && (spacer = blank && !spacer)) continue;
      if (code === undefined) code = blank ? undefined : codeOf(cursor, end);
      else if (code === COMMENT) code = undefined;
      // A type or a number is never empty, so a blank line before one is skipped.
      else if (!blank || (code !== 0 && (code < 10 || code > 99))) {
        cursor.code = code;
        return true;
      }
    }
    return false;
  };

  const valueAt = (_code: number, start: number): string => textOf(bytes, encoding, start, endOfLine(start)).trim();
  return { first: { offset: hasByteOrderMark ? 3 : 0, line: 1 }, next, valueAt };
}
