// The free format of the global section and of each entity: numbers and Hollerith strings, such as
// 5HHello, between delimiters.

import { FormatError, quoted } from "../error.js";
import { isDigit, SPACE } from "../read/ascii.js";
import { decimalEnd, readDecimal } from "../read/decimal.js";

const H = 72;

/** A record is parsed here and copied at its final size, so its array never grows. The 0.5 makes V8 store doubles. */
const scratch = [0.5];
const MOST_KEPT = 1 << 16;

export interface Delimiters {
  parameter: number;
  record: number;
}

export interface Parameters {
  /** NaN for a string, and for one that is left out. */
  numbers: number[];
  strings?: Map<number, Uint8Array>;
  end: number;
}

/** The global section starts with its own delimiters, each of which may be left out. */
export function delimitersOf(global: Uint8Array): Delimiters {
  const head = String.fromCharCode(...global.subarray(0, 160));
  const [, parameter = ",", record = ";"] = /^\s*(?:1H(.))?\s*.?\s*(?:1H(.))?/i.exec(head) ?? [];
  return { parameter: parameter.charCodeAt(0), record: record.charCodeAt(0) };
}

/**
 * Where a Hollerith string ends. Its count is in bytes, or in characters if the file has since been saved as UTF-8. If
 * neither ends at a delimiter, it runs on to the next one.
 */
function stringEnd(data: Uint8Array, start: number, count: number, { parameter, record }: Delimiters): number {
  const endsAt = (at: number): boolean => {
    while (data[at] === SPACE) at++;
    return at >= data.length || data[at] === parameter || data[at] === record;
  };
  let inBytes = Math.min(start + count, data.length);
  let inCharacters = start;
  for (let k = 0; k < count && inCharacters < data.length; k++) while ((data[++inCharacters] & 0xc0) === 0x80);
  if (!endsAt(inBytes) && endsAt(inCharacters)) return inCharacters;
  if (!endsAt(inBytes))
    while (inBytes < data.length && data[inBytes] !== parameter && data[inBytes] !== record) inBytes++;
  return inBytes;
}

/** Parses one record. With `lenient`, it needs no closing delimiter, and a malformed number counts as left out. */
export function parametersAt(data: Uint8Array, at: number, delimiters: Delimiters, lenient = false): Parameters {
  const { parameter, record } = delimiters;
  let count = 0;
  let strings: Map<number, Uint8Array> | undefined;
  for (let next = parameter; next === parameter; at++) {
    while (data[at] <= SPACE) at++;
    const start = at;
    let value = readDecimal(data, start);
    // A number may end one card, and its delimiter start the next.
    for (at = decimalEnd; data[at] <= SPACE;) at++;
    next = data[at];
    if ((next !== parameter && next !== record) || (at > start && !Number.isFinite(value))) {
      if ((next & ~32) === H && data.subarray(start, at).every(isDigit) && at > start) {
        const end = stringEnd(data, at + 1, value, delimiters);
        (strings ??= new Map()).set(count, data.subarray(at + 1, end));
        for (at = end, value = NaN; data[at] <= SPACE;) at++;
      } else {
        while (at < data.length && data[at] !== parameter && data[at] !== record) at++;
        value = NaN;
        if (!lenient && at < data.length) {
          const text = String.fromCharCode(...data.subarray(start, Math.min(at, start + 80)));
          throw new FormatError(`parameter ${count} must be a number, not ${quoted(text.trim())}`);
        }
      }
      if (at >= data.length && !lenient) throw new FormatError("its parameters are cut off");
      next = data[at];
    }
    scratch[count++] = value;
  }
  const numbers = scratch.slice(0, count);
  if (count > MOST_KEPT) scratch.length = 1;
  return { numbers, strings, end: at };
}
