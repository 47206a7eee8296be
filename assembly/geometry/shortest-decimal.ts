// The shortest decimal that reads back as a given double or float.
//
// The reals that round to c 2^q make an interval. Measured in the largest power of ten that is no
// longer than it, that interval holds at least one integer and at most one multiple of ten. So the
// answer is the multiple of ten if there is one, and otherwise the nearest integer: there is no
// search (Giulietti, "The Schubfach way to render doubles", 2020).

/** The table has 10^-k for each k from this one up: 128 leading bits, rounded up, and then a double. */
const LEAST_EXPONENT = -324;
const POWER_BYTES = 24;

/** Logarithms in fixed point, with enough bits for the floor to be right at every exponent of a double. */
const LOG_BITS = 20;
const LOG10_OF_2 = 315653;
const LOG10_OF_THREE_QUARTERS = -131008;
const LOG2_OF_10 = 3483294;

/** The exponent of the unit. A power of two is `lopsided`: the gap below it is half the gap above. */
@inline
export function unitExponent(q: i32, lopsided: bool): i32 {
  return (q * LOG10_OF_2 + (lopsided ? LOG10_OF_THREE_QUARTERS : 0)) >> LOG_BITS;
}

@inline
function powerAt(powers: usize, k: i32): usize {
  return powers + <usize>((k - LEAST_EXPONENT) * POWER_BYTES);
}

/** The upper half of a 128-bit product, which wasm has no instruction for. */
@inline
function multiplyHigh(a: u64, b: u64): u64 {
  const middle = (a >> 32) * <u32>b + ((<u64>(<u32>a) * <u32>b) >> 32);
  const other = <u64>(<u32>a) * (b >> 32) + <u32>middle;
  return (a >> 32) * (b >> 32) + (middle >> 32) + (other >> 32);
}

/** The integer part of x times a power, made odd if a fraction was lost. It then compares with even numbers exactly. */
@inline
function scaleToOdd(x: u64, high: u64, low: u64): u64 {
  const carried = multiplyHigh(low, x);
  const fraction = high * x + carried;
  return (multiplyHigh(high, x) + u64(fraction < carried)) | u64(fraction > 1);
}

/** The double c 2^q, in units of 10^k. */
@inline
export function shortestOfDouble(c: u64, q: i32, k: i32, lopsided: bool, powers: usize): u64 {
  const low = load<u64>(powerAt(powers, k));
  const high = load<u64>(powerAt(powers, k), 8);
  const shift = <u64>(q + ((-k * LOG2_OF_10) >> LOG_BITS) + 1);
  // These three are in quarters of a unit. A tie reads back as the even neighbour, so an odd c lacks its ends.
  const value = scaleToOdd((4 * c) << shift, high, low);
  const from = scaleToOdd((4 * c - 2 + u64(lopsided)) << shift, high, low) + (c & 1);
  const to = scaleToOdd((4 * c + 2) << shift, high, low) - (c & 1);
  const round = (to / 40) * 10;
  const nearest = (value + 1 + ((value >> 2) & 1)) >> 2;
  return select<u64>(round, nearest + u64(4 * nearest < from), 4 * round >= from);
}

/** In units. It is more than the rounding of the products below, and of a reader that goes by way of a double. */
const MARGIN = 1e-7;
/** Up to this exponent a decimal can lie exactly on the interval's end, and any other is further than the margin. */
const LAST_TIE = 9;

/** The same for a float, for which doubles have digits enough. Its fallback, `floatText`, gives the reasons. */
@inline
export function shortestOfFloat(c: u32, q: i32, k: i32, lopsided: bool, powers: usize): u32 {
  const gap = reinterpret<f64>((<u64>(q + 1023)) << 52) * load<f64>(powerAt(powers, k), 16);
  const value = <f64>(<i32>c) * gap;
  const margin = <u32>k <= <u32>LAST_TIE && (c & 1) == 0 ? -MARGIN : MARGIN;
  const from = value - (lopsided ? 0.25 : 0.5) * gap + margin;
  const round = 10 * floor((value + 0.5 * gap - margin) * 0.1);
  const closest = floor(value + 0.5);
  return select<i32>(<i32>round, <i32>closest + i32(closest < from), round >= from);
}
