// What is no spline, such as an offset or a curve that is given on a surface, becomes cubic pieces
// through four points each, which are halved until they fit.

import { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { Box } from "../math/box.js";
import { distance, type Vector } from "../math/vector.js";
import { chainOver, curveFrom, pointOf, surfaceFrom } from "./splines.js";

export interface Closeness {
  /** As a share of the size. */
  error: number;
  /** Pieces to a span, at which it stops. */
  mostPieces: number;
  /** Told of the points that each try takes. It may throw. */
  spend?: (points: number) => void;
}

/** A crease never fits, so a try of this many points is the last, once its spans are in eighths. */
const MANY_POINTS = 2 ** 16;

/** Each span in so many even steps. */
function divided(breaks: Vector, steps: number): number[] {
  const ts = [breaks[0]];
  for (let k = 1; k < breaks.length; k++)
    for (let left = steps - 1; left >= 0; left--) ts.push(breaks[k] - (left / steps) * (breaks[k] - breaks[k - 1]));
  return ts;
}

/** Turns even samples, each of `width` numbers, into the control points of the cubics through them. */
function throughThirds(values: number[], start: number, count: number, width: number): void {
  for (let first = start; first < start + (count - 1) * width; first += 3 * width) {
    for (let at = first; at < first + width; at++) {
      const b = values[at + width];
      const c = values[at + 2 * width];
      values[at + width] = (18 * b - 9 * c - 5 * values[at] + 2 * values[at + 3 * width]) / 6;
      values[at + 2 * width] = (18 * c - 9 * b - 5 * values[at + 3 * width] + 2 * values[at]) / 6;
    }
  }
}

/** A curve or a surface, by how many lists of `breaks` there are, with the same parameters as `pointAt`. */
export function approximate(
  breaks: readonly Vector[],
  pointAt: (u: number, v: number) => Vector,
  { error, mostPieces, spend }: Closeness,
): { spline: Curve | Surface; fits: boolean } {
  for (let pieces = [1, 1]; ;) {
    const [us, vs = [0]] = breaks.map((spans, axis) => divided(spans, 3 * pieces[axis]));
    spend?.(us.length * vs.length);
    const points: number[] = [];
    for (const u of us) {
      for (const v of vs) points.push(...pointAt(u, v));
      throughThirds(points, points.length - 3 * vs.length, vs.length, 3);
    }
    throughThirds(points, 0, us.length, 3 * vs.length);
    const layouts = breaks.map((spans, axis) => chainOver(divided(spans, pieces[axis]), 3));
    const spline = breaks.length === 1 ? curveFrom(layouts[0], points) : surfaceFrom(layouts[0], layouts[1], points);
    // Along a pole the size is only rounding.
    const limit = error * new Box().add(points).diagonal + 1e-13 * spline.shape.net.magnitude;
    const between = (own: number[]): number[] =>
      own.length > 1 ? own.slice(1).map((t, k) => t / 2 + own[k] / 2) : own;
    const isNear = (u: number, v: number): boolean =>
      distance(spline instanceof Curve ? pointOf(spline, u) : spline.point(u, v), pointAt(u, v)) <= limit;
    const areNear = (alongU: number[], alongV: number[]): boolean =>
      alongU.every((u) => alongV.every((v) => isNear(u, v)));
    const fits = areNear(between(us), between(vs));
    if (fits || Math.max(...pieces) >= mostPieces || (us.length * vs.length > MANY_POINTS && Math.max(...pieces) >= 8))
      return { spline, fits };
    // An axis that fits on the other's samples needs no more pieces, unless both do.
    const suffices = [areNear(between(us), vs), areNear(us, between(vs))];
    pieces = pieces.map((count, axis) => (suffices[axis] && !suffices[1 - axis] ? count : 2 * count));
  }
}
