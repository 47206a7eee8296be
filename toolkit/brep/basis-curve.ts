// Curves as CAD files give them, unbounded or closed, and the exact spline of any part of one.

import type { Curve } from "../../bindings/spline/curve.js";
import { onUnitCircle, unitArc } from "../construct/conics.js";
import { join } from "../edit/join.js";
import { subrange } from "../edit/knots.js";
import { MAX_MESH_COORDINATE } from "../formats/limits.js";
import { Box } from "../math/box.js";
import { coordinatesIn, pointIn, type Frame } from "../math/frame.js";
import { distance, dot, minus, plusTimes, type Vector } from "../math/vector.js";
import type { EdgeInSpace } from "../mesh/trim-edges.js";
import { withinTurn } from "./angles.js";
import { chainLayout, checkMagnitude, curveFrom, pointOf, segment, TURN } from "./splines.js";

/**
 * - A line is origin + t direction.
 * - In its frame, an ellipse is (a cos t, b sin t), a hyperbola (a cosh t, b sinh t), and a parabola (a t², b t).
 */
export type BasisCurve =
  | { kind: "line"; origin: Vector; direction: Vector }
  | { kind: "ellipse" | "hyperbola" | "parabola"; frame: Frame; a: number; b: number }
  | { kind: "spline"; curve: Curve };

/** Parameters closer than this share of a domain are the same. */
const SAME_PARAMETER = 1e-9;
/** A closed curve's ends are at most this share of its size apart, unless the file's resolution is coarser. */
const CLOSED = 1e-6;
const MOST_STEPS = 20;
/** A secant over this share of a few chords stands for the tangent. */
const SECANT = 1e-6;

export function pointOnBasisCurve(path: BasisCurve, t: number): number[] {
  if (path.kind === "line") return plusTimes(path.origin, path.direction, t);
  if (path.kind === "spline") return pointOf(path.curve, t);
  const [x, y] =
    path.kind === "ellipse" ? onUnitCircle(t) : path.kind === "parabola" ? [t * t, t] : [Math.cosh(t), Math.sinh(t)];
  return pointIn(path.frame, path.a * x, path.b * y, 0);
}

/** Parameters that follow a curve closely enough to search from, both ends included. */
export function sampleParameters(curve: Curve, perSpan: number): number[] {
  const { knots, degree, count, hi } = curve.shape.net.axes[0];
  const parameters: number[] = [];
  for (let i = degree; i < count; i++)
    for (let k = 0; k < perSpan && knots[i] < knots[i + 1]; k++)
      parameters.push(Math.min(knots[i] + (k / perSpan) * (knots[i + 1] - knots[i]), hi));
  parameters.push(hi);
  return parameters;
}

/** Gauss-Newton within [lo, hi]. It puts in `best` what it finds that is nearer. */
function descend(
  curve: Curve,
  point: Vector,
  t: number,
  lo: number,
  hi: number,
  best: { t: number; gap: number },
): void {
  for (let step = 0; step < MOST_STEPS; step++) {
    const here = pointOf(curve, t);
    const gap = distance(here, point);
    if (gap < best.gap) {
      best.t = t;
      best.gap = gap;
    }
    const ahead = (t - lo < hi - t ? SECANT : -SECANT) * (hi - lo);
    const secant = minus(pointOf(curve, t + ahead), here);
    const next = Math.min(Math.max(t + ((ahead * dot(minus(point, here), secant)) / dot(secant, secant) || 0), lo), hi);
    if (Math.abs(next - t) <= 1e-11 * (hi - lo)) break;
    t = next;
  }
}

/** Searches from each of the three nearest chords: where a curve passes close to itself, the nearest may mislead. */
function nearestOn(curve: Curve, point: Vector): number {
  const ts = sampleParameters(curve, curve.degree + 1);
  const shares: number[] = [];
  const gaps: number[] = [];
  for (let i = 1, start = pointOf(curve, ts[0]); i < ts.length; i++) {
    const end = pointOf(curve, ts[i]);
    const side = minus(end, start);
    shares.push(Math.min(Math.max(dot(minus(point, start), side) / dot(side, side) || 0, 0), 1));
    gaps.push(distance(plusTimes(start, side, shares[i - 1]), point));
    start = end;
  }
  const best = { t: ts[0], gap: Infinity };
  for (let tries = Math.min(gaps.length, 3); tries > 0; tries--) {
    let i = 0;
    for (let k = 1; k < gaps.length; k++) if (gaps[k] < gaps[i]) i = k;
    gaps[i] = Infinity;
    const t = Math.min(ts[i] + shares[i] * (ts[i + 1] - ts[i]), ts[i + 1]);
    descend(curve, point, t, ts[Math.max(i - 1, 0)], ts[Math.min(i + 2, ts.length - 1)], best);
  }
  return best.t;
}

/** The parameter of a point that lies on the path, or near it. */
export function invertOnBasisCurve(path: BasisCurve, point: Vector): number {
  if (path.kind === "line") return dot(minus(point, path.origin), path.direction) / dot(path.direction, path.direction);
  if (path.kind === "spline") return nearestOn(path.curve, point);
  const local = coordinatesIn(path.frame, point);
  const y = local[1] / path.b;
  return path.kind === "ellipse" ? Math.atan2(y, local[0] / path.a) : path.kind === "parabola" ? y : Math.asinh(y);
}

/** The arc of (a cos t, b sin t) in a frame. `sweep` may be negative. */
export function arcIn(frame: Frame, a: number, b: number, from: number, sweep: number): Curve {
  const chain = unitArc(from, sweep);
  const points: number[] = [];
  const weights: number[] = [];
  for (const link of chain) {
    const point = pointIn(frame, a * link[0], b * link[1], 0);
    points.push(point[0], point[1], point[2]);
    weights.push(link[2]);
  }
  return curveFrom(chainLayout(2, chain.length >> 1), points, weights);
}

/** The first point of a curve, or its last. */
export function endPointOf(curve: Curve, last: boolean): number[] {
  const { lo, hi } = curve.shape.net.axes[0];
  return pointOf(curve, last ? hi : lo);
}

const sizeOf = (curve: Curve): number => new Box().add(curve.shape.net.points).diagonal;

export function isClosed(curve: Curve, resolution = 0): boolean {
  const size = sizeOf(curve);
  return (
    distance(endPointOf(curve, false), endPointOf(curve, true)) <=
    Math.max(CLOSED * size, Math.min(resolution, size / 100))
  );
}

/** One curve from several that follow each other, whatever the gaps. */
export function joined(curves: readonly Curve[]): Curve {
  return curves.length === 1 ? curves[0] : join(curves, { tolerance: Number.MAX_VALUE, closed: false });
}

function splineBetween(curve: Curve, from: number, to: number): Curve {
  const { lo, hi } = curve.shape.net.axes[0];
  const slack = SAME_PARAMETER * (hi - lo);
  const [start, end] = [from, to].map((t) => (t < lo + slack ? lo : t > hi - slack ? hi : t));
  const part = (a: number, b: number): Curve[] =>
    a >= b ? [] : a === lo && b === hi ? [curve] : [subrange(curve, a, b)];
  const parts = start < end ? part(start, end) : [...part(start, hi), ...part(lo, end)];
  return parts.length === 0 ? curve : joined(parts);
}

/** The path from one parameter forward to another. On an ellipse or a closed spline, a `to` that is not greater lies past the seam. */
export function splineOfBasisCurve(path: BasisCurve, from: number, to: number): Curve {
  if (path.kind === "line") return segment(pointOnBasisCurve(path, from), pointOnBasisCurve(path, to));
  if (path.kind === "spline") return splineBetween(path.curve, from, to);
  const { kind, frame, a, b } = path;
  if (kind === "ellipse") {
    const sweep = withinTurn(to - from);
    return arcIn(frame, a, b, from, sweep < SAME_PARAMETER ? TURN : sweep);
  }
  // One Bézier, whose middle point is where the tangents at its ends meet.
  const middle = from / 2 + to / 2;
  const weight = Math.cosh(to - middle);
  const [x, y] = kind === "parabola" ? [from * to, middle] : [Math.cosh(middle) / weight, Math.sinh(middle) / weight];
  const points = [...pointOnBasisCurve(path, from), ...pointIn(frame, a * x, b * y, 0), ...pointOnBasisCurve(path, to)];
  return curveFrom(chainLayout(2, 1), points, kind === "parabola" ? undefined : [1, weight, 1]);
}

/** The whole of a curve as an edge. */
export function wholeEdge(curve: Curve, start: Vector, end: Vector): EdgeInSpace {
  checkMagnitude(curve.shape.net.magnitude, MAX_MESH_COORDINATE);
  const { lo, hi } = curve.shape.net.axes[0];
  return { curve, from: lo, to: hi, start, end };
}

function splineEdge(curve: Curve, start: Vector, end: Vector, resolution: number): EdgeInSpace {
  const first = endPointOf(curve, false);
  const last = endPointOf(curve, true);
  const near = Math.min(resolution, distance(first, last) / 4);
  if (distance(first, start) <= near && distance(last, end) <= near) return wholeEdge(curve, start, end);
  const { lo, hi } = curve.shape.net.axes[0];
  const size = sizeOf(curve);
  const reach = Math.max(CLOSED * size, Math.min(resolution, size / 100));
  // One vertex at both ends says that the curve is closed, however wide its gap.
  const closed = start === end || distance(first, last) <= reach;
  const place = (vertex: Vector, own: Vector, t: number): number =>
    distance(vertex, own) <= reach ? t : nearestOn(curve, vertex);
  const from = place(start, first, lo);
  const to = place(end, last, hi);
  if (
    start === end &&
    distance(first, start) + distance(last, end) <= 4 * distance(pointOf(curve, from), start) + distance(first, last)
  )
    return wholeEdge(curve, start, end);
  if (closed || to - from > 2 * SAME_PARAMETER * (hi - lo))
    return wholeEdge(splineBetween(curve, from, to), start, end);
  if (from - to > 2 * SAME_PARAMETER * (hi - lo)) return wholeEdge(splineBetween(curve, to, from), end, start);
  return wholeEdge(segment(start, end), start, end);
}

/**
 * The edge that follows a path forward from one vertex to another. Where an open path has them in
 * the other order, so has the edge: its `start` is then not the one given.
 */
export function edgeAlong(path: BasisCurve, start: Vector, end: Vector, resolution: number): EdgeInSpace {
  if (path.kind === "line") return wholeEdge(segment(start, end), start, end);
  const reach = path.kind === "spline" ? path.curve.shape.net.magnitude : 0;
  checkMagnitude(Math.max(reach, ...start.map(Math.abs), ...end.map(Math.abs)), MAX_MESH_COORDINATE);
  if (path.kind === "spline") return splineEdge(path.curve, start, end, resolution);
  const from = invertOnBasisCurve(path, start);
  // Two vertices in one place bound a whole ellipse.
  const whole = path.kind === "ellipse" && distance(start, end) <= Math.min(resolution, CLOSED * path.a);
  return wholeEdge(splineOfBasisCurve(path, from, whole ? from : invertOnBasisCurve(path, end)), start, end);
}
