import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { RayAnswers, Rays, SpatialIndex } from "../bezier/spatial-index.js";
import { firstHits } from "./first-hits.js";
import { hitsAlong, type Hit } from "./hits-along.js";
import { isOnFace } from "./hits-on-faces.js";
import type { TrimmedIndex } from "./trimmed-index.js";

/** Every hit of each ray, nearest first, and where each ray's hits start. */
export function allHits(
  whole: SpatialIndex,
  trimmed: TrimmedIndex | undefined,
  rays: Rays,
  backend?: BackendChoice,
): RayAnswers & { starts: Uint32Array } {
  // One batch rules out the misses, at a small part of what a call for each would cost.
  const { splines } = firstHits(whole, rays, backend);
  const starts = new Uint32Array(splines.length + 1);
  const hits: Hit[] = [];
  splines.forEach((first, i) => {
    for (const hit of first < 0 ? [] : hitsAlong(whole, rays, i, backend))
      if (!trimmed || isOnFace(trimmed, hit, rays.tolerance, backend)) hits.push(hit);
    starts[i + 1] = hits.length;
  });
  return {
    splines: Int32Array.from(hits, ({ surface }) => surface),
    distances: Float64Array.from(hits, ({ distance }) => distance),
    parameters: Float64Array.from(hits.flatMap(({ u, v }) => [u, v])),
    starts,
  };
}
