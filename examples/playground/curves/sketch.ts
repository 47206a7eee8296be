// What the user has drawn, and the curve that it stands for.

import { bezier, catmullRom, Curve, hermite, insertKnot, interpolate } from "knotwork";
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

export const tipOf = ({ point, arm }: Key): Point => [point[0] + arm[0], point[1] + arm[1]];

/** The distinct knots of the domain, with how often each is repeated. */
export function knotsOf({ knots, domain: [lo, hi] }: Curve): { u: number; times: number }[] {
  return [...new Set(knots)]
    .filter((u) => u >= lo && u <= hi)
    .map((u) => ({ u, times: knots.filter((knot) => knot === u).length }));
}

/** The knots inside the domain, by their index. */
export function innerKnots({ knots, degree, periodic }: Curve): number[] {
  const skipped = periodic ? 1 : degree + 1;
  return [...knots.keys()].slice(skipped, -skipped);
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

/** Of these indices of knots, the one nearest to where a control point acts most. */
function nearestTo(point: number, indices: number[], { degree, periodic }: Curve): number | undefined {
  const middle = point + (periodic ? -degree : degree) / 2;
  return indices.toSorted((a, b) => Math.abs(a - middle) - Math.abs(b - middle)).at(0);
}

/** Knots that the user has set all stay, and the new point's own knot halves a span beside it. */
export function withPoint(sketch: Sketch, index: number, point: Point): Partial<Sketch> {
  const before = index > 0 ? sketch.keys[index - 1].point : undefined;
  const keys = sketch.keys.toSpliced(index, 0, keyAt(point, before, sketch.keys.at(index)?.point));
  if (!sketch.knots) return { keys };
  const curve = toCurve({ ...sketch, kind: "b-spline" });
  const { knots, degree, domain } = curve;
  const spans = [...knots.keys()].filter(
    (k) => knots[k] >= domain[0] && knots[k] < knots[k + 1] && knots[k] < domain[1],
  );
  const k = nearestTo(index, spans, curve) ?? 0;
  return { keys, degree, knots: knots.toSpliced(k + 1, 0, (knots[k] + knots[k + 1]) / 2) };
}

/** Of the knots that the user has set, only one beside the point goes. */
export function withoutPoint(sketch: Sketch, index: number): Partial<Sketch> {
  const keys = sketch.keys.toSpliced(index, 1);
  if (!sketch.knots) return { keys };
  const curve = toCurve({ ...sketch, kind: "b-spline" });
  const k = nearestTo(index + 0.5, innerKnots(curve), curve);
  return { keys, knots: k === undefined ? undefined : curve.knots.toSpliced(k, 1) };
}

/** The same curve with one more knot, and so one more point. */
export function withKnot(curve: Curve, u: number): Partial<Sketch> {
  const { points, weights, knots, degree } = insertKnot(curve, u);
  const keys = points.map((point, i) => ({ ...keyAt(point, points[i - 1], points[i + 1]), weight: weights?.[i] ?? 1 }));
  return { keys, knots, degree };
}

/** The index at which a new point lengthens the control polygon least. */
export function bestPlace({ keys }: Sketch, [x, y]: Point): number {
  const from = (i: number, to: Point = [x, y]): number =>
    Math.hypot(keys[i].point[0] - to[0], keys[i].point[1] - to[1]);
  const inner = keys.slice(1).map(({ point }, i) => from(i) + from(i + 1) - from(i, point));
  const detours = [from(0), ...inner, from(keys.length - 1)];
  return detours.indexOf(Math.min(...detours));
}
