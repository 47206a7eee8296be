// A curve or surface as Bézier pieces that can be halved. Every bound in the toolkit rests on the
// fact that a piece with positive weights lies in the convex hull of its control points.
//
// A curve counts as a surface of degree 0 along v, so that one routine serves both.

import type { Net } from "../../bindings/backend/net.js";
import { notFinite } from "../../bindings/backend/not-finite.js";
import { Scratch } from "../../bindings/backend/scratch.js";
import { breakpoints } from "../spline/knot-vector.js";
import type { ModelFrame } from "../spline/model-frame.js";
import { decompose } from "./net.js";

/** A piece's degrees along u and v, and the numbers in each point. v runs fastest, and each point's weight comes last. */
export interface Form {
  readonly p: number;
  readonly q: number;
  readonly width: number;
}

/** A Bézier piece of a curve, or a Bézier patch of a surface. */
export interface Piece {
  /** Homogeneous. Plain arrays are several times cheaper to make than typed ones. */
  points: number[];
  readonly form: Form;
  /** The spline's parameters that it covers. */
  u0: number;
  u1: number;
  v0: number;
  v1: number;
}

/** A Bézier curve over [0, 1] that belongs to no spline. By default it is planar. */
export function pieceOf(points: number[], width = 3): Piece {
  return { points, form: { p: points.length / width - 1, q: 0, width }, u0: 0, u1: 1, v0: 0, v1: 0 };
}

export function formOf({ axes, dimension }: Net): Form {
  return { p: axes[0].degree, q: axes.length > 1 ? axes[1].degree : 0, width: dimension + 1 };
}

const netScratch = /* @__PURE__ */ new Scratch();
/** The breakpoints of a curve along v. */
const NO_BREAKS = [0, 0];

/** One piece for each span or patch, v fastest, in a frame's coordinates. */
export function spanPieces(net: Net, frame: Pick<ModelFrame, "center" | "unit">): Piece[] {
  const form = formOf(net);
  const us = breakpoints(net.axes[0]);
  const vs = net.axes.length > 1 ? breakpoints(net.axes[1]) : NO_BREAKS;
  const [rows, rowLength] = [form.p + 1, (form.q + 1) * form.width];
  const stride = (vs.length - 1) * rowLength;
  const all = netScratch.take((us.length - 1) * rows * stride);
  decompose(net, frame, stride, all);
  // Not an integer, so that every copy is an array of doubles from the start.
  const blank = Array.from({ length: rows * rowLength }, () => 0.5);
  const pieces: Piece[] = [];
  for (let i = 0; i + 1 < us.length; i++) {
    for (let j = 0; j + 1 < vs.length; j++) {
      const points = blank.slice();
      for (let to = 0, from = i * rows * stride + j * rowLength; to < points.length; from += stride)
        for (let k = 0; k < rowLength; k++) points[to++] = all[from + k];
      pieces.push({ points, form, u0: us[i], u1: us[i + 1], v0: vs[j], v1: vs[j + 1] });
    }
  }
  return pieces;
}

/**
 * De Casteljau's subdivision at t, of `count` polynomials that lie side by side from `start`. The coefficients of each are
 * `step` apart. It leaves the part after t in `points`, and writes the part before to `first`, if that is given.
 */
export function splitPolynomials(
  points: number[],
  start: number,
  count: number,
  step: number,
  degree: number,
  t: number,
  first?: number[],
): void {
  const s = 1 - t;
  for (let at = start; at < start + count; at++) {
    if (first) first[at] = points[at];
    if (degree === 3) {
      // Most splines are cubic, and this is three times as fast as the loops below.
      const b = points[at + step];
      const c = points[at + 2 * step];
      const ab = s * points[at] + t * b;
      const bc = s * b + t * c;
      const cd = (points[at + 2 * step] = s * c + t * points[at + 3 * step]);
      const abc = s * ab + t * bc;
      const bcd = (points[at + step] = s * bc + t * cd);
      const middle = (points[at] = s * abc + t * bcd);
      if (!first) continue;
      first[at + step] = ab;
      first[at + 2 * step] = abc;
      first[at + 3 * step] = middle;
      continue;
    }
    for (let level = 1; level <= degree; level++) {
      for (let left = degree - level, i = at; left >= 0; left--, i += step)
        points[i] = s * points[i] + t * points[i + step];
      if (first) first[at + level * step] = points[at];
    }
  }
}

/** Splits a piece at t along an axis: returns the first part, in `first`, and leaves the second in `points`. */
export function splitBezier(
  points: number[],
  { p, q, width }: Form,
  axis: number,
  t: number,
  first = points.slice(),
): number[] {
  const degree = axis === 0 ? p : q;
  const step = axis === 0 ? (q + 1) * width : width;
  for (let start = 0; start < points.length; start += (degree + 1) * step)
    splitPolynomials(points, start, step, step, degree, t, first);
  return first;
}

/** A copy of the points, cut down to the part from t0 to t1 along an axis, where 0 ≤ t0 < t1 ≤ 1. */
export function bezierBetween(points: readonly number[], form: Form, axis: number, t0: number, t1: number): number[] {
  const part = t1 < 1 ? splitBezier(points.slice(), form, axis, t1) : points.slice();
  if (t0 > 0) splitBezier(part, form, axis, t0 / t1);
  return part;
}

export function halve(piece: Piece, axis: number): [Piece, Piece] {
  const { form, u0, u1, v0, v1 } = piece;
  const second = piece.points.slice();
  const first = splitBezier(second, form, axis, 0.5);
  const [u, v] = [u0 / 2 + u1 / 2, v0 / 2 + v1 / 2];
  return axis === 0
    ? [
        { points: first, form, u0, u1: u, v0, v1 },
        { points: second, form, u0: u, u1, v0, v1 },
      ]
    : [
        { points: first, form, u0, u1, v0, v1: v },
        { points: second, form, u0, u1, v0: v, v1 },
      ];
}

/** The indices of the corners, in the order (u0, v0), (u1, v0), (u1, v1), (u0, v1). */
export function cornersOf({ p, q }: Form): number[] {
  return [0, p * (q + 1), p * (q + 1) + q, q];
}

/** This many halvings separate any two parameters, and even out any two weights, that doubles can hold. */
const MAX_DEPTH = 2200;

/** The axis to halve so that the weights even out, or -1 if the least is above `ratio` times the greatest. */
export function unevenAxis({ points, form: { q, width } }: Pick<Piece, "points" | "form">, ratio: number): number {
  let [least, most] = [Infinity, -Infinity];
  for (let at = width - 1; at < points.length; at += width) {
    least = Math.min(least, points[at]);
    most = Math.max(most, points[at]);
  }
  if (least > ratio * most && least > 0) return -1;
  const row = (q + 1) * width;
  const jumps = [0, 0];
  for (let at = width - 1; at < points.length; at += width) {
    const jump = (other: number): number =>
      Math.abs(points[at] - other) / (Math.abs(points[at]) + Math.abs(other) || 1);
    if (at >= row) jumps[0] += jump(points[at - row]);
    if (at % row >= width) jumps[1] += jump(points[at - width]);
  }
  return +(jumps[1] > jumps[0]);
}

/** A corner lies on the spline, so a weight there that is not positive means that w passes through zero. */
function checkDenominator({ points, form, u0, u1, v0, v1 }: Piece, rank: number): void {
  const corner = cornersOf(form).findIndex((index) => !(points[(index + 1) * form.width - 1] > 0));
  if (corner >= 0) throw notFinite(0, [corner === 1 || corner === 2 ? u1 : u0, corner > 1 ? v1 : v0], rank);
}

/** Pieces whose weights are all positive, and each above `ratio` times the greatest. */
export function positivePieces(net: Net, frame: Pick<ModelFrame, "center" | "unit">, ratio = 0): Piece[] {
  const spans = spanPieces(net, frame);
  if (net.weightRatio > ratio) return spans;
  const pieces: Piece[] = [];
  const visit = (piece: Piece, depth: number): void => {
    const axis = unevenAxis(piece, ratio);
    if (axis < 0) {
      // The product of two weights such as 1e-200 would vanish.
      const scale = ratio > 0 ? 2 ** Math.round(Math.log2(piece.points[net.dimension])) : 1;
      piece.points = piece.points.map((x) => x / scale);
      return void pieces.push(piece);
    }
    checkDenominator(piece, net.axes.length);
    if (depth > MAX_DEPTH || pieces.length > 64 * spans.length + 100_000)
      throw notFinite(0, [piece.u0, piece.v0], net.axes.length);
    for (const half of halve(piece, axis)) visit(half, depth + 1);
  };
  for (const span of spans) {
    // Beyond a break, or with mixed signs elsewhere, a whole span may be negative.
    if (span.points[net.dimension] < 0) span.points = span.points.map((x) => -x);
    visit(span, 0);
  }
  return pieces;
}
