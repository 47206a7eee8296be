// A surface of ISO 10303-42 as a basis surface, with the file's parameters; and the replica of one.

import { pointOnBasisSurface, type GivenSurface } from "../../brep/basis-surface.js";
import { transformBasisSurface } from "../../brep/transform.js";
import { transform } from "../../edit/transform.js";
import type { Vector } from "../../math/vector.js";

export interface StepSurface extends GivenSurface {
  /** Turns the file's u and v into the basis's. */
  toBasis: (u: number, v: number) => Vector;
}

/** `matrix` is a similarity. The replica's normal is the cross product of the mapped tangents, which a mirror turns over. */
export function surfaceReplica(parent: StepSurface, matrix: readonly number[]): StepSurface {
  const { basis, factors } = transformBasisSurface(parent.basis, matrix);
  const { bounds, profile, toBasis } = parent;
  return {
    basis,
    reversed: parent.reversed !== factors[0] * factors[1] < 0,
    toBasis: (u, v) => toBasis(u, v).map((t, axis) => t * factors[axis]),
    // A negative factor swaps the least and the greatest.
    bounds: bounds?.map((_, side) => bounds[side ^ +(factors[side >> 1] < 0)] * factors[side >> 1]),
    profile: profile && transform(profile, matrix),
  };
}

/** The point at the file's own parameters. */
export function pointOnSurface({ basis, toBasis }: StepSurface, s: number, t: number): Vector {
  const [u, v] = toBasis(s, t);
  return pointOnBasisSurface(basis, u, v);
}
