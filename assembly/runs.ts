// Span polynomials at evenly spaced parameters. A run of them lies in one span, so nothing is
// looked up, and each coordinate gets a vector with two parameters in its lanes. The arithmetic is that of horner.ts, in the
// same order, so `sample` and `evaluate` agree bit for bit.

import { Batch } from "./batch";
import { horner, share } from "./horner";
import { searchSpan } from "./locate";
import { Axis, POINT } from "./net";
import { add, div, f64At, firsts, mul, mulAdd, seconds, splat, sub } from "./simd";
import { Format, Shape, Sink, storePoint } from "./sink";
import { CENTRE, COEFFICIENTS, HI, LO, recordBytes, SCALE } from "./span-polynomial";
import { ANY, argumentsOf, specialise } from "./specialise";

/** Multiplying before dividing lands exactly on a knot such as 49/98, which `i * step` misses. */
@inline
export function evenParameters(lo: v128, length: v128, steps: v128, index: v128): v128 {
  return add(lo, div(mul(length, index), steps));
}

@inline
function evenParameter(axis: Axis, steps: f64, index: i32): f64 {
  return axis.lo + ((axis.hi - axis.lo) * <f64>index) / steps;
}

/** The first index from `from` on whose parameter is at least `knot`, or else `limit`. */
@inline
function runEnd(axis: Axis, steps: f64, knot: f64, from: i32, limit: i32): i32 {
  const estimate = ceil(((knot - axis.lo) / (axis.hi - axis.lo)) * steps);
  let end = estimate < <f64>limit ? max(from, <i32>estimate) : limit;
  while (end > from && evenParameter(axis, steps, end - 1) >= knot) end--;
  while (end < limit && evenParameter(axis, steps, end) < knot) end++;
  return end;
}

/** One coordinate of the power form at two parameters. */
@inline
function hornerPair(terms: i32, at: usize, t: v128): v128 {
  const c0 = v128.load64_splat(at);
  const c1 = v128.load64_splat(at, 32);
  return horner(
    terms,
    c0,
    c1,
    terms > 2 ? v128.load64_splat(at, 64) : c1,
    terms > 3 ? v128.load64_splat(at, 96) : c1,
    t,
  );
}

/** Loaded, since V8 would rebuild a constant from four instructions at every step. */
const TWO = memory.data<f64>([2, 2], 16);

@unmanaged
class RunLoop {
  record: usize;
  /** Bytes from the record's first coefficient to its last. */
  lastTerm: usize;
  lo: f64;
  length: f64;
  steps: f64;
  first: i32;
  to: usize;

  @inline
  run(shape: Shape, terms: i32, sink: Sink, count: i32): void {
    const record = this.record;
    const at = record + COEFFICIENTS;
    const lastTerm = at + this.lastTerm;
    const lo = splat(this.lo);
    const length = splat(this.length);
    const steps = splat(this.steps);
    const origin = v128.load64_splat(record + (terms == ANY ? LO : CENTRE));
    const stride = sink.stride;
    const format = sink.format;
    const hasZ = shape != Shape.Planar;
    const hasW = shape == Shape.Rational || (terms == ANY && hasZ && format == Format.Xyzw);
    const usual = shape == Shape.Planar ? Format.Xy : Format.Xyz;
    const highW = shape == Shape.Rational ? terms : 0;
    const w0 = highW > 0 ? v128.load64_splat(at, 24) : lo;
    const w1 = highW > 1 ? v128.load64_splat(at, 56) : lo;
    const w2 = highW > 2 ? v128.load64_splat(at, 88) : lo;
    const w3 = highW > 3 ? v128.load64_splat(at, 120) : lo;
    const two = v128.load(TWO);
    let to = this.to;
    const last = to + <usize>(count - 1) * stride;
    // The parameter comes out of a division, and every other instruction waits for it. Working
    // two steps ahead keeps them from filling the processor's queue meanwhile. One step is not
    // enough: V8 moves that to the very end of the loop, where it gains nothing.
    let index = f64x2(this.first, this.first + 1);
    let next = evenParameters(lo, length, steps, index);
    index = add(index, two);
    let afterNext = evenParameters(lo, length, steps, index);
    do {
      const u = next;
      next = afterNext;
      index = add(index, two);
      afterNext = evenParameters(lo, length, steps, index);
      let x: v128;
      let y: v128;
      let z = u;
      let w = u;
      if (terms == ANY) {
        const scale = v128.load64_splat(record, SCALE);
        const before = mul(sub(u, origin), scale);
        const after = mul(sub(v128.load64_splat(record, HI), u), scale);
        const t = share(before, after);
        const s = share(after, before);
        x = v128.load64_splat(at);
        y = v128.load64_splat(at, 8);
        if (hasZ) z = v128.load64_splat(at, 16);
        if (hasZ) w = v128.load64_splat(at, 24);
        for (let k = at + POINT, power = t; k <= lastTerm; k += POINT, power = mul(power, t)) {
          x = mulAdd(x, s, mul(v128.load64_splat(k), power));
          y = mulAdd(y, s, mul(v128.load64_splat(k, 8), power));
          if (hasZ) z = mulAdd(z, s, mul(v128.load64_splat(k, 16), power));
          if (hasW) w = mulAdd(w, s, mul(v128.load64_splat(k, 24), power));
        }
      } else {
        const t = sub(u, origin);
        x = hornerPair(terms, at, t);
        y = hornerPair(terms, at + 8, t);
        if (hasZ) z = hornerPair(terms, at + 16, t);
        if (shape == Shape.Rational) w = horner(terms, w0, w1, w2, w3, t);
        else if (hasZ && format == Format.Xyzw) w = hornerPair(terms, at + 24, t);
      }
      if (shape == Shape.Rational) {
        const reciprocal = div(splat(1), w);
        x = mul(x, reciprocal);
        y = mul(y, reciprocal);
        z = mul(z, reciprocal);
      }
      const second = min(to + stride, last);
      if (format == usual) {
        v128.store(second, seconds(x, y));
        v128.store(to, firsts(x, y));
        if (hasZ) v128.store64_lane(second, z, 1, 16);
        if (hasZ) v128.store64_lane(to, z, 0, 16);
      } else {
        storePoint(shape, format, second, seconds(x, y), seconds(z, w));
        storePoint(shape, format, to, firsts(x, y), firsts(z, w));
      }
      to += 2 * stride;
    } while (to <= last);
  }
}

/** Evaluates the samples from index `batch.position` on. */
export function samplePolynomials(batch: Batch, records: usize, terms: i32, count: i32): void {
  const axis = batch.last.axis;
  const sink = batch.sink;
  const steps = batch.steps;
  const first = batch.position;
  const loop = argumentsOf<RunLoop>();
  loop.lastTerm = <usize>((axis.degree - batch.last.order) * POINT);
  loop.lo = axis.lo;
  loop.length = axis.hi - axis.lo;
  loop.steps = steps;
  let span = searchSpan(axis.breaks, 0, axis.spans - 1, evenParameter(axis, steps, first));
  for (let start = first; start < first + count; span++) {
    const end = runEnd(axis, steps, f64At(axis.breaks, span + 1), start, first + count);
    loop.record = records + <usize>(span * recordBytes(axis.degree));
    loop.first = start;
    loop.to = sink.at + <usize>(start - first) * sink.stride;
    if (end > start) specialise(loop, terms, sink, end - start);
    start = end;
  }
}
