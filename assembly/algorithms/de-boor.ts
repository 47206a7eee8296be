// De Boor's algorithm, in place on the degree + 1 control points of one span.
//
// A "point" here is any run of `width` bytes. To a surface's u axis a whole row of the net is one
// point, so the same code reduces a tensor product one axis at a time. `knots` are the span's
// 2 * degree local knots.

import { f64At, mul, mulAdd, splat, sub } from "../core/simd";

/**
 * Writes the point that lies at u on the line from `a` at knot `lo` to `b` at knot `hi`.
 *
 * The smaller fraction comes from a division and the larger from 1 minus it. Both are then accurate
 * relative to their size, which weights of 1e-6 beside 1e6 need, and at a knot they are exactly 0
 * and 1.
 */
@inline
export function blend(to: usize, a: usize, b: usize, width: usize, lo: f64, hi: f64, u: f64): void {
  const nearLo = u - lo < hi - u;
  const small = (nearLo ? u - lo : hi - u) / (hi - lo);
  const near = nearLo ? a : b;
  const far = nearLo ? b : a;
  const nearShare = splat(1 - small);
  const farShare = splat(small);
  for (let at: usize = 0; at < width; at += 16) {
    const sum = mulAdd(v128.load(near + at), nearShare, mul(v128.load(far + at), farShare));
    v128.store(to + at, sum);
  }
}

/**
 * Turns the points into those of the derivative of the given order, which has that many degrees
 * fewer and starts that many knots later.
 */
export function differentiate(points: usize, width: usize, knots: usize, degree: i32, order: i32): void {
  for (let level = 0; level < order; level++) {
    for (let i = 0; i < degree - level; i++) {
      const length = f64At(knots, i + degree) - f64At(knots, i + level);
      const scale = splat(<f64>(degree - level) / length);
      const point = points + <usize>i * width;
      for (let at = point; at < point + width; at += 16) {
        v128.store(at, mul(sub(v128.load(at + width), v128.load(at)), scale));
      }
    }
  }
}

/** Leaves the value at u in the first point. */
export function deBoor(points: usize, width: usize, knots: usize, degree: i32, u: f64): void {
  for (let level = 0; level < degree; level++) {
    for (let i = 0; i < degree - level; i++) {
      const point = points + <usize>i * width;
      blend(point, point, point + width, width, f64At(knots, i + level), f64At(knots, i + degree), u);
    }
  }
}
