// What the user has drawn, and the curve that it stands for.

import { bezier, catmullRom, Curve, hermite, interpolate } from "knotwork";
import type { Point } from "../plot.js";

export type Kind = "bezier" | "b-spline" | "nurbs" | "hermite" | "catmull-rom" | "interpolating";

export interface Key {
  point: Point;
  weight: number;
  /** For a Hermite spline, from the point to its handle. */
  arm: Point;
}

export interface Sketch {
  kind: Kind;
  keys: readonly Key[];
  degree: number;
  alpha: number;
  closed: boolean;
  /** Uniform until the user sets them. */
  knots?: readonly number[];
}

export const hasWeights = ({ kind }: Sketch): boolean => kind === "bezier" || kind === "nurbs";
export const hasKnots = ({ kind }: Sketch): boolean => kind === "b-spline" || kind === "nurbs";
export const hasDegree = (sketch: Sketch): boolean => hasKnots(sketch) || sketch.kind === "interpolating";
/** The other kinds pass through the keys, and derive their control points. */
export const keysAreControlPoints = (sketch: Sketch): boolean => hasKnots(sketch) || sketch.kind === "bezier";

export function toCurve(sketch: Sketch): Curve {
  const { kind, keys, alpha, knots, closed: periodic } = sketch;
  if (keys.length < 2) throw new RangeError("A curve needs at least two points.");
  const points = keys.map(({ point }) => point);
  const weights = hasWeights(sketch) ? keys.map(({ weight }) => weight) : undefined;
  const degree = Math.min(sketch.degree, keys.length - 1);
  if (kind === "bezier") return bezier(points, { weights });
  if (kind === "catmull-rom") return catmullRom(points, { alpha, periodic });
  if (kind === "interpolating") return interpolate(points, { degree, periodic });
  if (kind !== "hermite") return new Curve({ points, weights, degree, knots, periodic });
  // A third of a segment's time along the tangent is the Bézier handle that drawing programs show.
  const rate = 3 * (periodic ? keys.length : keys.length - 1);
  return hermite(points, { tangents: keys.map(({ arm }) => arm.map((x) => rate * x)), periodic });
}

/** Its arm lies along the line between its neighbours. */
function keyAt(point: Point, before: Point | undefined, after: Point | undefined): Key {
  return { point, weight: 1, arm: point.map((x, c) => ((after?.[c] ?? x) - (before?.[c] ?? x)) / 5) };
}

export function firstSketch(): Sketch {
  const points = [
    [0.9, 1.2],
    [1.5, 5],
    [4.2, 5.4],
    [4.6, 0.8],
    [7.8, 0.7],
    [7.4, 5.2],
    [10.4, 5.3],
    [11.1, 1.6],
  ];
  const keys = points.map((point, i) => keyAt(point, points[i - 1], points[i + 1]));
  return { kind: "nurbs", keys, degree: 3, alpha: 0.5, closed: false };
}

/** Knots that were set for another number of points no longer fit. */
export function withPoint({ keys }: Sketch, index: number, point: Point): Partial<Sketch> {
  const before = index > 0 ? keys[index - 1].point : undefined;
  return { keys: keys.toSpliced(index, 0, keyAt(point, before, keys.at(index)?.point)), knots: undefined };
}

export function withoutPoint({ keys }: Sketch, index: number): Partial<Sketch> {
  return { keys: keys.toSpliced(index, 1), knots: undefined };
}

/** The index at which a new point lengthens the control polygon least. */
export function bestPlace({ keys }: Sketch, [x, y]: Point): number {
  const from = (i: number, to: Point = [x, y]): number =>
    Math.hypot(keys[i].point[0] - to[0], keys[i].point[1] - to[1]);
  const inner = keys.slice(1).map(({ point }, i) => from(i) + from(i + 1) - from(i, point));
  const detours = [from(0), ...inner, from(keys.length - 1)];
  return detours.indexOf(Math.min(...detours));
}
