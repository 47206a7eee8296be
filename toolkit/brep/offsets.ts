// Offset curves and surfaces. Those of lines, circles and elementary surfaces are of the same kind again.
// Any other is no spline, and is approximated under the parameters of its basis.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { reverse } from "../edit/reparameterise.js";
import { transform } from "../edit/transform.js";
import { normalised, pointIn } from "../math/frame.js";
import { translation } from "../math/matrix.js";
import { cross, dot, minus, norm3, plus, plusTimes, times, unit, type Vector } from "../math/vector.js";
import { breakpoints } from "../spline/knot-vector.js";
import { approximate } from "./approximate.js";
import {
  curveBetween,
  isElliptic,
  pointOnBasisCurve,
  wholeSpline,
  type BasisCurve,
  type Conic,
  type Line,
  type TrimmedCurve,
} from "./basis-curve.js";
import { isElementary, type ElementarySurface, type GivenSurface } from "./basis-surface.js";
import type { Spend } from "./limits.js";
import { endPointOf } from "./splines.js";

function fitted(breaks: Vector[], pointAt: (u: number, v: number) => Vector, spend: Spend): Curve | Surface {
  const accuracy = { error: 1e-5, mostPieces: 256, spend: (points: number) => void spend(4 * points) };
  const { spline, fits } = approximate(breaks, pointAt, accuracy);
  if (fits) return spline;
  const what = breaks.length > 1 ? "surface with creases" : "curve with corners";
  throw new RangeError(`an offset ${what} is not supported`);
}

/** Any smooth curve, from the first of `breaks` to the last, moved along `normal` × its tangent: to its left, seen against that normal. */
function offsetAlong(
  basis: { point(t: number): Vector; derivative(t: number): Vector },
  breaks: Vector,
  normal: Vector,
  distance: number,
  spend: Spend,
): Curve {
  const pointAt = (t: number): Vector => plusTimes(basis.point(t), unit(cross(normal, basis.derivative(t))), distance);
  return fitted([breaks], pointAt, spend) as Curve;
}

/** The same for a spline, or for a `range` of it. */
export function offsetSpline(basis: Curve, normal: Vector, distance: number, spend: Spend, range?: Vector): Curve {
  const [from, to] = range ?? basis.domain;
  const inner = Array.from(breakpoints(basis.shape.net.axes[0])).filter((knot) => knot > from && knot < to);
  return offsetAlong(basis, [from, ...inner, to], normal, distance, spend);
}

/** The offset of a line, or of a circle within its plane. */
export function exactOffset(basis: BasisCurve, normal: Vector, distance: number): Line | Conic | undefined {
  if (basis.kind === "line")
    return { ...basis, origin: plusTimes(basis.origin, normalised(cross(normal, basis.direction)), distance) };
  if (basis.kind !== "circle" || norm3(cross(normal, basis.frame.z)) > 1e-12) return undefined;
  const radius = basis.a - Math.sign(dot(normal, basis.frame.z)) * distance;
  return { ...basis, a: radius, b: radius };
}

/** Under the conic's own parameter. `from` is less than `to`. */
function offsetConic(conic: Conic, from: number, to: number, normal: Vector, distance: number, spend: Spend): Curve {
  const derivative = (t: number): Vector => {
    const open = conic.kind === "parabola" ? [2 * t, 1] : [Math.sinh(t), Math.cosh(t)];
    const [x, y] = isElliptic(conic) ? [-Math.sin(t), Math.cos(t)] : open;
    return pointIn({ ...conic.frame, origin: [0, 0, 0] }, conic.a * x, conic.b * y, 0);
  };
  const breaks = [0, 1, 2, 3, 4, 5, 6, 7, 8].map((k) => from + (k / 8) * (to - from));
  return offsetAlong({ point: (t) => pointOnBasisCurve(conic, t), derivative }, breaks, normal, distance, spend);
}

/** The curve moved along the unit vector `normal` × its tangent. */
export function offsetCurve(curve: TrimmedCurve, normal: Vector, distance: number, spend: Spend): TrimmedCurve {
  const { basis, from, to, spline } = curve;
  if (basis.kind === "spline") return wholeSpline(offsetSpline(spline, normal, distance, spend));
  const side = times(normal, to < from ? -1 : 1);
  const exact = exactOffset(basis, side, distance);
  if (exact) return curveBetween(exact, from, to);
  const forward = offsetConic(basis as Conic, Math.min(from, to), Math.max(from, to), side, distance, spend);
  return wholeSpline(to < from ? reverse(forward) : forward);
}

/** A spline moved along its normal. */
export function offsetSplineSurface(basis: Surface, distance: number, spend: Spend): Surface {
  const breaks = basis.shape.net.axes.map((axis) => Array.from(breakpoints(axis)));
  return fitted(breaks, (u, v) => plusTimes(basis.point(u, v), basis.normal(u, v), distance), spend) as Surface;
}

function offsetElementary(basis: ElementarySurface, distance: number): ElementarySurface {
  const { frame } = basis;
  if (basis.kind === "plane") return { kind: "plane", frame: { ...frame, origin: pointIn(frame, 0, 0, distance) } };
  if ("minor" in basis) {
    if (!(basis.minor + distance > 0)) throw new RangeError("its offset leaves it no radius");
    return { ...basis, minor: basis.minor + distance };
  }
  const outward = distance / Math.hypot(1, basis.slope);
  if (basis.slope === 0 && !(basis.radius + outward > 0)) throw new RangeError("its offset leaves it no radius");
  const origin = pointIn(frame, 0, 0, -outward * basis.slope);
  return { ...basis, frame: { ...frame, origin }, radius: basis.radius + outward };
}

/** A line that is turned about an axis in its plane makes a cone, whose offset is made by the line's offset. */
function offsetRevolvedLine({ basis, profile }: GivenSurface, distance: number): Partial<GivenSurface> | undefined {
  if (basis.kind !== "revolution" || basis.curve.kind !== "line") return undefined;
  const { frame, curve: line } = basis;
  const ends = profile
    ? [endPointOf(profile, false), endPointOf(profile, true)]
    : [line.origin, pointOnBasisCurve(line, 1)];
  const [first, second] = ends.map((point) => cross(frame.z, minus(point, frame.origin)));
  const turn = norm3(first) > 1e-6 * norm3(second) ? first : second;
  if (Math.abs(dot(turn, line.direction)) > 1e-9 * norm3(turn) * norm3(line.direction)) return undefined;
  const step = times(normalised(cross(turn, line.direction)), distance);
  return {
    basis: { ...basis, curve: { ...line, origin: plus(line.origin, step) } },
    profile: profile && transform(profile, translation(step[0], step[1], step[2])),
  };
}

/**
 * The surface moved along the normal of its basis, under the same parameters. A swept one has no bounds yet, so it is
 * approximated only once a face says which part is meant.
 */
export function offsetSurface<Given extends GivenSurface>(given: Given, distance: number, spend: Spend): Given {
  const { basis } = given;
  if (isElementary(basis)) return { ...given, basis: offsetElementary(basis, distance) };
  if (basis.kind === "offset") return { ...given, basis: { ...basis, distance: basis.distance + distance } };
  if (basis.kind === "spline")
    return { ...given, basis: { kind: "spline", surface: offsetSplineSurface(basis.surface, distance, spend) } };
  return { ...given, ...(offsetRevolvedLine(given, distance) ?? { basis: { kind: "offset", basis, distance } }) };
}
