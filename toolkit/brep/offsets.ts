// Offset curves and surfaces. In general they are no splines, so they are approximated, under the parameters of their basis.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { Spend } from "../formats/read/work-limit.js";
import { pointIn } from "../math/frame.js";
import { cross, minus, plusTimes, unit, type Vector } from "../math/vector.js";
import { breakpoints } from "../spline/knot-vector.js";
import { approximate } from "./approximate.js";
import type { BasisSurface } from "./fit-surface.js";

/** The step of a central difference, in parameters that are lengths or angles. */
const STEP = 1e-5;

function fitted(breaks: Vector[], pointAt: (u: number, v: number) => Vector, spend: Spend): Curve | Surface {
  const { spline, fits } = approximate(breaks, pointAt, {
    error: 1e-5,
    mostPieces: 256,
    spend: (points) => void spend(4 * points),
  });
  if (fits) return spline;
  throw new RangeError(
    `an offset ${breaks.length > 1 ? "surface with creases" : "curve with corners"} is not supported`,
  );
}

/** Any smooth curve, from the first of `breaks` to the last, moved along `normal` × its tangent: to its left, seen against that normal. */
export function offsetAlong(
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
export function offsetCurve(
  basis: Curve,
  normal: Vector,
  distance: number,
  spend: Spend,
  range: Vector = basis.domain,
): Curve {
  const [from, to] = range;
  const inner = Array.from(breakpoints(basis.shape.net.axes[0])).filter((knot) => knot > from && knot < to);
  return offsetAlong(basis, [from, ...inner, to], normal, distance, spend);
}

/** A surface moved along its normal. */
export function offsetSurface(basis: Surface, distance: number, spend: Spend): Surface {
  const breaks = basis.shape.net.axes.map((axis) => Array.from(breakpoints(axis)));
  return fitted(breaks, (u, v) => plusTimes(basis.point(u, v), basis.normal(u, v), distance), spend) as Surface;
}

/** A carrier moved along its normal, under the same parameters. A swept one has no bounds yet, and is left for later. */
export function offsetBasisSurface(carrier: BasisSurface, distance: number, spend: Spend): BasisSurface | undefined {
  if (carrier.kind === "spline") return { kind: "spline", surface: offsetSurface(carrier.surface, distance, spend) };
  if (carrier.kind === "extrusion" || carrier.kind === "revolution") return undefined;
  const { frame } = carrier;
  if (carrier.kind === "plane") return { kind: "plane", frame: { ...frame, origin: pointIn(frame, 0, 0, distance) } };
  if (carrier.kind === "torus") {
    if (!(carrier.minor + distance > 0)) throw new RangeError("its offset leaves it no radius");
    return { ...carrier, minor: carrier.minor + distance };
  }
  const outward = distance / Math.hypot(1, carrier.slope);
  if (carrier.slope === 0 && !(carrier.radius + outward > 0)) throw new RangeError("its offset leaves it no radius");
  const origin = pointIn(frame, 0, 0, -outward * carrier.slope);
  return { ...carrier, frame: { ...frame, origin }, radius: carrier.radius + outward };
}

/** A point of any surface, moved along the product of its tangents. */
export function offsetPoint(pointAt: (uv: Vector) => Vector, [u, v]: Vector, distance: number): number[] {
  const alongU = minus(pointAt([u + STEP, v]), pointAt([u - STEP, v]));
  const alongV = minus(pointAt([u, v + STEP]), pointAt([u, v - STEP]));
  return plusTimes(pointAt([u, v]), unit(cross(alongU, alongV)), distance);
}
