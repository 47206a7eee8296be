// Many writers give a cylinder as a line that is turned about an axis, or a torus as a circle. This finds
// the elementary surface that such a swept one is, so that the model keeps its radius and its axis.

import { coordinatesIn, frameAt, normalised, pointIn, type Frame } from "../math/frame.js";
import { cross, dot, minus, norm3, type Vector } from "../math/vector.js";
import type { Conic, Line } from "./basis-curve.js";
import { coneOf, radiusOf, torusOf, type ElementarySurface, type Extrusion, type Revolution } from "./basis-surface.js";

/** A point is on an axis, or a line in a plane, within this fraction of the face's size. */
export const NEGLIGIBLE = 1e-6;

export interface Recognised {
  basis: ElementarySurface;
  /** Its normal is the opposite of the swept surface's. */
  opposed: boolean;
}

/** A sweep that has no area, as of a line along itself, is no elementary surface. */
export function recogniseExtrusion({ curve, direction }: Extrusion): Recognised | undefined {
  if (norm3(curve.kind === "line" ? cross(curve.direction, direction) : direction) === 0) return undefined;
  const along = normalised(direction);
  if (curve.kind === "line") {
    const frame = frameAt(curve.origin, cross(curve.direction, direction), curve.direction);
    return { basis: { kind: "plane", frame }, opposed: false };
  }
  if (curve.kind !== "circle" || norm3(cross(curve.frame.z, along)) > 1e-12) return undefined;
  return { basis: coneOf(curve.frame, curve.a, 0), opposed: dot(curve.frame.z, along) < 0 };
}

/** A line in a plane with the axis makes a plane, a cylinder or a cone. Any other makes a hyperboloid. */
function revolvedLine(frame: Frame, { direction }: Line, point: Vector, size: number): Recognised | undefined {
  if (norm3(direction) === 0) return undefined;
  const [x, y, z] = coordinatesIn(frame, point);
  const [dx, dy, dz] = coordinatesIn({ ...frame, origin: [0, 0, 0] }, normalised(direction));
  const radius = Math.hypot(x, y);
  const lean = Math.hypot(dx, dy);
  const outward = radius > NEGLIGIBLE * size ? (x * dx + y * dy) / radius : lean;
  if (Math.abs(dz) < 1e-12)
    return { basis: { kind: "plane", frame: { ...frame, origin: point } }, opposed: outward > 0 };
  if (Math.abs(x * dy - y * dx) > NEGLIGIBLE * size * Math.max(lean, NEGLIGIBLE)) return undefined;
  const slope = lean < 1e-12 ? 0 : outward / dz;
  return { basis: coneOf({ ...frame, origin: pointIn(frame, 0, 0, z) }, radius, slope), opposed: dz < 0 };
}

/** A circle in a plane with the axis makes a sphere or a torus. */
function revolvedCircle(frame: Frame, circle: Conic, point: Vector | undefined): Recognised | undefined {
  const centre = coordinatesIn(frame, circle.frame.origin);
  const meridian = cross(circle.frame.z, frame.z);
  const offset = dot(minus(circle.frame.origin, frame.origin), meridian);
  const slack = NEGLIGIBLE * circle.a;
  if (Math.abs(Math.abs(offset) - radiusOf(centre)) > slack || norm3(meridian) <= 1 - 1e-12) return undefined;
  const major = radiusOf(centre) > slack ? radiusOf(centre) : 0;
  // On the side that `meridian` points to, the circle runs downward, and the normal points into the tube.
  const side = major > 0 ? offset : dot(point ? minus(point, circle.frame.origin) : circle.frame.x, meridian);
  return { basis: torusOf({ ...frame, origin: pointIn(frame, 0, 0, centre[2]) }, major, circle.a), opposed: side > 0 };
}

/**
 * A curve that crosses the axis sweeps its two sides with opposite normals, so `point` is one on the part that is
 * turned, if the file says which. `size` is about that of the face.
 */
export function recogniseRevolution(swept: Revolution, size: number, point?: Vector): Recognised | undefined {
  const { curve, frame } = swept;
  if (curve.kind === "line") return revolvedLine(frame, curve, point ?? curve.origin, size);
  return curve.kind === "circle" ? revolvedCircle(frame, curve, point) : undefined;
}
