// The curve that an edge lies on, as CAD files define it: a line or a conic has no ends. A basis curve
// can be evaluated, can invert a point, and gives any part of itself as an exact spline.

import type { Curve } from "../../bindings/spline/curve.js";
import { onUnitCircle, unitArc } from "../construct/conics.js";
import { join } from "../edit/join.js";
import { subrange } from "../edit/knots.js";
import { reverse } from "../edit/reparameterise.js";
import { coordinatesIn, pointIn, type Frame } from "../math/frame.js";
import { distance, dot, minus, plusTimes, type Vector } from "../math/vector.js";
import { withinTurn } from "./angles.js";
import { invertOnSpline } from "./curve-inversion.js";
import { chainLayout, curveFrom, endPointOf, pointOf, segment, TURN } from "./splines.js";

/** origin + t direction. */
export interface Line {
  kind: "line";
  origin: Vector;
  direction: Vector;
}

/** In its frame, a circle or an ellipse is (a cos t, b sin t), a hyperbola (a cosh t, b sinh t), and a parabola (a t², b t). */
export interface Conic {
  kind: "circle" | "ellipse" | "hyperbola" | "parabola";
  frame: Frame;
  a: number;
  b: number;
}

export type BasisCurve = Line | Conic | { kind: "spline"; curve: Curve };

/** A bounded part of a basis curve. `spline` runs from the basis's point at `from` to that at `to`, which may be the lesser. */
export interface TrimmedCurve {
  basis: BasisCurve;
  from: number;
  to: number;
  /** The same points exactly, but for a conic not under the same parameters. */
  spline: Curve;
}

/** Parameters closer than this fraction of a domain are the same. */
export const SAME_PARAMETER = 1e-9;

/** Whether its parameter is an angle, with the period 2π. */
export function isElliptic(basis: BasisCurve): basis is Conic & { kind: "circle" | "ellipse" } {
  return basis.kind === "circle" || basis.kind === "ellipse";
}

export function pointOnBasisCurve(basis: BasisCurve, t: number): number[] {
  if (basis.kind === "line") return plusTimes(basis.origin, basis.direction, t);
  if (basis.kind === "spline") return pointOf(basis.curve, t);
  if (basis.kind === "parabola") return pointIn(basis.frame, basis.a * (t * t), basis.b * t, 0);
  const [x, y] = basis.kind === "hyperbola" ? [Math.cosh(t), Math.sinh(t)] : onUnitCircle(t);
  return pointIn(basis.frame, basis.a * x, basis.b * y, 0);
}

/** Point inversion: the parameter of a point that lies on the curve, or near it. */
export function invertOnBasisCurve(basis: BasisCurve, point: Vector): number {
  if (basis.kind === "line")
    return dot(minus(point, basis.origin), basis.direction) / dot(basis.direction, basis.direction);
  if (basis.kind === "spline") return invertOnSpline(basis.curve, point);
  const local = coordinatesIn(basis.frame, point);
  const y = local[1] / basis.b;
  return basis.kind === "parabola" ? y : basis.kind === "hyperbola" ? Math.asinh(y) : Math.atan2(y, local[0] / basis.a);
}

/** The control points of the arc of a circle or an ellipse that starts at the angle `from`. `sweep` may be negative. */
export function arcNet({ frame, a, b }: Conic, from: number, sweep: number): { points: number[]; weights: number[] } {
  const points: number[] = [];
  const weights: number[] = [];
  for (const link of unitArc(from, sweep)) {
    const point = pointIn(frame, a * link[0], b * link[1], 0);
    points.push(point[0], point[1], point[2]);
    weights.push(link[2]);
  }
  return { points, weights };
}

export function arcOf(conic: Conic, from: number, sweep: number): Curve {
  const { points, weights } = arcNet(conic, from, sweep);
  return curveFrom(chainLayout(2, weights.length >> 1), points, weights);
}

/** One curve from several that follow each other, whatever the gaps. */
export function joined(curves: readonly Curve[]): Curve {
  return curves.length === 1 ? curves[0] : join(curves, { tolerance: Number.MAX_VALUE, closed: false });
}

/** The pieces of a composite curve as one spline, unless they leave a wider gap than `gap`. */
export function joinedIfWhole(pieces: Curve[], gap: number): Curve[] {
  const meets = (piece: Curve, k: number): boolean =>
    distance(endPointOf(pieces[k], true), endPointOf(piece, false)) <= gap;
  return pieces.length > 1 && pieces.slice(1).every(meets) ? [joined(pieces)] : pieces;
}

/** A spline as its own basis. */
export function wholeSpline(spline: Curve): TrimmedCurve {
  const { lo, hi } = spline.shape.net.axes[0];
  return { basis: { kind: "spline", curve: spline }, from: lo, to: hi, spline };
}

export function lineBetween(start: Vector, end: Vector): TrimmedCurve {
  const basis: Line = { kind: "line", origin: start, direction: minus(end, start) };
  return { basis, from: 0, to: 1, spline: segment(start, end) };
}

export function reversedCurve({ basis, from, to, spline }: TrimmedCurve): TrimmedCurve {
  return { basis, from: to, to: from, spline: reverse(spline) };
}

/** The part of a line or a conic between two parameters, which are taken as they are. */
export function curveBetween(basis: Line | Conic, from: number, to: number): TrimmedCurve {
  if (isElliptic(basis)) return { basis, from, to, spline: arcOf(basis, from, to - from) };
  const [start, end] = [pointOnBasisCurve(basis, from), pointOnBasisCurve(basis, to)];
  if (basis.kind === "line") return { basis, from, to, spline: segment(start, end) };
  // One Bézier, whose middle control point is where the tangents at its ends meet.
  const middle = from / 2 + to / 2;
  const weight = Math.cosh(to - middle);
  const isParabola = basis.kind === "parabola";
  const [x, y] = isParabola ? [from * to, middle] : [Math.cosh(middle) / weight, Math.sinh(middle) / weight];
  const points = [...start, ...pointIn(basis.frame, basis.a * x, basis.b * y, 0), ...end];
  return { basis, from, to, spline: curveFrom(chainLayout(2, 1), points, isParabola ? undefined : [1, weight, 1]) };
}

function subrangeAcrossSeam(curve: Curve, from: number, to: number): Curve {
  const { lo, hi } = curve.shape.net.axes[0];
  const slack = SAME_PARAMETER * (hi - lo);
  const [start, end] = [from, to].map((t) => (t < lo + slack ? lo : t > hi - slack ? hi : t));
  const part = (a: number, b: number): Curve[] =>
    a >= b ? [] : a === lo && b === hi ? [curve] : [subrange(curve, a, b)];
  const parts = start < end ? part(start, end) : [...part(start, hi), ...part(lo, end)];
  return parts.length === 0 ? curve : joined(parts);
}

/** The part from one parameter forward to another. On a closed curve, a `to` that is not greater lies past the seam. */
export function trimCurve(basis: BasisCurve, from: number, to: number): TrimmedCurve {
  if (basis.kind === "spline") return wholeSpline(subrangeAcrossSeam(basis.curve, from, to));
  if (!isElliptic(basis)) return curveBetween(basis, from, to);
  const angle = withinTurn(to - from);
  const sweep = angle < SAME_PARAMETER ? TURN : angle;
  return { basis, from, to: from + sweep, spline: arcOf(basis, from, sweep) };
}
