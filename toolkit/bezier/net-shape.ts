// Where a Bézier net has creases, poles and seams.

import { length3 } from "../math/vector.js";
import { multiplicity } from "../spline/knot-vector.js";
import type { BezierNet } from "./net.js";

/** Normals that differ by more than half a degree meet at a crease. */
export const SMOOTH_COSINE = 0.99996;

/** Along an axis: the step between points, the step from one line of them to the next, and how many lines there are. */
function linesOf({ stride, points }: BezierNet, axis: number): { step: number; across: number; lines: number } {
  return {
    step: axis === 0 ? stride : 4,
    across: axis === 0 ? 4 : stride,
    lines: axis === 0 ? stride >> 2 : (points.length / stride) | 0,
  };
}

/** The distance between two homogeneous points. */
export function gapBetween(points: Float64Array, a: number, b: number): number {
  const first = 1 / points[a + 3];
  const second = 1 / points[b + 3];
  return length3(
    points[a] * first - points[b] * second,
    points[a + 1] * first - points[b + 1] * second,
    points[a + 2] * first - points[b + 2] * second,
  );
}

/** Whether every row of control points is straight through a knot, and the legs before and after it have the same ratio in all rows. That makes the surface G1 there. */
function isSmoothAt(net: BezierNet, axis: number, span: number, noise: number): boolean {
  const { points } = net;
  const { step, across, lines } = linesOf(net, axis);
  let ratio = NaN;
  for (let line = 0, at = span * ((axis === 0 ? net.p : net.q) + 1) * step; line < lines; line++, at += across) {
    const before = gapBetween(points, at - 2 * step, at - step);
    const after = gapBetween(points, at, at + step);
    if (!(gapBetween(points, at - step, at) <= noise)) return false;
    if (before <= noise && after <= noise) continue;
    const chord = gapBetween(points, at - 2 * step, at + step);
    const isStraight = chord * chord - before * before - after * after > 2 * SMOOTH_COSINE * before * after;
    if (!isStraight || Math.min(before, after) <= noise) return false;
    const legRatio =
      (after * points[at + step + 3] * points[at - step + 3]) / (before * points[at - 2 * step + 3] * points[at + 3]);
    if (Math.abs(legRatio / ratio - 1) > 0.01) return false;
    ratio ||= legRatio;
  }
  return ratio > 0;
}

/** The indices, among an axis's breaks, of those where the surface has a crease or a gap, or its derivative across the knot vanishes. */
export function creasesOf(net: BezierNet, axis: number): number[] {
  const breaks = net.breaks[axis];
  const { knots, degree } = net.source.axes[axis];
  const noise = 64 * Number.EPSILON * net.source.magnitude;
  const { step, across, lines } = linesOf(net, axis);
  const creases: number[] = [];
  for (let span = 1; span < breaks.length - 1; span++) {
    // At a knot that is C1, only repeated control points can make a corner, and then the legs are zero.
    let moves = multiplicity(knots, breaks[span]) >= degree ? undefined : false;
    for (let line = 0, at = span * (degree + 1) * step; moves === false && line < lines; line++, at += across)
      moves = gapBetween(net.points, at, at + step) > noise;
    if (!(moves ?? isSmoothAt(net, axis, span, noise))) creases.push(span);
  }
  return creases;
}

/** A rectangle of whole patches: for each axis, its first span and the one after its last. */
export type SpanRanges = readonly number[];

/** The homogeneous control points of one side of some patches: 0 to 3 for v0, u1, v1 and u0. They run the way that their parameter rises. */
export function sidePoints(net: BezierNet, [top, bottom, left, right]: SpanRanges, side: number): number[] {
  const { p, q, points, stride } = net;
  const firstRow = top * (p + 1);
  const lastRow = bottom * (p + 1) - 1;
  const firstColumn = left * (q + 1);
  const lastColumn = right * (q + 1) - 1;
  const [count, step] = side % 2 ? [lastColumn - firstColumn + 1, 4] : [lastRow - firstRow + 1, stride];
  const found: number[] = [];
  const start = (side === 1 ? lastRow : firstRow) * stride + 4 * (side === 2 ? lastColumn : firstColumn);
  for (let at = start; at < start + count * step; at += step)
    found.push(points[at], points[at + 1], points[at + 2], points[at + 3]);
  return found;
}

/** Whether homogeneous points are all one, as at a pole. */
export function isCollapsed(points: readonly number[], tolerance: number): boolean {
  for (let at = 4; at < points.length; at += 4) {
    for (let c = 0; c < 3; c++)
      if (Math.abs(points[at + c] - (points[at + 3] * points[c]) / points[3]) > tolerance * Math.abs(points[at + 3]))
        return false;
  }
  return true;
}

/** Whether some patches are only a curve, as where a revolved profile repeats a point. */
export function hasNoArea(net: BezierNet, [top, bottom, left, right]: SpanRanges, tolerance: number): boolean {
  const { p, q, points, stride } = net;
  let stillAlongU = true;
  let stillAlongV = true;
  const corner = top * (p + 1) * stride + 4 * left * (q + 1);
  for (let i = 0; i < (bottom - top) * (p + 1) && (stillAlongU || stillAlongV); i++) {
    for (let j = 0; j < (right - left) * (q + 1); j++) {
      const at = corner + i * stride + 4 * j;
      stillAlongU &&= gapBetween(points, at, at - i * stride) <= tolerance;
      stillAlongV &&= gapBetween(points, at, at - 4 * j) <= tolerance;
    }
  }
  return stillAlongU || stillAlongV;
}
