// Numbers as ASCII, laid out as JavaScript's `String` does.
//
// Each function writes at `at`, and returns where its text ends. Digits are stored eight at a time,
// so it may scribble on the bytes after that: on no more than 40 from `at`.

import { shortestOfDouble, shortestOfFloat, unitExponent } from "./shortest-decimal";

const ZERO = 0x30;
const ZEROS: u64 = ((<u64>0x30303030) << 32) | 0x30303030;
const POINT = 0x2e;
const PLUS = 0x2b;
const MINUS = 0x2d;
const LETTER_E = 0x65;
/** As little-endian words. */
const NAN_TEXT = 0x4e614e;
const INFINITY_TEXT: u64 = ((<u64>0x7974696e) << 32) | 0x69666e49;

/** `String` turns to an exponent from 1e21 up, and below 1e-6. */
const MOST_PLACES = 21;
const LEAST_PLACES = -5;

const EIGHT_DIGITS: u32 = 100_000_000;
const SIXTEEN_DIGITS: u64 = 10_000_000_000_000_000;

/**
 * The eight digits of x, one in each byte, the first lowest. It is cut into halves, quarters and
 * eighths, and one product divides all the parts: 10486 / 2^20 is 1/100, and 103 / 2^10 is 1/10.
 */
@inline
function spread(x: u32): u64 {
  const upper = x / 10_000;
  const halves = (<u64>upper) | ((<u64>(x - 10_000 * upper)) << 32);
  const hundreds = ((halves * 10486) >> 20) & 0x0000007f0000007f;
  const quarters = hundreds | ((halves - 100 * hundreds) << 16);
  const tens = ((quarters * 103) >> 10) & 0x000f000f000f000f;
  return tens | ((quarters - 10 * tens) << 8);
}

/** For an x under 10^8. */
@inline
function writeShort(at: usize, x: u32): usize {
  const digits = spread(x);
  const zeros = ctz(digits | ((<u64>1) << 56)) >> 3;
  store<u64>(at, (digits | ZEROS) >> (8 * zeros));
  return at + 8 - <usize>zeros;
}

@inline
export function writeInteger(at: usize, x: u32): usize {
  if (x < EIGHT_DIGITS) return writeShort(at, x);
  at = writeShort(at, x / EIGHT_DIGITS);
  store<u64>(at, spread(x % EIGHT_DIGITS) | ZEROS);
  return at + 8;
}

/** Seventeen digits, of which `first` is not 0, with `places` of them before the point. Zeros at the end are dropped. */
@inline
function layOut(at: usize, first: u32, middle: u64, last: u64, places: i32): usize {
  const length = <i32>(last ? 17 - (clz(last) >> 3) : 9 - (clz(middle) >> 3));
  const plain = places >= LEAST_PLACES && places <= MOST_PLACES;
  const before = plain ? places : 1;
  if (before <= 0) {
    store<u64>(at, ZEROS);
    store<u8>(at, POINT, 1);
    at += 2 - before;
  }
  store<u8>(at, first | ZERO);
  store<u64>(at, middle | ZEROS, 1);
  store<u64>(at, last | ZEROS, 9);
  if (before <= 0) return at + length;
  if (length <= before) {
    store<u64>(at, ZEROS, 17);
    at += before;
  } else {
    // The fraction moves up to make room. Loading it back would wait for the stores above.
    const skipped = <u64>(8 * (before - 1));
    const rest = skipped < 64 ? (middle >> skipped) | ((last << 1) << (63 - skipped)) : last >> (skipped - 64);
    store<u8>(at + before, POINT);
    store<u64>(at + before, rest | ZEROS, 1);
    store<u64>(at + before, (last >> skipped) | ZEROS, 9);
    at += length + 1;
  }
  if (plain) return at;
  store<u8>(at, LETTER_E);
  store<u8>(at, places > 0 ? PLUS : MINUS, 1);
  return writeShort(at + 2, abs(places - 1));
}

/** Zero, which loses its sign, or what is not finite. */
function writeSpecial(at: usize, x: f64): usize {
  if (x == 0) return writeShort(at, 0);
  if (isNaN(x)) {
    store<u32>(at, NAN_TEXT);
    return at + 3;
  }
  if (x < 0) store<u8>(at++, MINUS);
  store<u64>(at, INFINITY_TEXT);
  return at + 8;
}

@inline
export function writeDouble(at: usize, bits: u64, powers: usize): usize {
  const biased = (<i32>(bits >> 52)) & 0x7ff;
  if (bits << 1 == 0 || biased == 0x7ff) return writeSpecial(at, reinterpret<f64>(bits));
  store<u8>(at, MINUS);
  const fraction = (bits << 12) >> 12;
  const q = max(biased, 1) - 1075;
  const lopsided = fraction == 0 && biased > 1;
  const k = unitExponent(q, lopsided);
  let digits = shortestOfDouble(fraction | (u64(biased > 0) << 52), q, k, lopsided, powers);
  // Whether it has 16 digits or 17 is too even a chance for a branch. Only a subnormal has fewer.
  let places = k + 17 - i32(digits < SIXTEEN_DIGITS);
  digits = select<u64>(10 * digits, digits, digits < SIXTEEN_DIGITS);
  for (; digits < SIXTEEN_DIGITS; places--) digits *= 10;
  const nine = <u32>(digits / EIGHT_DIGITS);
  const first = nine / EIGHT_DIGITS;
  const last = <u32>digits - nine * EIGHT_DIGITS;
  return layOut(at + <usize>(bits >> 63), first, spread(nine - first * EIGHT_DIGITS), spread(last), places);
}

@inline
export function writeFloat(at: usize, bits: u32, powers: usize): usize {
  const biased = (<i32>(bits >> 23)) & 0xff;
  if (bits << 1 == 0 || biased == 0xff) return writeSpecial(at, reinterpret<f32>(bits));
  store<u8>(at, MINUS);
  const fraction = (bits << 9) >> 9;
  const q = max(biased, 1) - 150;
  const lopsided = fraction == 0 && biased > 1;
  const k = unitExponent(q, lopsided);
  let digits = shortestOfFloat(fraction | (u32(biased > 0) << 23), q, k, lopsided, powers);
  // It has from 7 digits to 9, unless it is subnormal.
  let places = k + 9 - i32(digits < EIGHT_DIGITS) - i32(digits < EIGHT_DIGITS / 10);
  digits *= select<u32>(100, select<u32>(10, 1, digits < EIGHT_DIGITS), digits < EIGHT_DIGITS / 10);
  for (; digits < EIGHT_DIGITS; places--) digits *= 10;
  const first = digits / EIGHT_DIGITS;
  return layOut(at + <usize>(bits >> 31), first, spread(digits - first * EIGHT_DIGITS), 0, places);
}
