// De Boor's algorithm, in place on the degree + 1 control points of one span.
//
// A "point" is any run of `width` numbers. To a surface's u axis a whole row of the net is one
// point, so the same code reduces a tensor product one axis at a time.

/** The control points and knots that shape one span. */
export interface Span {
  readonly points: Float64Array;
  width: number;
  degree: number;
  knots: ArrayLike<number>;
  /** Where in `knots` the span's 2 * degree local knots start. */
  start: number;
}

/**
 * Sets point `to` to what lies at u on the line from point `from`, at knot `lo`, to the next
 * point, at knot `hi`.
 *
 * The smaller fraction comes from a division and the larger from 1 minus it. Both are then accurate
 * relative to their size, which weights of 1e-6 beside 1e6 need, and at a knot they are exactly 0
 * and 1.
 */
export function blend(span: Span, to: number, from: number, lo: number, hi: number, u: number): void {
  const { points, width } = span;
  const nearLo = u - lo < hi - u;
  const small = (nearLo ? u - lo : hi - u) / (hi - lo);
  const near = (nearLo ? from : from + 1) * width;
  const far = (nearLo ? from + 1 : from) * width;
  for (let c = 0; c < width; c++) {
    points[to * width + c] = (1 - small) * points[near + c] + small * points[far + c];
  }
}

/** Turns the span into that of its derivative of the given order, at most its degree. */
export function differentiate(span: Span, order: number): void {
  const { points, width, knots } = span;
  for (let level = 0; level < order; level++, span.degree--, span.start++) {
    const { degree, start } = span;
    for (let i = 0; i < degree; i++) {
      const length = knots[start + i + degree] - knots[start + i];
      for (let at = i * width; at < (i + 1) * width; at++) {
        points[at] = (degree * (points[at + width] - points[at])) / length;
      }
    }
  }
}

/** One level of the triangle, counted from 0. It leaves degree - level points. */
export function deBoorLevel(span: Span, level: number, u: number): void {
  const { degree, knots, start } = span;
  for (let i = 0; i < degree - level; i++) {
    blend(span, i, i, knots[start + i + level], knots[start + i + degree], u);
  }
}

/** Leaves the value at u in the first point. */
export function deBoor(span: Span, u: number): void {
  for (let level = 0; level < span.degree; level++) deBoorLevel(span, level, u);
}
