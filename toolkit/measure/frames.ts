// Frames along a curve, as flat arrays.

import { cross, type Vector } from "../common/vector.js";

/** Three unit vectors for each parameter, at right angles and right-handed. */
export interface Frames {
  tangents: Float64Array;
  normals: Float64Array;
  binormals: Float64Array;
}

/** A typed array's `set` is a call into the runtime, which costs more than three numbers do. */
export function storeVector(vector: Vector, out: Float64Array, index: number): void {
  for (let c = 0; c < vector.length; c++) out[index * vector.length + c] = vector[c];
}

export function emptyFrames(count: number): Frames {
  return {
    tangents: new Float64Array(3 * count),
    normals: new Float64Array(3 * count),
    binormals: new Float64Array(3 * count),
  };
}

export function setFrame(frames: Frames, index: number, tangent: Vector, normal: Vector): void {
  storeVector(tangent, frames.tangents, index);
  storeVector(normal, frames.normals, index);
  storeVector(cross(tangent, normal), frames.binormals, index);
}
