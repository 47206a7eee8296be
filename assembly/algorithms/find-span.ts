// Finds the span of each parameter.
//
// A binary search mispredicts half its branches on random parameters, which costs more than the
// evaluation. So the domain is cut into equal buckets, and a table gives the span at the start of
// each. This is a pass of its own: inside the evaluation loop, its chain of dependent loads keeps
// the processor from overlapping one point with the next.

import { AxisTable, MAX_BLOCK } from "../core/axis-table";
import { allocate, keep } from "../core/memory";
import { Axis } from "../core/net";
import { add, f64At, loadPair, mul, setI32, splat, sub } from "../core/simd";

/** Adding 2^52 leaves a double's nearest integer in its low bits, with no conversion. */
const ROUNDER: f64 = 4503599627370496.0;
/** The high half of such a sum, if the integer fits the low half. */
const ROUNDER_HIGH: i32 = 0x43300000;

/** Rounding is monotonic, so knots and parameters keep their order among the buckets. */
@inline
function position(u: v128, lo: v128, scale: v128, rounder: v128): v128 {
  return add(mul(sub(u, lo), scale), rounder);
}

@inline
function bucketScale(axis: Axis): f64 {
  return <f64>axis.bucketCount / (axis.hi - axis.lo);
}

/** The bucket of any number. A NaN, as from 0 * Infinity on a denormal domain, gets the first. */
@inline
function bucketOf(axis: Axis, scale: f64, u: f64): i32 {
  const place = (u - axis.lo) * scale;
  return place > 0 ? <i32>reinterpret<i64>(min(place, <f64>axis.bucketCount) + ROUNDER) : 0;
}

/**
 * A bucket that lies inside one span holds that span. One that holds a break or an end has the
 * bitwise complement of the span at its start, so that one test of the sign finds the rare search.
 */
export function prepareBuckets(axis: Axis): void {
  if (axis.buckets) return;
  const spans = axis.spans;
  // At 32 buckets a span, 3% of parameters need a search. Past 64 KiB, the table's own cache
  // misses cost more than the searches that it saves.
  const count = max(min(32 * (spans + 3), 16384), spans);
  const buckets = allocate(count + 2, 4);
  keep();
  axis.buckets = buckets;
  axis.bucketCount = count;
  const scale = bucketScale(axis);
  setI32(buckets, 0, ~0);
  let bucket = 1;
  for (let span = 1; span <= spans; span++) {
    const home = span < spans ? bucketOf(axis, scale, f64At(axis.breaks, span)) : count;
    while (bucket < home) setI32(buckets, bucket++, span - 1);
    if (bucket == home) setI32(buckets, bucket++, ~(span - 1));
  }
  setI32(buckets, count + 1, spans - 1);
}

/** The last span from `low` to `high` that starts at or before u, else `low`. */
@inline
export function searchSpan(breaks: usize, low: i32, high: i32, u: f64): i32 {
  // Always one step, so that a search among one span and among two take the same branches.
  do {
    const middle = (low + high + 1) >> 1;
    const right = u >= f64At(breaks, middle);
    low = select(middle, low, right);
    high = select(high, middle - 1, right);
  } while (low < high);
  return low;
}

/** Loaded, for the reason that `ones` gives: ROUNDER twice, then ROUNDER_HIGH four times. */
const CONSTANTS = memory.data<i32>(
  [0, ROUNDER_HIGH, 0, ROUNDER_HIGH, ROUNDER_HIGH, ROUNDER_HIGH, ROUNDER_HIGH, ROUNDER_HIGH],
  16,
);

/** The fours that hold a parameter which needs a search. */
const AMBIGUOUS = memory.data((MAX_BLOCK / 4 + 1) * 4, 4);

/**
 * Copies `count` parameters, `stride` bytes apart, into the table, and finds their spans. Returns
 * whether all lie strictly inside the domain. Any other, NaN too, still gets a valid span.
 * It reads in fours, and what it finds past the end is never stored.
 */
export function findSpans(table: AxisTable, from: usize, stride: usize, count: i32): bool {
  const axis = table.axis;
  const buckets = axis.buckets;
  const parameters = table.parameters;
  const spans = table.spans;
  const lo = splat(axis.lo);
  const scale = bucketScale(axis);
  const last = i32x4.splat(axis.bucketCount);
  const rounder = v128.load(CONSTANTS);
  const rounderHigh = v128.load(CONSTANTS, 16);
  const end = <usize>count * 4;
  let listed = AMBIGUOUS;
  let at: usize = 0;
  do {
    const a = loadPair(from, from + stride);
    const b = loadPair(from + 2 * stride, from + 3 * stride);
    v128.store(parameters + 2 * at, a);
    v128.store(parameters + 2 * at, b, 16);
    const first = position(a, lo, splat(scale), rounder);
    const second = position(b, lo, splat(scale), rounder);
    // What lies outside goes to the first bucket or the last, and both call for a search.
    const fits = i32x4.eq(v128.shuffle<f32>(first, second, 1, 3, 5, 7), rounderHigh);
    const bucket = i32x4.min_u(v128.and(v128.shuffle<f32>(first, second, 0, 2, 4, 6), fits), last);
    v128.store(spans + at, i32x4.add(i32x4.shl(bucket, 2), i32x4.splat(<i32>buckets)));
    from += 4 * stride;
  } while ((at += 16) < end);

  at = spans;
  do {
    const a = load<i32>(load<u32>(at));
    const b = load<i32>(load<u32>(at, 4));
    const c = load<i32>(load<u32>(at, 8));
    const d = load<i32>(load<u32>(at, 12));
    store<i32>(at, a);
    store<i32>(at, b, 4);
    store<i32>(at, c, 8);
    store<i32>(at, d, 12);
    // Listed without a branch: mispredicting the rare search cost as much as all the rest.
    store<u32>(listed, at);
    listed += ((a | b | c | d) >>> 31) * 4;
  } while ((at += 16) < spans + end);

  let inside = true;
  for (let next = AMBIGUOUS; next < listed; next += 4) {
    at = load<u32>(next);
    let lanes = i32x4.bitmask(v128.load(at));
    do {
      const index = <i32>(at - spans) / 4 + ctz(lanes);
      const u = f64At(parameters, index);
      const entry = buckets + <usize>bucketOf(axis, scale, u) * 4;
      // The next bucket bounds the search.
      const span = load<i32>(entry);
      const after = load<i32>(entry, 4);
      setI32(spans, index, searchSpan(axis.breaks, span ^ (span >> 31), after ^ (after >> 31), u));
      if (!(u > axis.lo && u < axis.hi) && index < count) inside = false;
    } while ((lanes &= lanes - 1));
  }
  return inside;
}
