// Turns each span of a curve into one homogeneous polynomial, which then costs O(degree) a point
// where de Boor costs O(degree²). There are two forms.
//
// The power form, for Horner's rule, is the fastest. It is taken about the span's midpoint, where
// a cubic's terms grow to 5 times its size at worst; about the start they would grow 27-fold. Even
// so its terms cancel, so it serves only positions, up to degree 3, on even weights.
//
// The Bernstein form holds the Bézier points times their binomials. Its terms never cancel, so it
// is as accurate as de Casteljau at any degree and on any positive weights.

import { differentiate } from "./de-boor";
import { toBezier } from "./de-casteljau";
import { allocate, keep } from "./memory";
import { localKnots, Net, POINT } from "./net";
import { f64At, i32At, mul, mulAdd, setI32, splat, sub } from "./simd";
import { ANY } from "./specialise";
import { copyPoints } from "./triangle";

// A span's record: some doubles, then its coefficients as homogeneous points.
/** The power form is a polynomial in u minus this. */
export const CENTRE: usize = 0;
// The Bernstein form has the span's ends, and 1 over its length.
export const LO: usize = 0;
export const HI: usize = 8;
export const SCALE: usize = 16;
export const COEFFICIENTS: usize = 32;

@inline
export function recordBytes(degree: i32): i32 {
  return <i32>COEFFICIENTS + (degree + 1) * POINT;
}

/** The number of terms of the power form, or ANY where the Bernstein form serves. */
@inline
export function powerTerms(net: Net, order: i32): i32 {
  const degree = net.axis(0).degree;
  return order == 0 && degree >= 1 && degree <= 3 && net.wellScaled ? degree + 1 : ANY;
}

/** The records of one slice, which `preparePolynomials` has made. */
@inline
export function polynomialsOf(net: Net, order: i32, slice: i32): usize {
  const axis = net.axis(0);
  return i32At(net.polynomials, order) + slice * axis.spans * recordBytes(axis.degree);
}

export function preparePolynomials(net: Net, order: i32): void {
  if (i32At(net.polynomials, order)) return;
  const axis = net.axis(0);
  const degree = axis.degree;
  const terms = powerTerms(net, order);
  let record = allocate(net.slices * axis.spans, recordBytes(degree));
  keep();
  setI32(net.polynomials, order, <i32>record);
  for (let slice = 0; slice < net.slices; slice++) {
    for (let span = 0; span < axis.spans; span++, record += recordBytes(degree)) {
      const points = record + COEFFICIENTS;
      const knots = localKnots(axis, span);
      const lo = f64At(knots, degree - 1);
      const hi = f64At(knots, degree);
      copyPoints(points, net.slice(slice) + i32At(axis.firstPoints, span) * POINT, degree + 1);
      // Differentiate first: the Bézier points of a tiny span nearly coincide, and their
      // differences would be mostly rounding error.
      if (order > 0) differentiate(points, POINT, knots, degree, order);
      toBezier(points, POINT, knots + <usize>order * 8, degree - order);
      if (terms == ANY) {
        store<f64>(record + LO, lo);
        store<f64>(record + HI, hi);
        store<f64>(record + SCALE, 1 / (hi - lo));
        toBernsteinForm(points, degree - order);
      } else store<f64>(record + CENTRE, toPowerForm(points, POINT, knots, degree));
    }
  }
}

function toBernsteinForm(points: usize, degree: i32): void {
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

/** Converts Bézier points of `width` bytes each, in place, and returns the centre. */
export function toPowerForm(points: usize, width: usize, knots: usize, degree: i32): f64 {
  const lo = f64At(knots, degree - 1);
  const hi = f64At(knots, degree);
  // A line is taken about its start, so that a polyline passes exactly through its vertices.
  const centre = degree == 1 ? lo : 0.5 * (lo + hi);
  const perUnit = splat(1 / (hi - lo));
  // The midpoint of a short span far from 0 is not a double, so the centre need not lie at 1/2.
  // De Casteljau's triangle there has the Taylor coefficients as the differences on its levels.
  const t = splat((centre - lo) / (hi - lo));
  for (let at = points; at < points + width; at += 16) {
    const b0 = v128.load(at);
    const b1 = v128.load(at + width);
    if (degree == 1) {
      v128.store(at + width, mul(sub(b1, b0), perUnit));
      continue;
    }
    const b2 = v128.load(at + 2 * width);
    let first = lerp(b0, b1, t);
    let second = lerp(b1, b2, t);
    let bend = sub(sub(b2, b1), sub(b1, b0));
    const perSquare = mul(perUnit, perUnit);
    if (degree == 3) {
      const b3 = v128.load(at + 3 * width);
      const nextBend = sub(sub(b3, b2), sub(b2, b1));
      v128.store(at + 3 * width, mul(sub(nextBend, bend), mul(perSquare, perUnit)));
      bend = mul(lerp(bend, nextBend, t), splat(3));
      first = lerp(first, second, t);
      second = lerp(second, lerp(b2, b3, t), t);
    }
    v128.store(at, lerp(first, second, t));
    v128.store(at + width, mul(sub(second, first), mul(splat(degree), perUnit)));
    v128.store(at + 2 * width, mul(bend, perSquare));
  }
  return centre;
}

@inline
function lerp(a: v128, b: v128, t: v128): v128 {
  return mulAdd(sub(b, a), t, a);
}
