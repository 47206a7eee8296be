// The Bézier form of a span, and de Casteljau's algorithm on it. Arguments are as in de-boor.ts.

import { f64At } from "../core/simd";
import { blend } from "./de-boor";

/** Inserts both ends of the span until each is `degree`-fold (Boehm's algorithm). */
export function toBezier(points: usize, width: usize, knots: usize, degree: i32): void {
  if (degree < 2) return;
  const lo = f64At(knots, degree - 1);
  const hi = f64At(knots, degree);
  for (let level = 0; f64At(knots, level) < lo; level++) {
    for (let i = 0; i < degree - 1 - level; i++) {
      const point = points + <usize>i * width;
      blend(point, point, point + width, width, f64At(knots, i + level), f64At(knots, i + degree), lo);
    }
  }
  for (let level = 1; f64At(knots, 2 * degree - level) > hi; level++) {
    for (let i = degree; i > level; i--) {
      const point = points + <usize>i * width;
      blend(point, point - width, point, width, lo, f64At(knots, degree + i - level), hi);
    }
  }
}

/** Leaves the value at u in the first point. */
export function deCasteljau(points: usize, width: usize, knots: usize, degree: i32, u: f64): void {
  if (degree == 0) return;
  toBezier(points, width, knots, degree);
  const lo = f64At(knots, degree - 1);
  const hi = f64At(knots, degree);
  // Every pair of a level blends in the same ratio, so the level is a single wide blend.
  for (let left = degree; left > 0; left--) {
    blend(points, points, points + width, <usize>left * width, lo, hi, u);
  }
}
