// What SVG and DXF share to put a curve in its place: angles in degrees, and the last step, which moves the curve.

import type { Curve } from "../../../bindings/spline/curve.js";
import { onUnitCircle } from "../../construct/conics.js";
import { transform } from "../../edit/transform.js";
import { IDENTITY } from "../../math/matrix.js";

/** The entries of a 4 x 4 matrix that an affine map of the plane has, in the order of SVG's matrix(), and of space. */
export const PLANAR_ENTRIES = [0, 1, 4, 5, 12, 13];
const SPATIAL_ENTRIES = [0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14];

/** The curve under an affine 4 x 4 matrix. A planar curve stays planar, and the identity makes no copy. */
export function placed(curve: Curve, matrix: readonly number[]): Curve {
  const entries = curve.dimension === 2 ? PLANAR_ENTRIES : SPATIAL_ENTRIES;
  if (entries.every((at) => matrix[at] === IDENTITY[at])) return curve;
  const affine = entries.map((at) => matrix[at]);
  return transform(curve, affine);
}

/** A multiple of 90 degrees gives exactly that multiple of `Math.PI / 2`. */
export function radians(degrees: number): number {
  return (degrees / 90) * (Math.PI / 2);
}

/** The cosine and sine, exact at multiples of 90 degrees. */
export function cosSin(degrees: number): [number, number] {
  return onUnitCircle(radians(degrees % 360));
}
