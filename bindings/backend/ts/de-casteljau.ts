// The Bézier form of a span, and de Casteljau's algorithm on it.

import { blend, type Span } from "./de-boor.js";

/** Inserts both ends of the span until each is `degree`-fold (Boehm's algorithm). */
export function toBezier(span: Span): void {
  const { degree, knots, start } = span;
  if (degree < 2) return;
  const lo = knots[start + degree - 1];
  const hi = knots[start + degree];
  for (let level = 0; knots[start + level] < lo; level++) {
    for (let i = 0; i < degree - 1 - level; i++) {
      blend(span, i, i, knots[start + i + level], knots[start + i + degree], lo);
    }
  }
  for (let level = 1; knots[start + 2 * degree - level] > hi; level++) {
    for (let i = degree; i > level; i--) {
      blend(span, i, i - 1, lo, knots[start + degree + i - level], hi);
    }
  }
}

/** Leaves the value at u in the first point. */
export function deCasteljau(span: Span, u: number): void {
  const { degree, knots, start } = span;
  toBezier(span);
  for (let left = degree; left > 0; left--) {
    for (let i = 0; i < left; i++) blend(span, i, i, knots[start + degree - 1], knots[start + degree], u);
  }
}
