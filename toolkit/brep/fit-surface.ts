// Most surfaces of a CAD file are unbounded or closed, and only a face's loops say which part is meant.
// Each becomes an exact spline that is a little larger than its face.

import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { reverse } from "../edit/reparameterise.js";
import { coordinatesIn, frameAt, normalised, pointIn, type Frame } from "../math/frame.js";
import { cross, distance, dot, minus, norm3, plusTimes, times, type Vector } from "../math/vector.js";
import type { FaceInSpace } from "../mesh/mesher.js";
import { areaWithin, coveredArc, winding } from "./angles.js";
import {
  arcIn,
  isClosed,
  invertOnBasisCurve,
  splineOfBasisCurve,
  sampleParameters,
  type BasisCurve,
} from "./basis-curve.js";
import { AboutAxis, extentAlong, ON_AXIS, radiusOf, type Boundary } from "./extent.js";
import { pointOf, TURN } from "./splines.js";
import { directed, extruded, frustum, rectangleIn, revolved, torusPatch } from "./sweeps.js";

/**
 * What a face lies on. A plane's normal is its frame's z, and that of a cone or a torus points outward.
 * - A cone has the radius `radius + slope * z`: a cylinder has no slope.
 * - A torus whose major radius is 0 is a sphere. One that crosses its axis has two sheets, and the face
 *   lies on the nearer. The inner one's normal points inward, and outward if `major` is negative.
 * - An extrusion's normal is its path's tangent × `direction`.
 * - A revolution's normal is the way that it turns about the frame's z × its path's tangent.
 */
export type BasisSurface =
  | { kind: "plane"; frame: Frame }
  | { kind: "cone"; frame: Frame; radius: number; slope: number }
  | { kind: "torus"; frame: Frame; major: number; minor: number }
  | { kind: "extrusion"; path: BasisCurve; direction: Vector }
  | { kind: "revolution"; path: BasisCurve; frame: Frame }
  | { kind: "spline"; surface: Surface };

type Loops = FaceInSpace["loops"];
type Of<Kind> = Extract<BasisSurface, { kind: Kind }>;

/** How far a surface reaches past its face, as a share of the face's extent. */
const MARGIN = 0.02;
/** A point is on an axis, or a line in a plane, within this share of the face's size. */
const NEGLIGIBLE = 1e-6;
/** In square radians. A loop that runs up a seam and back encloses only rounding, and bounds the whole surface. */
const NO_AREA = 1e-10;

/** `least` keeps a face of no extent from making a surface of none. */
function widened(extent: Vector, least: number): [number, number] {
  const margin = Math.max(MARGIN * (extent[1] - extent[0]), least) || 1;
  return [extent[0] - margin, extent[1] + margin];
}

function fitPlane(frame: Frame, outline: Boundary, reversed: boolean): Surface {
  const xs = extentAlong(outline, frame.origin, frame.x);
  const ys = extentAlong(outline, frame.origin, frame.y);
  const least = MARGIN * Math.max(xs[1] - xs[0], ys[1] - ys[0]);
  const x = widened(xs, least);
  const y = widened(ys, least);
  return rectangleIn(frame, x[+reversed], x[1 - +reversed], y[0], y[1]);
}

/** The two circles, as a radius and a height, between which a face lies on a true cone. */
function circlesOn({ radius, slope }: Of<"cone">, about: AboutAxis, heights: Vector): Vector[] {
  const apex = -radius / slope;
  // 1 on the nappe where the radius is positive.
  const side = about.points.reduce((sum, point) => sum + radius + slope * point[2], 0) < 0 ? -1 : 1;
  // One loop round the axis bounds the tip, whichever way a sloppy file runs its loops.
  const hasTip = about.angles.filter((loop) => Math.abs(winding(loop)) > Math.PI).length === 1;
  let lo = Math.min(heights[0], hasTip ? apex : Infinity);
  let hi = Math.max(heights[1], hasTip ? apex : -Infinity);
  // On a flat cone, a point's radius says more than its height.
  for (const point of about.points) {
    const height = (point[2] + slope * (side * radiusOf(point) - radius)) / (1 + slope * slope);
    lo = Math.min(lo, height);
    hi = Math.max(hi, height);
  }
  const margin = Math.max(MARGIN * (hi - lo), (ON_AXIS * about.size) / Math.hypot(1, slope)) || 1;
  const circleAt = (height: number): Vector => [side * (radius + slope * height), height];
  const circles = [circleAt(lo - margin), circleAt(hi + margin)];
  const tip = side * slope > 0 ? 0 : 1;
  if (circles[tip][0] < margin * Math.abs(slope)) circles[tip] = [0, apex];
  return circles;
}

function fitCone(cone: Of<"cone">, outline: Boundary, reversed: boolean): Surface {
  const { frame, radius, slope } = cone;
  const heights = extentAlong(outline, frame.origin, frame.z);
  const about = new AboutAxis(frame, outline);
  const ends = widened(heights, ON_AXIS * about.size);
  const circles =
    slope === 0
      ? [
          [radius, ends[0]],
          [radius, ends[1]],
        ]
      : circlesOn(cone, about, heights);
  return frustum(frame, directed(about.covered ?? about.wholeTurn, reversed), circles[0], circles[1]);
}

function fitTorus({ frame, major, minor }: Of<"torus">, outline: Boundary, reversed: boolean): Surface {
  const about = new AboutAxis(frame, outline);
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
  // On a closed surface, loops that cover little may bound all the rest.
  const arc = about.covered && sign * areaWithin(about.covered, about.angles, vs) > NO_AREA ? about.covered : undefined;
  let tube = coveredArc(vs);
  if (major > minor) {
    if (tube && !(sign * areaWithin(tube, vs, about.angles) < -NO_AREA)) tube = undefined;
    tube ??= { from: about.points.length > 0 ? tubeAngle(about.cut) : 0, sweep: TURN };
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
  return torusPatch(frame, major, minor, directed(arc ?? about.wholeTurn, reversed), tube);
}

/** The part of an open conic that reaches past some points of its plane. */
function around(path: BasisCurve, points: readonly Vector[]): Curve {
  const ts = points.map((point) => invertOnBasisCurve(path, point)).sort((a, b) => a - b);
  if (ts.length === 0) throw new RangeError("its surface is unbounded, and it has no edges");
  return splineOfBasisCurve(path, ...widened([ts[0], ts[ts.length - 1]], 0));
}

function fitExtrusion({ path, direction }: Of<"extrusion">, outline: Boundary, reversed: boolean): Surface {
  const along = normalised(direction);
  if (path.kind === "line")
    return fitPlane(frameAt(path.origin, cross(path.direction, along), path.direction), outline, reversed);
  let profile: Curve;
  if (path.kind === "spline") profile = path.curve;
  else {
    // In these coordinates the path is a unit conic, and z runs along the extrusion.
    const { origin, x, y, z } = path.frame;
    const dual = (axis: Vector, size: number): Vector =>
      times(plusTimes(axis, z, -dot(axis, along) / dot(z, along)), 1 / size);
    const about = new AboutAxis({ origin, x: dual(x, path.a), y: dual(y, path.b), z }, outline);
    const { from, sweep } = about.covered ?? about.wholeTurn;
    profile =
      path.kind === "ellipse"
        ? arcIn(path.frame, path.a, path.b, from, sweep)
        : around(
            path,
            about.points.map(([a, b]) => pointIn(path.frame, a * path.a, b * path.b, 0)),
          );
  }
  const { points } = profile.shape.net;
  const origin = [points[0], points[1], points[2]];
  const [lo, hi] = extentAlong(outline, origin, along);
  const [near, far] = extentAlong({ loops: [], vertices: [Array.from(points)] }, origin, along);
  const [from, to] = widened([lo - far, hi - near], 0);
  return reversed ? extruded(profile, along, to, from) : extruded(profile, along, from, to);
}

/** A line in a plane with the axis makes a cone or a plane, and any other a hyperboloid. */
function fitRevolvedLine(
  frame: Frame,
  path: Extract<BasisCurve, { kind: "line" }>,
  outline: Boundary,
  reversed: boolean,
): Surface {
  const [x, y, z] = coordinatesIn(frame, path.origin);
  const [dx, dy, dz] = coordinatesIn({ ...frame, origin: [0, 0, 0] }, normalised(path.direction));
  const about = new AboutAxis(frame, outline);
  const radius = Math.hypot(x, y);
  const lean = Math.hypot(dx, dy);
  const outward = radius > NEGLIGIBLE * about.size ? (x * dx + y * dy) / radius : lean;
  if (Math.abs(dz) < 1e-12) return fitPlane({ ...frame, origin: path.origin }, outline, reversed !== outward > 0);
  if (Math.abs(x * dy - y * dx) <= NEGLIGIBLE * about.size * Math.max(lean, NEGLIGIBLE)) {
    const slope = lean < 1e-12 ? 0 : outward / dz;
    const base = { ...frame, origin: pointIn(frame, 0, 0, z) };
    return fitCone({ kind: "cone", frame: base, radius, slope }, outline, reversed !== dz < 0);
  }
  const rise = dot(path.direction, frame.z);
  const [from, to] = widened(extentAlong(outline, path.origin, times(frame.z, 1 / rise)), 0);
  return revolved(frame, directed({ from: 0, sweep: TURN }, reversed), splineOfBasisCurve(path, from, to));
}

/** The part of an ellipse on its centre's side of the axis. The rest would sweep a second sheet. */
function ellipseBeside(frame: Frame, path: Exclude<BasisCurve, { kind: "line" | "spline" }>): Curve {
  let outward = cross(path.frame.z, frame.z);
  const offset = dot(minus(path.frame.origin, frame.origin), outward);
  if (offset < 0) outward = times(outward, -1);
  const a = path.a * dot(path.frame.x, outward);
  const b = path.b * dot(path.frame.y, outward);
  const reach = Math.hypot(a, b);
  const coplanar = Math.abs(dot(path.frame.z, frame.z)) < NEGLIGIBLE;
  if (!coplanar || Math.abs(offset) >= reach) return splineOfBasisCurve(path, 0, TURN);
  const half = Math.acos(-Math.abs(offset) / reach);
  return arcIn(path.frame, path.a, path.b, Math.atan2(b, a) - half, 2 * half);
}

function fitRevolution({ path, frame }: Of<"revolution">, outline: Boundary, reversed: boolean): Surface {
  if (path.kind === "line") return fitRevolvedLine(frame, path, outline, reversed);
  const about = new AboutAxis(frame, outline);
  let profile: Curve;
  if (path.kind === "spline") profile = path.curve;
  else {
    const centre = coordinatesIn(frame, path.frame.origin);
    const meridian = cross(path.frame.z, frame.z);
    const side = dot(minus(path.frame.origin, frame.origin), meridian) < 0 ? -1 : 1;
    const isCircle = path.kind === "ellipse" && path.a === path.b;
    if (
      isCircle &&
      Math.abs(Math.abs(dot(minus(path.frame.origin, frame.origin), meridian)) - radiusOf(centre)) <=
        NEGLIGIBLE * path.a &&
      norm3(meridian) > 1 - 1e-12
    ) {
      const base = { ...frame, origin: pointIn(frame, 0, 0, centre[2]) };
      const major = radiusOf(centre) > NEGLIGIBLE * path.a ? radiusOf(centre) : 0;
      // The circle runs up its far side, so that the normal points outward, if its own normal is outward × z.
      const inward = major > 0 ? side > 0 : dot(path.frame.x, meridian) > 0;
      return fitTorus({ kind: "torus", frame: base, major, minor: path.a }, outline, reversed !== inward);
    }
    const inPlane = (point: Vector): Vector =>
      plusTimes(pointIn(frame, 0, 0, point[2]), meridian, side * radiusOf(point));
    profile = path.kind === "ellipse" ? ellipseBeside(frame, path) : around(path, about.points.map(inPlane));
  }
  const local = sampleParameters(profile, 2).map((t) => coordinatesIn(frame, pointOf(profile, t)));
  const widest = local.reduce((a, b) => (radiusOf(b) > radiusOf(a) ? b : a));
  const slack = ON_AXIS * radiusOf(widest);
  const own = Math.atan2(widest[1], widest[0]);
  const isMeridian = local.every(
    (point) => distance(point, [radiusOf(point) * Math.cos(own), radiusOf(point) * Math.sin(own), point[2]]) <= slack,
  );
  // On a closed surface, loops that cover little may bound all the rest.
  const isOpen = !isClosed(profile) && Math.max(radiusOf(local[0]), radiusOf(local[local.length - 1])) > slack;
  const { from, sweep } = (isOpen ? about.covered : undefined) ?? about.wholeTurn;
  const arc = isMeridian && outline.loops.length > 0 ? { from: from - own, sweep } : { from: 0, sweep: TURN };
  return revolved(frame, directed(arc, reversed), profile);
}

/**
 * The surface for a face with these loops, with the opposite normal if `reversed`. The face lies to
 * the left of its loops, seen against the normal of the result. `vertices` are those on no edge.
 */
export function fitSurface(
  carrier: BasisSurface,
  loops: Loops,
  reversed: boolean,
  vertices: readonly Vector[] = [],
): Surface {
  const outline = { loops, vertices };
  switch (carrier.kind) {
    case "plane":
      return fitPlane(carrier.frame, outline, reversed);
    case "cone":
      return fitCone(carrier, outline, reversed);
    case "torus":
      return fitTorus(carrier, outline, reversed);
    case "extrusion":
      return fitExtrusion(carrier, outline, reversed);
    case "revolution":
      return fitRevolution(carrier, outline, reversed);
    default:
      return reversed ? reverse(carrier.surface) : carrier.surface;
  }
}
