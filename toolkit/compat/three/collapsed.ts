// A surface that is only a curve or a point has no normals, and `Surface.mesh` refuses it. An
// animation may well pass through one, so it is meshed as three would: with normals of length 0.

import { Vector3 } from "three";
import type { Mesh } from "../../../bindings/backend/backend.js";
import { checkHasNormals } from "../../../bindings/spline/mesh.js";
import { Surface } from "../../../bindings/spline/surface.js";

/** Below this sine of the angle between two tangents, their cross product is rounding. */
const PARALLEL = 1e-12;

/** `surface.mesh`, for a surface that may have collapsed, as a whole or in part. */
export function meshEvenIfCollapsed(surface: Surface, nu: number, nv: number, out: Mesh): void {
  try {
    return void surface.mesh(nu, nv, { out });
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  // Any other fault that `mesh` met, such as a zero denominator, is met again below.
  checkHasNormals(surface.shape.net);
  // The uvs and triangles are those of any surface.
  new Surface({ points: [0, 0, 0, 0, 1, 0, 1, 0, 0, 1, 1, 0], size: [2, 2], dimension: 3 }).mesh(nu, nv, { out });
  surface.grid(nu, nv, { out: out.positions });
  const alongU = surface.grid(nu, nv, { derivative: [1, 0] });
  const alongV = surface.grid(nu, nv, { derivative: [0, 1] });
  const [normal, tangent] = [new Vector3(), new Vector3()];
  for (let at = 0; at < alongU.length; at += 3) {
    normal.fromArray(alongU, at).normalize().cross(tangent.fromArray(alongV, at).normalize());
    normal.setLength(normal.length() > PARALLEL ? 1 : 0).toArray(out.normals, at);
  }
}
