// The part of a Bézier net over a rectangle of parameters.

import { spanWithin, type BezierNet, type Rectangle } from "../../bezier/net.js";
import { splitPolynomials, type Form } from "../../bezier/pieces.js";
import { clampTo } from "../../math/interval.js";

export interface Cell {
  readonly net: BezierNet;
  /** The homogeneous points of its patches, side by side. `form` gives their rows and columns, as if they were one patch. */
  readonly points: number[];
  readonly form: Form;
  /** For each axis: the first span, and how many there are. */
  readonly first: readonly number[];
  readonly spans: readonly number[];
  readonly bounds: Rectangle;
}

/** Cuts one of the cell's spans at t along an axis, in place, and keeps the part after t or the part before. */
function trimSpan({ net, points, form }: Cell, axis: number, span: number, t: number, keepsAfter: boolean): void {
  const row = 4 * (form.q + 1);
  const [degree, step, across] = axis === 0 ? [net.p, row, points.length] : [net.q, 4, row];
  const [after, before] = keepsAfter ? [points] : [points.slice(), points];
  for (let start = span * (degree + 1) * step; start < points.length; start += across)
    splitPolynomials(after, start, step, step, degree, t, before);
}

export function cellOver(net: BezierNet, bounds: Rectangle): Cell {
  const first = net.breaks.map((breaks, a) => spanWithin(breaks, bounds[2 * a], Infinity));
  const last = net.breaks.map((breaks, a) => spanWithin(breaks, bounds[2 * a + 1], bounds[2 * a + 1]));
  const spans = last.map((span, a) => Math.max(span - first[a], 0) + 1);
  const form = { p: spans[0] * (net.p + 1) - 1, q: spans[1] * (net.q + 1) - 1, width: 4 };
  const corner = first[0] * (net.p + 1) * net.stride + 4 * first[1] * (net.q + 1);
  const points: number[] = [];
  for (let i = 0; i <= form.p; i++)
    for (let k = 0; k < 4 * (form.q + 1); k++) points.push(net.points[corner + i * net.stride + k]);
  const cell = { net, points, form, first, spans, bounds };
  net.breaks.forEach((breaks, a) => {
    const [lo, hi, span] = [bounds[2 * a], bounds[2 * a + 1], first[a] + spans[a] - 1];
    if (hi < breaks[span + 1])
      trimSpan(cell, a, spans[a] - 1, (hi - breaks[span]) / (breaks[span + 1] - breaks[span]), false);
    const [start, end] = [breaks[first[a]], Math.min(breaks[first[a] + 1], hi)];
    if (lo > start) trimSpan(cell, a, 0, (lo - start) / (end - start), true);
  });
  return cell;
}

/**
 * Where to cut a cell in two: at the knot nearest to its middle, or else at the middle. That depends on the
 * cell's range along this axis alone, so neighbours cut their common side at the same parameters.
 */
export function cutOf({ net, first, spans, bounds }: Cell, axis: number): number {
  const middle = bounds[2 * axis] / 2 + bounds[2 * axis + 1] / 2;
  if (spans[axis] === 1) return middle;
  const breaks = net.breaks[axis];
  const below = spanWithin(breaks, middle, Infinity);
  const nearest = middle - breaks[below] <= breaks[below + 1] - middle ? below : below + 1;
  return breaks[clampTo(nearest, first[axis] + 1, first[axis] + spans[axis] - 1)];
}
