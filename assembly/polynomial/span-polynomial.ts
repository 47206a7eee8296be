// Turns each span of a curve into one homogeneous polynomial, which then costs O(degree) a point
// where de Boor costs O(degree²). There are two forms.
//
// The power form (power-form.ts) is the fastest. But its terms cancel, so it serves only
// positions, up to degree 3, on even weights.
//
// The Bernstein form holds the Bézier points times their binomials. Its terms never cancel, so it
// is as accurate as de Casteljau at any degree and on any positive weights.

import { differentiate } from "../algorithms/de-boor";
import { toBezier } from "../algorithms/de-casteljau";
import { allocate, allocateStruct, keep } from "../core/memory";
import { Axis, copyPoints, localKnots, MAX_DEGREE, Net, POINT } from "../core/net";
import { add, f64At, firsts, i32At, mul, mulAdd, setI32, splat, sub } from "../core/simd";
import { ANY } from "../core/specialise";
import { toPowerForm } from "./power-form";

// A span's record: some doubles, then its coefficients as homogeneous points.
/** The power form is a polynomial in u minus this. The Bernstein form turns round here. */
export const CENTRE: usize = 0;
/** The Bernstein form also has the span's two ends. */
export const ENDS: usize = 8;
export const COEFFICIENTS: usize = 32;

/** Stands, as an order, for the first derivative of a rational curve after its projection. */
export const QUOTIENT: i32 = -1;

/** The records of one derivative of a curve, slice by slice and span by span. */
@unmanaged
export class Polynomials {
  records: usize;
  recordBytes: i32;
  degree: i32;
  /** The number of terms of the power form, or ANY for the Bernstein form. */
  powerTerms: i32;
}

/** Null until `preparePolynomials` has made them. */
@inline
export function polynomialsOf(net: Net, order: i32): Polynomials {
  return changetype<Polynomials>(i32At(net.polynomials, order - QUOTIENT));
}

export function preparePolynomials(net: Net, order: i32): void {
  if (polynomialsOf(net, order)) return;
  const axis = net.axis(0);
  const degree = axis.degree;
  const made = allocateStruct<Polynomials>();
  made.degree = order == QUOTIENT ? 2 * degree : degree - order;
  made.powerTerms = order == 0 && degree >= 1 && degree <= 3 && net.wellScaled ? degree + 1 : ANY;
  made.recordBytes = <i32>COEFFICIENTS + (max(degree, made.degree) + 1) * POINT;
  made.records = allocate(net.slices * axis.spans, made.recordBytes);
  keep();
  setI32(net.polynomials, order - QUOTIENT, changetype<i32>(made));
  let record = made.records;
  for (let slice = 0; slice < net.slices; slice++) {
    for (let span = 0; span < axis.spans; span++, record += made.recordBytes) {
      const points = record + COEFFICIENTS;
      const from = net.slice(slice) + i32At(axis.firstPoints, span) * POINT;
      const knots = localKnots(axis, span);
      if (made.powerTerms != ANY) {
        copyPoints(points, from, degree + 1);
        toBezier(points, POINT, knots, degree);
        store<f64>(record + CENTRE, toPowerForm(points, POINT, knots, degree));
        continue;
      }
      const lo = f64At(knots, degree - 1);
      const hi = f64At(knots, degree);
      const middle = 0.5 * (lo + hi);
      // Between two neighbouring doubles, the middle rounds to an end.
      store<f64>(record + CENTRE, middle > lo ? middle : hi);
      v128.store(record + ENDS, f64x2(lo, hi));
      if (order == QUOTIENT) toQuotient(points, from, knots, axis);
      else toBernsteinForm(points, from, knots, degree, order);
    }
  }
}

function toBernsteinForm(points: usize, from: usize, knots: usize, splineDegree: i32, order: i32): void {
  const degree = splineDegree - order;
  copyPoints(points, from, splineDegree + 1);
  // Differentiate first: the Bézier points of a tiny span nearly coincide, and their differences
  // would be mostly rounding error.
  differentiate(points, POINT, knots, splineDegree, order);
  toBezier(points, POINT, knots + <usize>order * 8, degree);
  let binomial = 1.0;
  // From both ends inward, so that the terms that matter near an end have exact binomials.
  for (let i = 1; 2 * i <= degree; i++) {
    binomial = (binomial * <f64>(degree - i + 1)) / <f64>i;
    scalePoint(points + <usize>(i * POINT), binomial);
    if (2 * i < degree) scalePoint(points + <usize>((degree - i) * POINT), binomial);
  }
}

@inline
function scalePoint(at: usize, factor: f64): void {
  v128.store(at, mul(v128.load(at), splat(factor)));
  v128.store(at + 16, mul(v128.load(at + 16), splat(factor)));
}

const VALUES = memory.data((MAX_DEGREE + 1) * POINT, 16);
const SLOPES = memory.data((MAX_DEGREE + 1) * POINT, 16);

/**
 * (A / w)' = (A' w - A w') / w² is itself a rational span, of twice the degree, so the loops for
 * positions evaluate it. With the binomials folded in, a product of Bernstein forms is a
 * convolution.
 */
function toQuotient(points: usize, from: usize, knots: usize, axis: Axis): void {
  const degree = axis.degree;
  const last = <usize>(degree * POINT);
  toBernsteinForm(VALUES, from, knots, degree, 0);
  toBernsteinForm(SLOPES, from, knots, degree, 1);
  // Multiplying by s + t = 1 raises the slopes to the degree of the values.
  copyPoints(SLOPES + last, SLOPES + last - POINT, 1);
  for (let at = SLOPES + last - 16; at >= SLOPES + POINT; at -= 16) {
    v128.store(at, add(v128.load(at), v128.load(at - POINT)));
  }
  for (let k: usize = 0; k <= 2 * last; k += POINT) {
    let xy = splat(0);
    let z = splat(0);
    let square = splat(0);
    for (let i = k > last ? k - last : 0; i <= min(k, last); i += POINT) {
      const value = VALUES + i;
      const slope = SLOPES + k - i;
      const w = v128.load64_splat(value, 24);
      const wSlope = v128.load64_splat(slope, 24);
      xy = add(xy, sub(mul(v128.load(slope), w), mul(v128.load(value), wSlope)));
      z = add(z, sub(mul(v128.load(slope, 16), w), mul(v128.load(value, 16), wSlope)));
      square = mulAdd(w, v128.load64_splat(VALUES + k - i, 24), square);
    }
    v128.store(points + k, xy);
    v128.store(points + k, firsts(z, square), 16);
  }
}
