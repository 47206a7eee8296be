// The free format of the global section and of each entity: numbers and Hollerith strings, such as
// 5HHello, between delimiters.

import { FormatError, quoted } from "../../error.js";
import { isDigit } from "./sections.js";

const [BLANK, PLUS, MINUS, POINT, H] = [32, 43, 45, 46, 72];
/** These are exact in doubles, so one division or product by one of them rounds a short decimal rightly. */
const POWERS = /* @__PURE__ */ Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));

/** Records are parsed here and then copied, which spares each its growing. */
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

/** The count of a string is in bytes, unless the file has since been saved as UTF-8. */
function stringEnd(data: Uint8Array, start: number, count: number, { parameter, record }: Delimiters): number {
  const endsAt = (at: number): boolean => {
    while (data[at] === BLANK) at++;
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

/** One record. With `lenient`, it needs no end, and what is no number counts as left out. */
export function parametersAt(data: Uint8Array, at: number, delimiters: Delimiters, lenient = false): Parameters {
  const { parameter, record } = delimiters;
  let count = 0;
  let strings: Map<number, Uint8Array> | undefined;
  for (;;) {
    while (data[at] <= BLANK) at++;
    const start = at;
    if (data[at] === MINUS || data[at] === PLUS) at++;
    const firstDigit = at;
    let digits = 0;
    let places = 0;
    let value = NaN;
    while (isDigit(data[at])) digits = 10 * digits + (data[at++] - 48);
    if ((data[at] & ~32) === H && at > start && firstDigit === start) {
      const end = stringEnd(data, at + 1, digits, delimiters);
      (strings ??= new Map()).set(count, data.subarray(at + 1, end));
      for (at = end; data[at] <= BLANK;) at++;
    } else {
      const hasPoint = data[at] === POINT;
      if (hasPoint) for (at++; isDigit(data[at]); places++) digits = 10 * digits + (data[at++] - 48);
      const hasDigits = at - firstDigit > +hasPoint;
      // D is Fortran's exponent of double precision.
      const letter = data[at] | 32;
      if ((letter === 100 || letter === 101) && (isDigit(data[at + 1]) || isDigit(data[at + 2]))) {
        const sign = data[++at] === MINUS ? -1 : 1;
        let exponent = 0;
        if (data[at] === MINUS || data[at] === PLUS) at++;
        while (isDigit(data[at])) exponent = 10 * exponent + (data[at++] - 48);
        places -= sign * exponent;
      }
      const isPlain = data[at] === parameter || data[at] === record;
      if (isPlain && hasDigits && digits < 2 ** 53 && Math.abs(places) < POWERS.length) {
        value = places < 0 ? digits * POWERS[-places] : digits / POWERS[places];
        if (data[start] === MINUS) value = 0 - value;
      } else if (!isPlain || at > start) {
        while (at < data.length && data[at] !== parameter && data[at] !== record) at++;
        let text = "";
        for (let i = start; i < at && text.length < 80; i++)
          if (data[i] > BLANK || data[i + 1] > BLANK)
            text += String.fromCharCode((data[i] | 32) === 100 ? 69 : data[i]);
        value = /[box]/i.test(text) || text === "" ? NaN : Number(text);
        if (!Number.isFinite(value) && !lenient && at < data.length)
          throw new FormatError(`parameter ${count} must be a number, not ${quoted(text)}`);
      }
    }
    scratch[count++] = value;
    if (at >= data.length && !lenient) throw new FormatError("its parameters are cut off");
    if (data[at++] !== parameter) break;
  }
  const numbers = scratch.slice(0, count);
  if (count > MOST_KEPT) scratch.length = 1;
  return { numbers, strings, end: at };
}
