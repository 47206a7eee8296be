// Span polynomials at evenly spaced parameters. A run of them lies in one span, so nothing is
// looked up, and each coordinate gets a vector with two parameters in its lanes. The arithmetic is
// that of horner.ts, in the same order, so `sample` and `evaluate` agree bit for bit.
//
// A run takes two passes. Each then has one division, and few enough coefficients to keep them all
// in registers, which makes the two a fifth faster than one loop.

import { searchSpan } from "../algorithms/find-span";
import { MAX_BLOCK } from "../core/axis-table";
import { Axis, POINT } from "../core/net";
import { emitLanes, Format, Output, Shape } from "../core/output";
import { Plan } from "../core/plan";
import { add, div, f64At, loadSplat, mul, mulAdd, ones, splat, sub } from "../core/simd";
import { ANY, argumentsOf, specialise, specialiseInPairs } from "../core/specialise";
import { abscissa, bernsteinStep } from "./horner";
import { horner } from "./power-form";
import { CENTRE, COEFFICIENTS, ENDS, Polynomials } from "./span-polynomial";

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

/** What the first pass leaves for each pair: the polynomial's argument, then z and w. */
const PAIR: usize = 48;
const PAIRS = memory.data((MAX_BLOCK / 2) * <i32>PAIR, 16);

/** One coordinate of one coefficient, in both lanes, if a power form with these terms has it. */
@inline
function coefficient(terms: i32, record: usize, coordinate: usize, index: i32): v128 {
  return index < terms ? loadSplat(record + COEFFICIENTS + <usize>(index * POINT) + coordinate * 8) : splat(0);
}

@unmanaged
class RunLoop {
  axis: Axis;
  steps: f64;
  record: usize;
  degree: i32;
  /** 1 in the second half of a span in the Bernstein form, else 0. */
  half: i32;
  /** The index of the run's first sample. */
  first: i32;

  @inline
  run(shape: Shape, terms: i32, output: Output, count: i32): void {
    const end = PAIRS + <usize>((count + 1) >> 1) * PAIR;
    this.firstPass(shape, terms, end);
    this.secondPass(shape, terms, output, end);
  }

  @inline
  firstPass(shape: Shape, terms: i32, end: usize): void {
    const record = this.record;
    const lo = splat(this.axis.lo);
    const length = splat(this.axis.hi - this.axis.lo);
    const steps = splat(this.steps);
    const near = loadSplat(terms == ANY ? record + ENDS + 8 * this.half : record + CENTRE);
    const far = loadSplat(record + ENDS + 8 - 8 * this.half);
    const high = shape == Shape.Planar ? 0 : terms;
    const z0 = coefficient(high, record, 2, 0);
    const z1 = coefficient(high, record, 2, 1);
    const z2 = coefficient(high, record, 2, 2);
    const z3 = coefficient(high, record, 2, 3);
    const w0 = coefficient(high, record, 3, 0);
    const w1 = coefficient(high, record, 3, 1);
    const w2 = coefficient(high, record, 3, 2);
    const w3 = coefficient(high, record, 3, 3);
    const one = ones();
    const two = add(one, one);
    let index = f64x2(this.first, this.first + 1);
    let pair = PAIRS;
    do {
      const u = evenParameters(lo, length, steps, index);
      const t = terms == ANY ? abscissa(shape, u, near, far, one) : sub(u, near);
      v128.store(pair, t);
      if (high > 0) v128.store(pair, horner(terms, z0, z1, z2, z3, t), 16);
      if (high > 0 && shape == Shape.Rational) v128.store(pair, horner(terms, w0, w1, w2, w3, t), 32);
      index = add(index, two);
    } while ((pair += PAIR) < end);
  }

  @inline
  secondPass(shape: Shape, terms: i32, output: Output, end: usize): void {
    const record = this.record;
    const stride = output.stride;
    const format = output.format;
    const step = <usize>((2 * this.half - 1) * POINT);
    const farTerm = record + COEFFICIENTS + <usize>((1 - this.half) * this.degree * POINT);
    const nearTerm = farTerm + step * <usize>this.degree;
    const hasZ = shape != Shape.Planar;
    const flat = format != Format.Xyz && format != Format.SingleXyz;
    const x0 = coefficient(terms, record, 0, 0);
    const x1 = coefficient(terms, record, 0, 1);
    const x2 = coefficient(terms, record, 0, 2);
    const x3 = coefficient(terms, record, 0, 3);
    const y0 = coefficient(terms, record, 1, 0);
    const y1 = coefficient(terms, record, 1, 1);
    const y2 = coefficient(terms, record, 1, 2);
    const y3 = coefficient(terms, record, 1, 3);
    const one = ones();
    let to = output.at;
    let pair = PAIRS;
    do {
      const t = v128.load(pair);
      let x: v128;
      let y: v128;
      let z = one;
      let w = one;
      if (terms == ANY) {
        const s = sub(one, t);
        x = v128.load64_splat(farTerm);
        y = v128.load64_splat(farTerm, 8);
        if (hasZ) z = v128.load64_splat(farTerm, 16);
        if (shape == Shape.Rational) w = v128.load64_splat(farTerm, 24);
        let at = farTerm;
        // A rational curve in the plane has the same shape as one in space, but no use for z.
        while (shape == Shape.Rational && flat && at != nearTerm) {
          at += step;
          x = mulAdd(x, t, v128.load64_splat(at));
          y = mulAdd(y, t, v128.load64_splat(at, 8));
          w = mulAdd(w, t, v128.load64_splat(at, 24));
        }
        for (let power = s; at != nearTerm; power = mul(power, s)) {
          at += step;
          x = bernsteinStep(shape, x, t, v128.load64_splat(at), power);
          y = bernsteinStep(shape, y, t, v128.load64_splat(at, 8), power);
          if (hasZ) z = bernsteinStep(shape, z, t, v128.load64_splat(at, 16), power);
          if (shape == Shape.Rational) w = bernsteinStep(shape, w, t, v128.load64_splat(at, 24), power);
        }
      } else {
        x = horner(terms, x0, x1, x2, x3, t);
        y = horner(terms, y0, y1, y2, y3, t);
        if (hasZ) z = v128.load(pair, 16);
        if (shape == Shape.Rational) w = v128.load(pair, 32);
      }
      if (shape == Shape.Rational) {
        const reciprocal = div(one, w);
        x = mul(x, reciprocal);
        y = mul(y, reciprocal);
        z = mul(z, reciprocal);
      }
      emitLanes(shape, format, to, to + stride, x, y, z);
      to += 2 * stride;
    } while ((pair += PAIR) < end);
  }
}

/** Evaluates the samples from index `plan.position` on. The output is not for planes. */
export function samplePolynomials(plan: Plan, polynomials: Polynomials, records: usize, count: i32): void {
  const axis = plan.last.axis;
  const output = plan.output;
  const steps = plan.steps;
  const terms = polynomials.powerTerms;
  const limit = plan.position + count;
  const loop = argumentsOf<RunLoop>();
  loop.axis = axis;
  loop.steps = steps;
  loop.degree = polynomials.degree;
  loop.half = 0;
  loop.first = plan.position;
  let span = searchSpan(axis.breaks, 0, axis.spans - 1, evenParameter(axis, steps, loop.first));
  while (loop.first < limit) {
    loop.record = records + <usize>(span * polynomials.recordBytes);
    const turns = terms == ANY && loop.half == 0;
    const until = turns ? load<f64>(loop.record + CENTRE) : f64At(axis.breaks, ++span);
    const size = runEnd(axis, steps, until, loop.first, limit) - loop.first;
    const next = loop.first + size;
    const to = output.at + <usize>size * output.stride;
    // An odd run writes a point too many, which is harmless if another run follows.
    if (next == limit) specialiseInPairs(loop, terms, output, size);
    else if (size > 0) specialise(loop, terms, output, size);
    loop.first = next;
    loop.half = <i32>turns;
    output.at = to;
  }
}
