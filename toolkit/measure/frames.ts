// Frames along a curve, as flat arrays.

import type { FloatArray } from "../../bindings/backend/backend.js";
import { cross, type Vector } from "../math/vector.js";
import { readArrays } from "../spline/out.js";

/** Three unit vectors for each parameter, at right angles and right-handed. */
export interface Frames<Out extends FloatArray = Float64Array> {
  tangents: Out;
  normals: Out;
  binormals: Out;
}

/** A typed array's `set` is a call into the runtime, which costs more than three numbers do. */
function storeVector(vector: Vector, out: FloatArray, index: number): void {
  for (let c = 0; c < vector.length; c++) out[index * vector.length + c] = vector[c];
}

export function readFrames(out: Frames<FloatArray> | undefined, count: number): Frames<FloatArray> {
  return readArrays(out, { tangents: 3 * count, normals: 3 * count, binormals: 3 * count });
}

export function setFrame(frames: Frames<FloatArray>, index: number, tangent: Vector, normal: Vector): void {
  storeVector(tangent, frames.tangents, index);
  storeVector(normal, frames.normals, index);
  storeVector(cross(tangent, normal), frames.binormals, index);
}
