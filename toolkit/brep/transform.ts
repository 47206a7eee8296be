// Basis curves and surfaces under a similarity: a motion or a mirror, with one scale for all axes. No
// other map keeps a circle a circle.

import { transform } from "../edit/transform.js";
import { frameAt, type Frame } from "../math/frame.js";
import { applied, mirrors } from "../math/matrix.js";
import { cross, norm3, type Vector } from "../math/vector.js";
import type { BasisCurve, TrimmedCurve } from "./basis-curve.js";
import type { BasisSurface, Extrusion, Revolution } from "./basis-surface.js";

/** It keeps its x and z. Under a mirror its y is reversed, so that it stays right-handed. */
function transformFrame({ origin, x, z }: Frame, matrix: Vector): Frame {
  return frameAt(applied(matrix, origin), applied(matrix, z, 0), applied(matrix, x, 0));
}

/** Its parameters stay as they are. */
export function transformBasisCurve(basis: BasisCurve, matrix: Vector): BasisCurve {
  if (basis.kind === "spline") return { kind: "spline", curve: transform(basis.curve, matrix) };
  if (basis.kind === "line")
    return { kind: "line", origin: applied(matrix, basis.origin), direction: applied(matrix, basis.direction, 0) };
  const [x, y] = [basis.frame.x, basis.frame.y].map((axis) => applied(matrix, axis, 0));
  const frame = frameAt(applied(matrix, basis.frame.origin), cross(x, y), x);
  return { kind: basis.kind, frame, a: basis.a * norm3(x), b: basis.b * norm3(x) };
}

export function transformCurve({ basis, from, to, spline }: TrimmedCurve, matrix: Vector): TrimmedCurve {
  const moved = transform(spline, matrix);
  if (basis.kind === "spline" && basis.curve === spline)
    return { basis: { kind: "spline", curve: moved }, from, to, spline: moved };
  return { basis: transformBasisCurve(basis, matrix), from, to, spline: moved };
}

/**
 * The image of a surface, and the `factors` that take its u and v to the image's. Where their product is negative, the
 * image's normal is the opposite of the cross product of the mapped tangents.
 */
export function transformBasisSurface(basis: BasisSurface, matrix: Vector): { basis: BasisSurface; factors: Vector } {
  const scale = norm3(matrix);
  const hand = mirrors(matrix) ? -1 : 1;
  if (basis.kind === "spline")
    return { basis: { kind: "spline", surface: transform(basis.surface, matrix) }, factors: [1, 1] };
  if (basis.kind === "offset") {
    const { basis: moved, factors } = transformBasisSurface(basis.basis, matrix);
    const distance = basis.distance * scale * hand * factors[0];
    return { basis: { kind: "offset", basis: moved as Extrusion | Revolution, distance }, factors };
  }
  if (basis.kind === "extrusion") {
    const curve = transformBasisCurve(basis.curve, matrix);
    return { basis: { ...basis, curve, direction: applied(matrix, basis.direction, 0) }, factors: [1, 1] };
  }
  const frame = transformFrame(basis.frame, matrix);
  if (basis.kind === "plane") return { basis: { ...basis, frame }, factors: [scale, hand * scale] };
  if (basis.kind === "revolution")
    return { basis: { ...basis, frame, curve: transformBasisCurve(basis.curve, matrix) }, factors: [hand, 1] };
  if ("slope" in basis) return { basis: { ...basis, frame, radius: scale * basis.radius }, factors: [hand, scale] };
  return { basis: { ...basis, frame, major: scale * basis.major, minor: scale * basis.minor }, factors: [hand, 1] };
}
