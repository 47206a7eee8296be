// The right-handed frames in which CAD files place their geometry.

import { cross, norm3, perpendicular, reject, type Vector } from "./vector.js";

/** An origin and three unit vectors. */
export interface Frame {
  origin: Vector;
  x: Vector;
  y: Vector;
  z: Vector;
}

/** A reference direction that leans less than this from the axis says nothing. */
const PARALLEL = 1e-9;

export function normalised(a: Vector): Vector {
  const length = norm3(a);
  if (!(length > 0 && length < Infinity)) throw new RangeError("a direction has no length");
  return [a[0] / length, a[1] / length, a[2] / length];
}

/** x is what is left of `reference` at right angles to `axis`. */
export function frameAt(origin: Vector, axis: Vector = [0, 0, 1], reference: Vector = [1, 0, 0]): Frame {
  const z = normalised(axis);
  const rest = reject(reference, z);
  const x = norm3(rest) > PARALLEL * norm3(reference) ? normalised(rest) : perpendicular(z);
  return { origin, x, y: cross(z, x), z };
}

/** The point with these coordinates in the frame. */
export function pointIn({ origin, x, y, z }: Frame, a: number, b: number, c: number): number[] {
  return [
    origin[0] + (a * x[0] + b * y[0] + c * z[0]),
    origin[1] + (a * x[1] + b * y[1] + c * z[1]),
    origin[2] + (a * x[2] + b * y[2] + c * z[2]),
  ];
}

/** The frame's coordinates of the point that starts at `at`. */
export function coordinatesIn({ origin, x, y, z }: Frame, points: ArrayLike<number>, at = 0): number[] {
  const a = points[at] - origin[0];
  const b = points[at + 1] - origin[1];
  const c = points[at + 2] - origin[2];
  return [a * x[0] + b * x[1] + c * x[2], a * y[0] + b * y[1] + c * y[2], a * z[0] + b * z[1] + c * z[2]];
}

/** From the frame's coordinates into those around it: 4 x 4 and column-major. */
export function matrixFrom({ origin, x, y, z }: Frame): number[] {
  return [x[0], x[1], x[2], 0, y[0], y[1], y[2], 0, z[0], z[1], z[2], 0, origin[0], origin[1], origin[2], 1];
}

/** The inverse of `matrixFrom`. */
export function matrixInto(frame: Frame): number[] {
  const { x, y, z } = frame;
  const zero = coordinatesIn(frame, [0, 0, 0]);
  return [x[0], y[0], z[0], 0, x[1], y[1], z[1], 0, x[2], y[2], z[2], 0, zero[0], zero[1], zero[2], 1];
}
