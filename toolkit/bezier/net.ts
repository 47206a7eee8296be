// A surface in space as one array of Bézier patches, side by side.
//
// Neighbours do not share their border rows, so a surface that jumps at a knot needs no special case, and any
// rectangle of patches is a block of the array. The mesher's kernel takes the array as it is.

import type { Axis } from "../../bindings/backend/axis.js";
import type { Net, Resident } from "../../bindings/backend/net.js";
import { privateArray, Scratch } from "../../bindings/backend/scratch.js";
import { toBezier } from "../../bindings/backend/ts/de-casteljau.js";
import { breakpoints } from "../spline/knot-vector.js";
import type { ModelFrame } from "../spline/model-frame.js";

export interface BezierNet extends Resident {
  readonly source: Net;
  /** The degrees. */
  readonly p: number;
  readonly q: number;
  /** The distinct knots along each axis. */
  readonly breaks: readonly [Float64Array, Float64Array];
  /** Homogeneous, four numbers each, v fastest. */
  readonly points: Float64Array;
  /** Numbers from one row to the next. */
  readonly stride: number;
}

/** A rectangle of parameters: u0, u1, v0, v1. */
export type Rectangle = readonly number[];

/** What a cell must meet to stand for its part of the surface. */
export interface CellCriteria {
  chordalTolerance: number;
  /** In radians, or Infinity. */
  angle: number;
  /** Normals never converge along a fold, so the angle stops counting in cells this small. */
  smallest: number;
}

/** A rectangle's cuts in preorder. Each is two numbers: the axis, or `LEAF_CELL`; and the parameter. */
export type Cuts = Float64Array;
export const LEAF_CELL = -1;
/** In place of an axis, as the last cut: the denominator vanishes in this cell, or it cannot be cut any finer. */
export const VANISHING_CELL = -2;
export const STUCK_CELL = -3;

/** Numbers for each evaluated vertex: its position, then its unit normal, or zeros where that needs a limit. */
export const VERTEX = 6;

const spanScratch = /* @__PURE__ */ new Scratch();
const rowsScratch = /* @__PURE__ */ new Scratch();
const rowScratch = /* @__PURE__ */ new Scratch();

/** Turns each span of a curve, whose points are `width` numbers, into its Bézier points. */
function toSpans(axis: Axis, from: Float64Array, width: number, to: Float64Array, at: number): void {
  const { degree, knots } = axis;
  const size = (degree + 1) * width;
  for (let first = axis.firstSpan; first <= axis.lastSpan; first++) {
    const next = first + degree + 1;
    if (knots[next - 1] === knots[next]) continue;
    let points = from;
    let start = first * width;
    if (knots[first + 1] < knots[next - 1] || knots[next] < knots[first + 2 * degree]) {
      points = spanScratch.take(size);
      for (let k = 0; k < size; k++) points[k] = from[start + k];
      start = 0;
      toBezier({ points, width, degree, knots, start: first + 1 });
    }
    for (let k = 0; k < size; k++) to[at++] = points[start + k];
  }
}

/** Beyond a break, or with mixed signs elsewhere, a whole patch may have negative weights. */
function makeWeightsPositive({ p, q, points, stride }: BezierNet): void {
  for (let top = 0; top < points.length; top += (p + 1) * stride) {
    for (let corner = top; corner < top + stride; corner += 4 * (q + 1)) {
      if (points[corner + 3] >= 0) continue;
      for (let i = 0; i <= p; i++) for (let k = 0; k < 4 * (q + 1); k++) points[corner + i * stride + k] *= -1;
    }
  }
}

/**
 * Decomposes a curve or surface into its Bézier pieces by knot insertion, and lays them side by side in `out`,
 * with `stride` numbers in each row. The points are homogeneous, in a frame's coordinates.
 */
export function decompose(
  { axes, dimension, points, weights, weightScale }: Net,
  { center, unit }: Pick<ModelFrame, "center" | "unit">,
  stride: number,
  out: Float64Array,
): void {
  const us = axes[0];
  const width = dimension + 1;
  const isCurve = axes.length === 1;
  const columns = isCurve ? 1 : axes[1].count;
  const rows = us.count === us.degree + 1 ? out : rowsScratch.take(us.count * stride);
  const row = isCurve ? rows : rowScratch.take(width * columns);
  for (let i = 0, index = 0; i < us.count; i++) {
    for (let j = 0, at = isCurve ? i * width : 0; j < columns; j++, index++) {
      const w = weights ? weights[index] * weightScale : 1;
      for (let c = 0; c < dimension; c++) row[at++] = ((points[index * dimension + c] - center[c]) / unit) * w;
      row[at++] = w;
    }
    if (!isCurve) toSpans(axes[1], row, width, rows, i * stride);
  }
  toSpans(us, rows, stride, out, 0);
}

const AS_GIVEN = { center: [0, 0, 0], unit: 1 };

export function bezierNetOf(source: Net): BezierNet {
  const us = source.axes[0];
  const vs = source.axes[1];
  const stride = 4 * vs.spans * (vs.degree + 1);
  const points = privateArray(us.spans * (us.degree + 1) * stride);
  decompose(source, AS_GIVEN, stride, points);
  const breaks = [breakpoints(us), breakpoints(vs)] as const;
  const net = { source, p: us.degree, q: vs.degree, breaks, points, stride, cacheId: 0, address: 0 };
  if (source.weightRatio <= 0) makeWeightsPositive(net);
  return net;
}

export function domainRectangle({ source: { axes } }: BezierNet): Rectangle {
  return [axes[0].lo, axes[0].hi, axes[1].lo, axes[1].hi];
}

/** The span that holds u, among those that start before `hi`. */
export function spanWithin(breaks: Float64Array, u: number, hi: number): number {
  let low = 0;
  for (let high = breaks.length - 2; low < high;) {
    const middle = (low + high + 1) >> 1;
    if (breaks[middle] <= u && breaks[middle] < hi) low = middle;
    else high = middle - 1;
  }
  return low;
}
