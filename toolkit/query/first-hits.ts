import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import { raysInFallback } from "../backend/ts/rays.js";
import { raysOnKernel } from "../backend/wasm/rays.js";
import { onIndex } from "../backend/wasm/spatial-index.js";
import type { RayAnswers, Rays, SpatialIndex } from "../bezier/spatial-index.js";

export function misses(count: number): RayAnswers {
  const hits = {
    splines: new Int32Array(count),
    distances: new Float64Array(count),
    parameters: new Float64Array(2 * count),
  };
  for (let i = 0; i < count; i++) {
    hits.splines[i] = -1;
    hits.distances[i] = Infinity;
    hits.parameters[2 * i] = hits.parameters[2 * i + 1] = NaN;
  }
  return hits;
}

/** The first hit of each ray on the index, which holds only surfaces in space, and the halvings that they took. */
export function firstHits(index: SpatialIndex, rays: Rays, backend?: BackendChoice): RayAnswers & { halvings: number } {
  const hits = misses(rays.origins.length / 3);
  const halvings =
    onIndex(index, backend, (kernel, address) => void raysOnKernel(kernel, address, index, rays, hits)) ??
    raysInFallback(index, rays, hits);
  return { splines: hits.splines, distances: hits.distances, parameters: hits.parameters, halvings };
}
