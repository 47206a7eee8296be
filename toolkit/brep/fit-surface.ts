// Most basis surfaces are unbounded or closed, and only a face's loops say which part is meant. This
// finds that part, and makes of it an exact spline that is a little larger than the face.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { reverse } from "../edit/reparameterise.js";
import { coordinatesIn, normalised, pointIn, type Frame } from "../math/frame.js";
import { cross, distance, dot, minus, plusTimes, times, type Vector } from "../math/vector.js";
import { areaWithin, coveredRange, winding } from "./angles.js";
import { arcOf, invertOnBasisCurve, isElliptic, trimCurve, type Conic } from "./basis-curve.js";
import {
  coneOf,
  radiusOf,
  torusOf,
  trimSurface,
  type BasisSurface,
  type Cone,
  type ExactSurface,
  type Extrusion,
  type GivenSurface,
  type Revolution,
  type Torus,
} from "./basis-surface.js";
import { NEGLIGIBLE, recogniseExtrusion, recogniseRevolution, type Recognised } from "./elementary.js";
import { AboutAxis, extentAlong, ON_AXIS, type Boundary } from "./extent.js";
import type { Spend } from "./limits.js";
import { offsetSplineSurface } from "./offsets.js";
import { isClosed, pointOf, sampleParameters, sizeOf, TURN } from "./splines.js";
import { directed, extruded, frustum, rectangleIn, revolved, torusPatch } from "./sweeps.js";

/** How far a surface extends past its face, as a fraction of the face's extent. */
const MARGIN = 0.02;
/** In square radians. A loop that runs up a seam and back encloses only rounding, and bounds the whole surface. */
const NO_AREA = 1e-10;

/** What a face lies on, as in `IndexedBrep.faces`. */
export interface FittedSurface {
  basis: BasisSurface;
  reversed: boolean;
  spline: Surface;
}

/** `least` keeps a face of no extent from making a surface of none. */
function widened(extent: Vector, least: number): [number, number] {
  const margin = Math.max(MARGIN * (extent[1] - extent[0]), least) || 1;
  return [extent[0] - margin, extent[1] + margin];
}

function fitPlane(frame: Frame, boundary: Boundary, reversed: boolean): Surface {
  const xs = extentAlong(boundary, frame.origin, frame.x);
  const ys = extentAlong(boundary, frame.origin, frame.y);
  const least = MARGIN * Math.max(xs[1] - xs[0], ys[1] - ys[0]);
  const x = widened(xs, least);
  const y = widened(ys, least);
  return rectangleIn(frame, x[+reversed], x[1 - +reversed], y[0], y[1]);
}

/** The two circles, as a radius and a height, between which a face lies on the nappe of a cone where the radius is positive. */
function circlesOn({ radius, slope }: Cone, about: AboutAxis, heights: Vector): Vector[] {
  const apex = -radius / slope;
  // If just one loop goes round the axis, the face holds the apex, whichever way the file runs its loops.
  const hasApex = about.angles.filter((loop) => Math.abs(winding(loop)) > Math.PI).length === 1;
  let lo = Math.min(heights[0], hasApex ? apex : Infinity);
  let hi = Math.max(heights[1], hasApex ? apex : -Infinity);
  // On a very flat cone a small error in height is a large one in radius, so each point is projected onto the cone.
  for (const point of about.points) {
    const height = (point[2] + slope * (radiusOf(point) - radius)) / (1 + slope * slope);
    lo = Math.min(lo, height);
    hi = Math.max(hi, height);
  }
  const margin = Math.max(MARGIN * (hi - lo), (ON_AXIS * about.size) / Math.hypot(1, slope)) || 1;
  const circleAt = (height: number): Vector => [radius + slope * height, height];
  const circles = [circleAt(lo - margin), circleAt(hi + margin)];
  const tip = slope > 0 ? 0 : 1;
  if (circles[tip][0] < margin * Math.abs(slope)) circles[tip] = [0, apex];
  return circles;
}

function fitCone(given: Cone, boundary: Boundary, reversed: boolean): FittedSurface {
  const { frame, radius, slope } = given;
  const heights = extentAlong(boundary, frame.origin, frame.z);
  const about = new AboutAxis(frame, boundary);
  const isPastApex = slope !== 0 && about.points.reduce((sum, point) => sum + radius + slope * point[2], 0) < 0;
  const basis = isPastApex ? coneOf(frame, -radius, -slope) : given;
  const [low, high] =
    slope === 0 ? widened(heights, ON_AXIS * about.size).map((z) => [radius, z]) : circlesOn(basis, about, heights);
  return { basis, reversed, spline: frustum(frame, directed(about.covered ?? about.wholeTurn, reversed), low, high) };
}

function fitTorus({ frame, major, minor }: Torus, boundary: Boundary, reversed: boolean): FittedSurface {
  const about = new AboutAxis(frame, boundary);
  // Of a torus that crosses its axis, the sheet that the loops lie nearer to is meant.
  const miss = (centre: number): number =>
    about.points.reduce(
      (sum, point) => sum + Math.abs(Math.sqrt((radiusOf(point) - centre) ** 2 + point[2] ** 2) - minor),
      0,
    );
  if (major <= -minor || (major !== 0 && major < minor && miss(-major) < miss(major) - NEGLIGIBLE * minor))
    [major, reversed] = [-major, !reversed];
  const tubeAngle = (point: Vector): number => Math.atan2(point[2], radiusOf(point) - major);
  const vs = about.byLoop(tubeAngle);
  const sign = reversed ? -1 : 1;
  // On a closed surface the face may lie outside its loops. Their direction tells.
  const arc = about.covered && sign * areaWithin(about.covered, about.angles, vs) > NO_AREA ? about.covered : undefined;
  let tube = coveredRange(vs);
  if (major > minor) {
    if (tube && !(sign * areaWithin(tube, vs, about.angles) < -NO_AREA)) tube = undefined;
    tube ??= { from: about.points.length > 0 ? tubeAngle(about.seamPoint) : 0, sweep: TURN };
  } else {
    // The tube ends where it meets the axis.
    const pole = Math.acos(-major / minor);
    let lo = -pole;
    let hi = pole;
    if (arc && tube) {
      const from = tube.from - TURN * Math.round((tube.from + tube.sweep / 2) / TURN);
      if (from > lo + 0.1 * pole) lo = from;
      if (from + tube.sweep < hi - 0.1 * pole) hi = from + tube.sweep;
    }
    tube = { from: lo, sweep: hi - lo };
  }
  const spline = torusPatch(frame, major, minor, directed(arc ?? about.wholeTurn, reversed), tube);
  return { basis: torusOf(frame, major, minor), reversed, spline };
}

/** The part of a parabola or a hyperbola that extends past the loops' points, which `project` takes into its plane. */
function partAround(conic: Conic, { points }: AboutAxis, project: (point: Vector) => Vector): Curve {
  const ts = points.map((point) => invertOnBasisCurve(conic, project(point))).sort((a, b) => a - b);
  if (ts.length === 0) throw new RangeError("its surface is unbounded, and it has no edges");
  return trimCurve(conic, ...widened([ts[0], ts[ts.length - 1]], 0)).spline;
}

/** The part of a conic whose extrusion along the unit vector `along` holds a face. */
function conicUnder(conic: Conic, along: Vector, boundary: Boundary): Curve {
  // In these coordinates the conic has a = b = 1, and moving along the extrusion changes only z.
  const { origin, x, y, z } = conic.frame;
  const dual = (axis: Vector, size: number): Vector =>
    times(plusTimes(axis, z, -dot(axis, along) / dot(z, along)), 1 / size);
  const about = new AboutAxis({ origin, x: dual(x, conic.a), y: dual(y, conic.b), z }, boundary);
  const { from, sweep } = about.covered ?? about.wholeTurn;
  if (isElliptic(conic)) return arcOf(conic, from, sweep);
  const { frame, a, b } = conic;
  return partAround(conic, about, (point) => pointIn(frame, point[0] * a, point[1] * b, 0));
}

function fitExtrusion({ curve, direction }: Extrusion, boundary: Boundary, reversed: boolean): Surface {
  // A line comes here only if it is swept along itself. Otherwise it makes a plane.
  if (curve.kind === "line") throw new RangeError("a direction has no length");
  const along = normalised(direction);
  const profile = curve.kind === "spline" ? curve.curve : conicUnder(curve, along, boundary);
  const { points } = profile.shape.net;
  const origin = [points[0], points[1], points[2]];
  const [lo, hi] = extentAlong(boundary, origin, along);
  const [near, far] = extentAlong({ loops: [], vertices: [Array.from(points)] }, origin, along);
  const [from, to] = widened([lo - far, hi - near], 0);
  return reversed ? extruded(profile, along, to, from) : extruded(profile, along, from, to);
}

/** The part of a conic whose revolution holds a face. An ellipse is cut at the axis, since the rest would sweep a second sheet. */
function conicBeside(frame: Frame, conic: Conic, about: AboutAxis): Curve {
  const meridian = cross(conic.frame.z, frame.z);
  const offset = dot(minus(conic.frame.origin, frame.origin), meridian);
  const outward = times(meridian, offset < 0 ? -1 : 1);
  if (conic.kind === "hyperbola" || conic.kind === "parabola")
    return partAround(conic, about, (point) => plusTimes(pointIn(frame, 0, 0, point[2]), outward, radiusOf(point)));
  const a = conic.a * dot(conic.frame.x, outward);
  const b = conic.b * dot(conic.frame.y, outward);
  const halfWidth = Math.hypot(a, b);
  const coplanar = Math.abs(dot(conic.frame.z, frame.z)) < NEGLIGIBLE;
  if (!coplanar || Math.abs(offset) >= halfWidth) return arcOf(conic, 0, TURN);
  const half = Math.acos(-Math.abs(offset) / halfWidth);
  return arcOf(conic, Math.atan2(b, a) - half, 2 * half);
}

function fitRevolution({ curve, frame }: Revolution, boundary: Boundary, reversed: boolean): Surface {
  const wholeTurn = { from: 0, sweep: TURN };
  if (curve.kind === "line") {
    const heights = extentAlong(boundary, curve.origin, times(frame.z, 1 / dot(curve.direction, frame.z)));
    return revolved(frame, directed(wholeTurn, reversed), trimCurve(curve, ...widened(heights, 0)).spline);
  }
  const about = new AboutAxis(frame, boundary);
  const profile = curve.kind === "spline" ? curve.curve : conicBeside(frame, curve, about);
  const local = sampleParameters(profile, 2).map((t) => coordinatesIn(frame, pointOf(profile, t)));
  const widest = local.reduce((a, b) => (radiusOf(b) > radiusOf(a) ? b : a));
  const slack = ON_AXIS * radiusOf(widest);
  const angle = Math.atan2(widest[1], widest[0]);
  // Only if the profile lies in a half-plane through the axis does a point's angle say how far it was turned.
  const isMeridian = local.every(
    (point) =>
      distance(point, [radiusOf(point) * Math.cos(angle), radiusOf(point) * Math.sin(angle), point[2]]) <= slack,
  );
  // On a closed surface the face may lie outside its loops, so it gets the whole turn.
  const isOpen = !isClosed(profile) && Math.max(radiusOf(local[0]), radiusOf(local[local.length - 1])) > slack;
  const { from, sweep } = (isOpen ? about.covered : undefined) ?? about.wholeTurn;
  const range = isMeridian && boundary.loops.length > 0 ? { from: from - angle, sweep } : wholeTurn;
  return revolved(frame, directed(range, reversed), profile);
}

function fitBasis(basis: ExactSurface, boundary: Boundary, reversed: boolean): FittedSurface {
  switch (basis.kind) {
    case "plane":
      return { basis, reversed, spline: fitPlane(basis.frame, boundary, reversed) };
    case "cylinder":
    case "cone":
      return fitCone(basis, boundary, reversed);
    case "sphere":
    case "torus":
      return fitTorus(basis, boundary, reversed);
    case "extrusion":
      return { basis, reversed, spline: fitExtrusion(basis, boundary, reversed) };
    case "revolution":
      return { basis, reversed, spline: fitRevolution(basis, boundary, reversed) };
    default:
      return { basis, reversed, spline: reversed ? reverse(basis.surface) : basis.surface };
  }
}

function recognise({ basis, profile, spline }: GivenSurface, boundary: Boundary): Recognised | undefined {
  if (basis.kind === "extrusion") return recogniseExtrusion(basis);
  if (basis.kind !== "revolution" || basis.curve.kind === "spline") return undefined;
  const bounded = spline ?? (boundary.loops.length === 0 ? profile : undefined);
  const size = bounded ? sizeOf(bounded) : new AboutAxis(basis.frame, boundary).size;
  return recogniseRevolution(basis, size, profile && pointOf(profile, profile.domain[0] / 2 + profile.domain[1] / 2));
}

/**
 * The surface of a face that lies to the left of these loops, seen against the given normal. Without any loop, it is all
 * that the file gives of the surface.
 */
export function fitSurface(given: GivenSurface, boundary: Boundary, spend: Spend): FittedSurface {
  const { basis, reversed, bounds, profile } = given;
  if (basis.kind === "offset") {
    const { spline } = fitSurface({ ...given, basis: basis.basis }, boundary, spend);
    return { basis, reversed, spline: offsetSplineSurface(spline, reversed ? -basis.distance : basis.distance, spend) };
  }
  const elementary = recognise(given, boundary);
  const simplest = elementary
    ? { basis: elementary.basis, reversed: reversed !== elementary.opposed }
    : { basis, reversed };
  const isWhole = boundary.loops.length === 0;
  let { spline } = given;
  if (!spline && bounds && isWhole)
    spline = fitBasis({ kind: "spline", surface: trimSurface(basis, bounds) }, boundary, reversed).spline;
  else if (!spline && profile && basis.kind === "revolution" && (basis.curve.kind !== "line" || isWhole))
    spline = fitRevolution({ ...basis, curve: { kind: "spline", curve: profile } }, boundary, reversed);
  return spline
    ? { basis: simplest.basis, reversed: simplest.reversed, spline }
    : fitBasis(simplest.basis, boundary, simplest.reversed);
}
