// Reads decimal numbers straight from bytes, correctly rounded. Half of a CAD file is numbers of 17 digits or more, and
// making a string of each for `Number` would take longer than all the rest of reading.

import { CR, DOT, isDigit, LF, MINUS, PLUS, SPACE, ZERO } from "./ascii.js";

/** The powers of ten that a double holds exactly. */
const POWERS = /* @__PURE__ */ Array.from({ length: 23 }, (_, k) => Number(`1e${k}`));
/** Splits a double into two halves whose products are exact (Dekker, 1971). */
const SPLITTER = 2 ** 27 + 1;

/** The exact rounding error of `product`, which is a times b. */
function productError(a: number, b: number, product: number): number {
  const aHigh = SPLITTER * a - (SPLITTER * a - a);
  const bHigh = SPLITTER * b - (SPLITTER * b - b);
  return aHigh * bHigh - product + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/**
 * The double nearest to (high 10^extra + low) 10^exponent, where `low` has `extra` digits. Undefined if exact powers of
 * ten and one correction of the quotient cannot decide it.
 */
function decimal(high: number, low: number, extra: number, exponent: number): number | undefined {
  if (high === 0) return 0;
  if (low === 0) {
    const power = exponent + extra;
    if (Math.abs(power) > 22) return undefined;
    return power < 0 ? high / POWERS[-power] : high * POWERS[power];
  }
  if (extra > 15 || exponent > 0 || exponent < -22) return undefined;
  const divisor = POWERS[-exponent];
  const shifted = high * POWERS[extra];
  const quotient = shifted / divisor;
  const back = quotient * divisor;
  const rest =
    (shifted - back - productError(quotient, divisor, back) + productError(high, POWERS[extra], shifted) + low) /
    divisor;
  // Close to halfway between two doubles, the rounding of `rest` would decide.
  const value = quotient + rest * (1 - 1e-12);
  return value === quotient + rest * (1 + 1e-12) ? value : undefined;
}

/** The slow path, for the few numbers that `decimal` cannot decide. */
function parseText(bytes: Uint8Array, from: number, to: number): number {
  return Number(new TextDecoder().decode(bytes.subarray(from, to)).replace(/\s/g, "").replace(/d/i, "e"));
}

/** Where the last number that was read ends. */
export let decimalEnd = 0;

/** The number that starts at `from`, in which line ends are ignored. NaN if it has no digit. */
export function readDecimal(bytes: Uint8Array, from: number): number {
  const negative = bytes[from] === MINUS;
  let at = from + +(negative || bytes[from] === PLUS);
  // The first 15 digits are exact in a double, and so are the next 15.
  let high = 0;
  let low = 0;
  let extra = 0;
  let exponent = 0;
  let fraction = 0;
  let digits = 0;
  for (; at < bytes.length; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >= 0 && digit < 10) {
      if (high < 1e14) high = 10 * high + digit;
      else {
        low = 10 * low + digit;
        extra++;
      }
      exponent -= fraction;
      digits++;
    } else if (digit === DOT - ZERO && fraction === 0) fraction = 1;
    else if (digit !== LF - ZERO && digit !== CR - ZERO) break;
  }
  decimalEnd = at;
  if (digits === 0) return NaN;
  // An E, or Fortran's D.
  if (at < bytes.length && (bytes[at] | 33) === 101) exponent += readExponent(bytes);
  const size = decimal(high, low, extra, exponent);
  return size === undefined ? parseText(bytes, from, decimalEnd) : negative ? 0 - size : size;
}

/** Reads the exponent after the letter at `decimalEnd`, and moves that on. Without a digit, it is 0. */
function readExponent(bytes: Uint8Array): number {
  const letter = decimalEnd;
  let sign = 0;
  let power = 0;
  for (let at = letter + 1; at < bytes.length; at++) {
    const c = bytes[at];
    if (isDigit(c)) {
      sign ||= 1;
      power = Math.min(10 * power + (c - ZERO), 1e8);
      decimalEnd = at + 1;
    } else if (sign === 0 && (c === PLUS || c === MINUS)) sign = c === MINUS ? -1 : 1;
    else if (c !== LF && c !== CR && (c > SPACE || decimalEnd > letter)) break;
  }
  return (sign * power) | 0;
}
