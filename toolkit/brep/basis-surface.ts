// The surface that a face lies on, as CAD files define it: a plane or a cylinder has no border. A basis
// surface can be evaluated, and gives any part of itself as an exact spline. The elementary ones also
// invert a point in closed form.
//
// Parameters are lengths and radians:
// - a plane has its frame's x and y;
// - a cylinder or a cone has the angle about the frame's z, and the height along it;
// - a sphere or a torus has the angle about z, and the angle about the tube from the outer equator;
// - an extrusion has its curve's parameter, and the multiple of its direction;
// - a revolution has the angle about z, and its curve's parameter.

import type { Axis } from "../../bindings/backend/axis.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { subrange } from "../edit/knots.js";
import { coordinatesIn, pointIn, type Frame } from "../math/frame.js";
import { cross, minus, plusTimes, unit, type Vector } from "../math/vector.js";
import { angleRangeBetween } from "./angles.js";
import { pointOnBasisCurve, trimCurve, type BasisCurve } from "./basis-curve.js";
import { TURN } from "./splines.js";
import { extruded, frustum, rectangleIn, revolved, torusPatch } from "./sweeps.js";

/** Its normal is the frame's z. */
interface Plane {
  kind: "plane";
  frame: Frame;
}

/** At the height z its radius is `radius + slope * z`, so a cylinder's slope is 0. Its normal points away from the axis. */
export interface Cone {
  kind: "cylinder" | "cone";
  frame: Frame;
  radius: number;
  slope: number;
}

/**
 * A sphere's major radius is 0. The normal points out of the tube. A tube that crosses the axis makes two sheets, and a
 * face lies on the nearer. The inner sheet's normal points inward, or outward if `major` is negative.
 */
export interface Torus {
  kind: "sphere" | "torus";
  frame: Frame;
  major: number;
  minor: number;
}

export type ElementarySurface = Plane | Cone | Torus;

/** Its normal is its curve's tangent × `direction`. */
export interface Extrusion {
  kind: "extrusion";
  curve: BasisCurve;
  direction: Vector;
}

/** Its normal is the way that it turns about the frame's z × its curve's tangent. */
export interface Revolution {
  kind: "revolution";
  curve: BasisCurve;
  frame: Frame;
}

/** Any part of one of these is exactly a spline. */
export type ExactSurface = ElementarySurface | Extrusion | Revolution | { kind: "spline"; surface: Surface };

/** The offset of a swept surface is no spline, and is approximated (offsets.ts). */
export type BasisSurface = ExactSurface | { kind: "offset"; basis: Extrusion | Revolution; distance: number };

/** A face's surface as a file gives it. */
export interface GivenSurface {
  basis: BasisSurface;
  /** Its normal is the opposite of the basis's. */
  reversed: boolean;
  /** The part of the basis that a face without loops covers: the least and greatest u, and then v. */
  bounds?: Vector;
  /** For a revolution, the part of its curve that is turned, in the curve's direction. */
  profile?: Curve;
  /** All of it as a spline with its normal, where the file's entity has a border of its own. */
  spline?: Surface;
}

/** The step of a central difference, in parameters that are lengths or angles. */
const DIFFERENCE_STEP = 1e-5;

export function coneOf(frame: Frame, radius: number, slope: number): Cone {
  return { kind: slope === 0 ? "cylinder" : "cone", frame, radius, slope };
}

export function torusOf(frame: Frame, major: number, minor: number): Torus {
  return { kind: major === 0 ? "sphere" : "torus", frame, major, minor };
}

export const isElementary = (basis: BasisSurface): basis is ElementarySurface =>
  "frame" in basis && !("curve" in basis);

/** The distance from the z axis. */
export const radiusOf = (point: Vector): number => Math.sqrt(point[0] * point[0] + point[1] * point[1]);

const inDomain = ({ lo, hi }: Axis, t: number): number => Math.min(Math.max(t, lo), hi);

/** A point of any surface, moved along the unit normal that central differences give. */
export function offsetPoint(pointAt: (u: number, v: number) => Vector, u: number, v: number, by: number): number[] {
  const alongU = minus(pointAt(u + DIFFERENCE_STEP, v), pointAt(u - DIFFERENCE_STEP, v));
  const alongV = minus(pointAt(u, v + DIFFERENCE_STEP), pointAt(u, v - DIFFERENCE_STEP));
  return plusTimes(pointAt(u, v), unit(cross(alongU, alongV)), by);
}

/** Parameters beyond the domain of a spline count as its ends. */
export function pointOnBasisSurface(basis: BasisSurface, u: number, v: number): Vector {
  const along = (curve: BasisCurve, t: number): Vector =>
    pointOnBasisCurve(curve, curve.kind === "spline" ? inDomain(curve.curve.shape.net.axes[0], t) : t);
  const turn = (frame: Frame, [x, y, z]: Vector): Vector =>
    pointIn(frame, x * Math.cos(u) - y * Math.sin(u), x * Math.sin(u) + y * Math.cos(u), z);
  switch (basis.kind) {
    case "plane":
      return pointIn(basis.frame, u, v, 0);
    case "cylinder":
    case "cone":
      return turn(basis.frame, [basis.radius + basis.slope * v, 0, v]);
    case "sphere":
    case "torus":
      return turn(basis.frame, [basis.major + basis.minor * Math.cos(v), 0, basis.minor * Math.sin(v)]);
    case "extrusion":
      return plusTimes(along(basis.curve, u), basis.direction, v);
    case "revolution":
      return turn(basis.frame, coordinatesIn(basis.frame, along(basis.curve, v)));
    case "offset":
      return offsetPoint((s, t) => pointOnBasisSurface(basis.basis, s, t), u, v, basis.distance);
    default: {
      const { axes } = basis.surface.shape.net;
      return basis.surface.point(inDomain(axes[0], u), inDomain(axes[1], v));
    }
  }
}

/**
 * Point inversion: the (u, v) of a point that lies on the surface, or near it. u is always the point's own angle, so
 * past the apex of a cone it is half a turn from the parameter that evaluates to the point.
 */
export function invertOnElementary(basis: ElementarySurface, point: Vector): number[] {
  const local = coordinatesIn(basis.frame, point);
  if (basis.kind === "plane") return [local[0], local[1]];
  const v = "major" in basis ? Math.atan2(local[2], radiusOf(local) - basis.major) : local[2];
  return [Math.atan2(local[1], local[0]), v];
}

/** For u and for v, the period, or 0 if the surface does not close that way. A tube that meets the axis ends in poles. */
export function periodsOfElementary(basis: ElementarySurface): number[] {
  return [basis.kind === "plane" ? 0 : TURN, "major" in basis && basis.major > basis.minor ? TURN : 0];
}

/** The part from u0 forward to u1, and from v0 to v1. */
export function trimSurface(basis: ExactSurface, [u0, u1, v0, v1]: Vector): Surface {
  switch (basis.kind) {
    case "plane":
      return rectangleIn(basis.frame, u0, u1, v0, v1);
    case "cylinder":
    case "cone": {
      const [low, high] = [v0, v1].map((z) => [basis.radius + basis.slope * z, z]);
      return frustum(basis.frame, angleRangeBetween(u0, u1), low, high);
    }
    case "sphere":
    case "torus":
      return torusPatch(basis.frame, basis.major, basis.minor, angleRangeBetween(u0, u1), angleRangeBetween(v0, v1));
    case "extrusion":
      return extruded(trimCurve(basis.curve, u0, u1).spline, basis.direction, v0, v1);
    case "revolution":
      return revolved(basis.frame, angleRangeBetween(u0, u1), trimCurve(basis.curve, v0, v1).spline);
    default:
      return [0, 1].reduce((surface, axis) => {
        const [from, to] = (axis === 0 ? [u0, u1] : [v0, v1]).map((t) => inDomain(surface.shape.net.axes[axis], t));
        return subrange(surface, from, to, { axis });
      }, basis.surface);
  }
}
