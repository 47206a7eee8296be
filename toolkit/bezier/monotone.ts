// A piece of a curve, cut into monotone arcs: parts along which no coordinate turns back.
//
// Such an arc lies in the box of its two ends, and takes each value of a coordinate once at most. So its ends tell
// whether it reaches a value, and they bracket the search for where.

import type { Bounds } from "../math/box.js";
import { RootSearch } from "../math/roots.js";
import type { Vector } from "../math/vector.js";
import { coefficientsOf, derivative, product, scaled, sum } from "./bernstein.js";
import { curveDerivatives } from "./derivatives.js";
import type { Piece } from "./pieces.js";
import { alternatingSigns, signChanges } from "./roots.js";

/**
 * The part of a piece from `t0` to `t1`, where the piece runs from 0 to 1. It has one or two coordinates, and
 * positive weights.
 */
export interface MonotoneArc {
  readonly piece: Piece;
  readonly t0: number;
  readonly t1: number;
  /** The points at its ends. Arcs that follow each other agree on them to the bit, so that no line slips between two. */
  readonly from: Vector;
  readonly to: Vector;
}

/** After a step of Newton's method this short, the error is its square, which is rounding. */
const LAST_STEP = 1e-9;

const search = /* @__PURE__ */ new RootSearch();
const derivatives = /* @__PURE__ */ new Float64Array(9);

export const lowEnd = ({ from, to }: MonotoneArc, axis: number): number => Math.min(from[axis], to[axis]);
export const highEnd = ({ from, to }: MonotoneArc, axis: number): number => Math.max(from[axis], to[axis]);

/** The box of an arc in the plane. */
export function boundsOfArc(arc: MonotoneArc): Bounds {
  return { min: [lowEnd(arc, 0), lowEnd(arc, 1)], max: [highEnd(arc, 0), highEnd(arc, 1)] };
}

/** The Cartesian point at t of a piece with one or two coordinates. */
export function pointAt({ points, form }: Piece, t: number): number[] {
  curveDerivatives(points, form.width, t, derivatives);
  return form.width === 2 ? [derivatives[0]] : [derivatives[0], derivatives[1]];
}

/** The parameters at which a coordinate x / w turns back: where x' w - x w' changes sign. */
function turningPoints({ points, form: { width } }: Piece, axis: number, noise: number): number[] {
  const [xs, weights, steps]: number[][] = [[], [], []];
  // About the first point and weight, so that a small piece keeps its digits.
  const origin = points[axis] / points[width - 1];
  for (let at = 0, before = origin; at < points.length; at += width) {
    const value = points[at + axis] / points[at + width - 1];
    const weight = points[at + width - 1] / points[width - 1];
    xs.push((value - origin) * weight);
    weights.push(weight);
    steps.push(value - before);
    before = value;
  }
  // A piece turns no more often than its control polygon does.
  if (alternatingSigns(steps, noise).length < 2) return [];
  const [x, w] = [scaled(xs), scaled(weights)];
  const slope = coefficientsOf(sum(product(derivative(x, 1), w), product(x, derivative(w, 1)), -1));
  return signChanges(slope, Math.max(noise, 16 * Number.EPSILON * Math.max(...slope.map(Math.abs))));
}

/** In order. A coordinate that changes by no more than `noise` between control points counts as level there. */
export function monotoneArcs(piece: Piece, noise = 0): MonotoneArc[] {
  const ends = [1];
  for (let axis = 0; axis < piece.form.width - 1; axis++) ends.push(...turningPoints(piece, axis, noise));
  const arcs: MonotoneArc[] = [];
  let t0 = 0;
  let from = pointAt(piece, 0);
  for (const t1 of ends.sort((a, b) => a - b)) {
    if (t1 === t0) continue;
    const to = pointAt(piece, t1);
    arcs.push({ piece, t0, t1, from, to });
    t0 = t1;
    from = to;
  }
  return arcs;
}

/** The t at which a coordinate has this value; or the nearer end, if the arc does not reach it. */
export function parameterWhere({ piece, t0, t1, from, to }: MonotoneArc, axis: number, value: number): number {
  const atStart = from[axis] - value;
  const atEnd = to[axis] - value;
  if (atStart === 0 || atEnd === 0 || atStart < 0 === atEnd < 0) return Math.abs(atStart) <= Math.abs(atEnd) ? t0 : t1;
  const { width } = piece.form;
  const noise = (Number.EPSILON * (Math.abs(from[axis]) + Math.abs(to[axis]))) / 2;
  search.begin(t0, t1, atStart, atEnd, noise, LAST_STEP * (t1 - t0));
  do curveDerivatives(piece.points, width, search.x, derivatives);
  while (search.step(derivatives[axis] - value, derivatives[width + axis]));
  return search.x;
}
