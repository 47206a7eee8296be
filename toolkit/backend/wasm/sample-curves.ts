import type { FloatArray } from "../../../bindings/backend/backend.js";
import type { Net } from "../../../bindings/backend/net.js";
import { chunkOf } from "../../../bindings/backend/wasm/output.js";
import { copyOut, packCurves } from "./curve-list.js";
import type { GeometryKernel } from "./exports.js";

/** Mirrors `MAX_ORDER` in assembly/geometry/sample-curves.ts. */
export const MAX_LIST_ORDER = 4;

/** False if a derivative does not fit the output. */
export function sampleOnKernel(
  kernel: GeometryKernel,
  nets: readonly Net[],
  samples: number,
  order: number,
  out: FloatArray,
): boolean {
  const { exports } = kernel;
  const { dimension } = nets[0];
  const length = samples * dimension;
  const most = chunkOf(nets.length, 16 * length);
  exports.startSampling(samples, order);
  const staging = kernel.exports.allocate(most * length + 2, 8);
  const limit = out.BYTES_PER_ELEMENT === 8 ? 1e308 : 3e38;
  return packCurves(kernel, nets, { order, most }, (curves, first, count) => {
    exports.sampleCurves(curves, count, dimension, staging);
    copyOut(kernel, staging, count * length, out, first * length);
    return order === 0 || kernel.exports.allWithin(staging, count * length, limit) > 0;
  });
}
