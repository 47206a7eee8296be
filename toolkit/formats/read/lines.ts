// The lines and numbers of the plain-text formats.

import { show } from "../../../bindings/spline/check.js";
import { FormatError } from "../error.js";

export interface Line {
  /** Counted from 1. */
  number: number;
  fields: string[];
}

/** Each line with its number, without building a list of them all. */
export function* numberedLines(text: string): Generator<[number, string], undefined> {
  for (let start = 0, number = 1; start < text.length; number++) {
    const found = text.indexOf("\n", start);
    const end = found < 0 ? text.length : found;
    yield [number, text.slice(start, end)];
    start = end + 1;
  }
}

/** The lines that hold more than a `#` comment, split at `separator` into at most `most` fields. */
export function* fieldLines(text: string, separator: RegExp, most?: number): Generator<Line, undefined> {
  for (const [number, line] of numberedLines(text)) {
    const comment = line.indexOf("#");
    const fields = (comment < 0 ? line : line.slice(0, comment)).split(separator, most).filter((field) => field !== "");
    if (fields.length > 0) yield { number, fields };
  }
}

/** `Number` alone would take "", "0x10" and "Infinity". */
const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

export function isDecimal(field: string): boolean {
  return DECIMAL.test(field);
}

export function parseNumber(field: string, line: number): number {
  const value = isDecimal(field) ? Number(field) : NaN;
  if (!Number.isFinite(value)) throw new FormatError(`expected a finite number, but got ${show(field)}`, line);
  return value;
}

export function parseInteger(what: string, field: string, line: number, least: number, most: number): number {
  const value = isDecimal(field) ? Number(field) : NaN;
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new FormatError(`${what} must be an integer from ${least} to ${most}, but got ${show(field)}`, line);
}
