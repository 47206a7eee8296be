// What is no spline, such as an offset or a pcurve, is approximated by cubic Bézier pieces. Each
// interpolates four evenly spaced points, and is halved until it is near enough between them.

import { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { distance, type Vector } from "../math/vector.js";
import type { Spend } from "./limits.js";
import { chainOver, curveFrom, pointOf, sampleParameters, sizeOf, surfaceFrom } from "./splines.js";

interface Accuracy {
  /** As a fraction of the result's size; or else a test of a point of the result against the true one. */
  error: number | ((point: Vector, exact: Vector) => boolean);
  /** Pieces to a span, at which it stops. */
  mostPieces: number;
  /** Told of the points that each try takes. It may throw. */
  spend?: Spend;
}

/** A crease never fits, so a try of this many points is the last, once its spans may be in eighths. */
const MANY_POINTS = 2 ** 16;

/** The breaks, and the thirds of the way between them. */
function thirdsOf(breaks: Vector): number[] {
  const ts = [breaks[0]];
  for (let k = 1; k < breaks.length; k++)
    for (let left = 2; left >= 0; left--) ts.push(breaks[k] - (left / 3) * (breaks[k] - breaks[k - 1]));
  return ts;
}

/** Turns the samples at thirds, each of `width` numbers, into the control points of the cubics through them. */
function interpolateThirds(values: number[], start: number, count: number, width: number): void {
  for (let first = start; first < start + (count - 1) * width; first += 3 * width) {
    for (let at = first; at < first + width; at++) {
      const b = values[at + width];
      const c = values[at + 2 * width];
      values[at + width] = (18 * b - 9 * c - 5 * values[at] + 2 * values[at + 3 * width]) / 6;
      values[at + 2 * width] = (18 * c - 9 * b - 5 * values[at + 3 * width] + 2 * values[at]) / 6;
    }
  }
}

/** For each axis, the pieces that must be halved. A piece is tested halfway between each two of its samples. */
function piecesThatMiss(us: Vector, vs: Vector, isNear: (u: number, v: number) => boolean): Set<number>[] {
  const missing = [new Set<number>(), new Set<number>()];
  for (let i = 0; i + 1 < us.length; i++) {
    for (let j = 0; j === 0 || j + 1 < vs.length; j++) {
      const [u, v] = [us[i] / 2 + us[i + 1] / 2, vs[j] / 2 + (vs.at(j + 1) ?? 0) / 2];
      if (isNear(u, v)) continue;
      // An axis that fits along a row of samples needs no more pieces, unless both do.
      const [fitsU, fitsV] = vs.length > 1 ? [isNear(u, vs[j]), isNear(us[i], v)] : [false, true];
      if (!fitsU || fitsV) missing[0].add(Math.floor(i / 3));
      if (!fitsV || fitsU) missing[1].add(Math.floor(j / 3));
    }
  }
  return missing;
}

/** A curve or a surface, by how many lists of `breaks` there are, with the same parameters as `pointAt`. */
export function approximate(
  breaks: readonly Vector[],
  pointAt: (u: number, v: number) => Vector,
  { error, mostPieces, spend }: Accuracy,
): { spline: Curve | Surface; fits: boolean } {
  for (let pieces = 1; ; pieces *= 2) {
    const [us, vs = [0]] = breaks.map(thirdsOf);
    spend?.(us.length * vs.length);
    const points: number[] = [];
    for (const u of us) {
      for (const v of vs) points.push(...pointAt(u, v));
      interpolateThirds(points, points.length - 3 * vs.length, vs.length, 3);
    }
    interpolateThirds(points, 0, us.length, 3 * vs.length);
    const layouts = breaks.map((ends) => chainOver(ends, 3));
    const spline = breaks.length === 1 ? curveFrom(layouts[0], points) : surfaceFrom(layouts[0], layouts[1], points);
    // A curve along a pole has no size but rounding.
    const limit = typeof error === "number" ? error * sizeOf(spline) + 1e-13 * spline.shape.net.magnitude : NaN;
    const missing = piecesThatMiss(us, vs, (u, v) => {
      const [point, exact] = [spline instanceof Curve ? pointOf(spline, u) : spline.point(u, v), pointAt(u, v)];
      return typeof error === "number" ? distance(point, exact) <= limit : error(point, exact);
    });
    const fits = missing[0].size + missing[1].size === 0;
    if (fits || pieces >= mostPieces || (us.length * vs.length > MANY_POINTS && pieces >= 8)) return { spline, fits };
    breaks = breaks.map((ends, axis) =>
      ends.flatMap((t, k) => (missing[axis].has(k) ? [t, t / 2 + ends[k + 1] / 2] : t)),
    );
  }
}

/** The curve in space that a pcurve stands for, with the same parameter. `surfaceAt` takes a (u, v) into space. */
export function curveOnSurface(
  pcurve: Curve,
  surfaceAt: (u: number, v: number) => Vector,
  spend: Spend,
  breaks: Vector = sampleParameters(pcurve, 1),
): Curve {
  const pointAt = (t: number): Vector => {
    const [u, v] = pointOf(pcurve, t);
    return surfaceAt(u, v);
  };
  return approximate([breaks], pointAt, { error: 1e-6, mostPieces: 256 / (breaks.length - 1), spend }).spline as Curve;
}
