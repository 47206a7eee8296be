// Finds the span of each parameter.
//
// A binary search mispredicts half its branches on random parameters, which costs more than the
// evaluation. So the domain is cut into equal buckets, and a table gives the span at the start of
// each. This is a pass of its own: inside the evaluation loop, its chain of dependent loads keeps
// the processor from overlapping one point with the next.

import { Lookup, MAX_BLOCK } from "./lookup";
import { allocate, keep } from "./memory";
import { Axis } from "./net";
import { add, f64At, i32At, loadPair, mul, setI32, splat, sub } from "./simd";

/** Adding 2^52 leaves a double's nearest integer in its low bits, with no conversion. */
const ROUNDER: f64 = 4503599627370496.0;

/** Rounding is monotonic, so knots and parameters keep their order among the buckets. */
@inline
function bucketsOf(u: v128, lo: v128, scale: v128, last: v128): v128 {
  // In this operand order, a NaN from 0 * Infinity on a denormal domain becomes bucket 0.
  const position = f64x2.pmin(last, f64x2.pmax(splat(0), mul(sub(u, lo), scale)));
  return add(position, splat(ROUNDER));
}

@inline
function bucketScale(axis: Axis): v128 {
  return splat(<f64>axis.bucketCount / (axis.hi - axis.lo));
}

/**
 * A bucket that lies inside one span holds that span. One that holds a break has the bitwise
 * complement of the span at its start, so that one test of the sign finds the rare search.
 */
export function prepareBuckets(axis: Axis): void {
  if (axis.buckets) return;
  const spans = axis.spans;
  // At 32 buckets a span, 3% of parameters need a search. Past 64 KiB, the table's own cache
  // misses cost more than the searches that it saves.
  const count = max(min(32 * (spans - 1), 16384), spans);
  const buckets = allocate(count + 2, 4);
  keep();
  axis.buckets = buckets;
  axis.bucketCount = count;
  const scale = bucketScale(axis);
  let bucket = 0;
  for (let span = 1; span < spans; span++) {
    const start = splat(f64At(axis.breaks, span));
    const home = i32x4.extract_lane(bucketsOf(start, splat(axis.lo), scale, splat(count)), 0);
    while (bucket < home) setI32(buckets, bucket++, span - 1);
    if (bucket == home) setI32(buckets, bucket++, ~(span - 1));
  }
  while (bucket <= count + 1) setI32(buckets, bucket++, spans - 1);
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

/** Turns a bucket's entry into the span of u. The next bucket bounds the search. */
@inline
function searchBucket(breaks: usize, entry: usize, u: f64): i32 {
  const own = load<i32>(entry);
  const next = select(load<i32>(entry, 4), own, own < 0);
  return searchSpan(breaks, own ^ (own >> 31), next ^ (next >> 31), u);
}

/** The pairs that need a search. */
const DOUBTS = memory.data((MAX_BLOCK / 2 + 1) * 4, 4);

/**
 * Copies `count` parameters, `stride` bytes apart, into the lookup, and finds their spans. An odd
 * count reads one more. Whatever that holds gets a valid span, and its point is never stored.
 */
export function locate(lookup: Lookup, from: usize, stride: usize, count: i32): void {
  const axis = lookup.axis;
  const buckets = axis.buckets;
  const parameters = lookup.parameters;
  const spans = lookup.spans;
  const lo = splat(axis.lo);
  const scale = bucketScale(axis);
  const last = splat(axis.bucketCount);
  const end = <usize>count * 4;
  let doubt = DOUBTS;
  let at: usize = 0;
  do {
    const u = loadPair(from, from + stride);
    const bucket = bucketsOf(u, lo, scale, last);
    const a = i32At(buckets, i32x4.extract_lane(bucket, 0));
    const b = i32At(buckets, i32x4.extract_lane(bucket, 2));
    v128.store(parameters + 2 * at, u);
    store<i32>(spans + at, a);
    store<i32>(spans + at, b, 4);
    // Listed without a branch: mispredicting the rare search cost as much as all the rest.
    store<u32>(doubt, at);
    doubt += ((a | b) >>> 31) * 4;
    from += 2 * stride;
  } while ((at += 8) < end);

  for (let next = DOUBTS; next < doubt; next += 4) {
    at = load<u32>(next);
    const u = v128.load(parameters + 2 * at);
    const bucket = bucketsOf(u, lo, scale, last);
    const first = buckets + <usize>i32x4.extract_lane(bucket, 0) * 4;
    const second = buckets + <usize>i32x4.extract_lane(bucket, 2) * 4;
    store<i32>(spans + at, searchBucket(axis.breaks, first, f64x2.extract_lane(u, 0)));
    store<i32>(spans + at, searchBucket(axis.breaks, second, f64x2.extract_lane(u, 1)), 4);
  }
}
