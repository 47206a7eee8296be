// The power form of a span of degree 1 to 3, and Horner's rule on it.
//
// It is taken about the span's midpoint, where a cubic's terms grow to 5 times its size at worst.
// About the start they would grow 27-fold.

import { f64At, mul, mulAdd, splat, sub } from "../core/simd";

@inline
export function horner(terms: i32, c0: v128, c1: v128, c2: v128, c3: v128, t: v128): v128 {
  let sum = terms == 4 ? c3 : terms == 3 ? c2 : c1;
  if (terms > 3) sum = mulAdd(sum, t, c2);
  if (terms > 2) sum = mulAdd(sum, t, c1);
  return mulAdd(sum, t, c0);
}

/** `horner` on x and y of the coefficients in a record. The offsets are those of its layout. */
@inline
export function hornerXy(terms: i32, record: usize, t: v128): v128 {
  const c2 = terms > 2 ? v128.load(record, 96) : t;
  return horner(terms, v128.load(record, 32), v128.load(record, 64), c2, terms > 3 ? v128.load(record, 128) : t, t);
}

@inline
export function hornerZw(terms: i32, record: usize, t: v128): v128 {
  const c2 = terms > 2 ? v128.load(record, 112) : t;
  return horner(terms, v128.load(record, 48), v128.load(record, 80), c2, terms > 3 ? v128.load(record, 144) : t, t);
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
