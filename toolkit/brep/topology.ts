// Vertices, edges, coedges and loops as objects that point to each other, which is the easiest form to
// mend. The builder works on these, and then numbers them (model.ts).

import type { Curve } from "../../bindings/spline/curve.js";
import { distance, type Vector } from "../math/vector.js";
import {
  invertOnBasisCurve,
  isElliptic,
  lineBetween,
  SAME_PARAMETER,
  trimCurve,
  wholeSpline,
  type BasisCurve,
  type TrimmedCurve,
} from "./basis-curve.js";
import { MAX_MESH_COORDINATE } from "./limits.js";
import { checkMagnitude, CLOSING_GAP, closingGapOf, endPointOf, pointOf } from "./splines.js";

/** A position. Edges that meet hold the very same array. */
export type Vertex = Vector;

/** Its vertices may lie a little off its curve. */
export interface Edge extends TrimmedCurve {
  start: Vertex;
  end: Vertex;
  /** How far the edges that were sewn to it lay from it. */
  gap: number;
  /** Its number in the file, or 0. */
  entity: number;
}

/** One use of an edge by a loop. */
export interface Coedge {
  edge: Edge;
  /** The loop runs from the edge's end to its start. */
  reversed: boolean;
}

export type Loop = readonly Coedge[];

export const startOf = ({ edge, reversed }: Coedge): Vertex => (reversed ? edge.end : edge.start);
export const endOf = ({ edge, reversed }: Coedge): Vertex => (reversed ? edge.start : edge.end);
export const reversedCoedge = ({ edge, reversed }: Coedge): Coedge => ({ edge, reversed: !reversed });

export function reversedLoop(loop: Loop): Coedge[] {
  return loop.map(reversedCoedge).reverse();
}

/** The point at a fraction of a coedge's parameters, counted in its direction. */
export function pointAlong({ edge: { spline }, reversed }: Coedge, fraction: number): number[] {
  const { lo, hi } = spline.shape.net.axes[0];
  return pointOf(spline, lo + (reversed ? 1 - fraction : fraction) * (hi - lo));
}

function edgeOf({ basis, from, to, spline }: TrimmedCurve, start: Vertex, end: Vertex): Edge {
  checkMagnitude(spline.shape.net.magnitude, MAX_MESH_COORDINATE);
  return { basis, from, to, spline, start, end, gap: 0, entity: 0 };
}

/** A coedge along a new edge, with new vertices at the ends of the curve. */
export function coedgeOf(curve: TrimmedCurve): Coedge {
  return { edge: edgeOf(curve, endPointOf(curve.spline, false), endPointOf(curve.spline, true)), reversed: false };
}

export function straightCoedge(start: Vertex, end: Vertex): Coedge {
  return { edge: edgeOf(lineBetween(start, end), start, end), reversed: false };
}

function splineEdge(curve: Curve, start: Vertex, end: Vertex, resolution: number): Edge {
  const whole = wholeSpline(curve);
  const { basis, from: lo, to: hi } = whole;
  const first = endPointOf(curve, false);
  const last = endPointOf(curve, true);
  const near = Math.min(resolution, distance(first, last) / 4);
  if (distance(first, start) <= near && distance(last, end) <= near) return edgeOf(whole, start, end);
  const closingGap = closingGapOf(curve, resolution);
  // One vertex at both ends says that the curve is closed, however wide its gap.
  const closed = start === end || distance(first, last) <= closingGap;
  const from = distance(start, first) <= closingGap ? lo : invertOnBasisCurve(basis, start);
  const to = distance(end, last) <= closingGap ? hi : invertOnBasisCurve(basis, end);
  // A vertex about as near to the curve's ends as to any other point of it lies on its seam.
  const detour = distance(first, start) + distance(last, end) - distance(first, last);
  if (start === end && detour <= 4 * distance(pointOf(curve, from), start)) return edgeOf(whole, start, end);
  if (closed || to - from > 2 * SAME_PARAMETER * (hi - lo)) return edgeOf(trimCurve(basis, from, to), start, end);
  if (from - to > 2 * SAME_PARAMETER * (hi - lo)) return edgeOf(trimCurve(basis, to, from), end, start);
  return straightCoedge(start, end).edge;
}

/**
 * The edge that follows a curve forward from one vertex to another. Where an open spline has them in
 * the other order, so has the edge: its `start` is then not the one given.
 */
export function edgeAlong(basis: BasisCurve, start: Vertex, end: Vertex, resolution: number): Edge {
  if (basis.kind === "line") return edgeOf(lineBetween(start, end), start, end);
  const magnitude = basis.kind === "spline" ? basis.curve.shape.net.magnitude : 0;
  checkMagnitude(Math.max(magnitude, ...start.map(Math.abs), ...end.map(Math.abs)), MAX_MESH_COORDINATE);
  if (basis.kind === "spline") return splineEdge(basis.curve, start, end, resolution);
  const from = invertOnBasisCurve(basis, start);
  // Two coincident vertices bound a whole circle or ellipse.
  const whole = isElliptic(basis) && distance(start, end) <= Math.min(resolution, CLOSING_GAP * basis.a);
  return edgeOf(trimCurve(basis, from, whole ? from : invertOnBasisCurve(basis, end)), start, end);
}

/** The same for a curve that has ends already. The vertices may still cut it shorter. */
export function edgeWithin(curve: TrimmedCurve, start: Vertex, end: Vertex, resolution: number): Edge {
  const edge = edgeAlong(wholeSpline(curve.spline).basis, start, end, resolution);
  const { basis, from, to } = curve;
  if (edge.spline === curve.spline) return { ...edge, basis, from, to };
  if (basis.kind === "spline" || edge.basis.kind === "line") return edge;
  const [first, last] = [false, true].map((isLast) => invertOnBasisCurve(basis, endPointOf(edge.spline, isLast)));
  return edgeOf(trimCurve(basis, first, last), edge.start, edge.end);
}
