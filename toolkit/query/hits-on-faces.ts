import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { RayAnswers, Rays } from "../bezier/spatial-index.js";
import { firstHits } from "./first-hits.js";
import { hitsAlong, type Hit } from "./hits-along.js";
import { nearestIn } from "./nearest.js";
import type { TrimmedIndex } from "./trimmed-index.js";

/** Whether a hit on a whole surface is not trimmed away. */
export function isOnFace(
  index: TrimmedIndex,
  { surface, u, v }: Hit,
  tolerance: number,
  backend?: BackendChoice,
): boolean {
  if (index.contains(surface, u, v)) return true;
  // A hit on a trim counts, or a ray could slip between two faces. That is tested in space, since a point on a seam or a pole has many parameters.
  const trims = index.indexOfTrims(surface);
  const point = index.faces[surface]?.surface.point(u, v, new Float64Array(3));
  return trims !== undefined && point !== undefined && nearestIn(trims, point, { backend }).distances[0] <= tolerance;
}

/** The first hit of each ray that is not trimmed away. */
export function firstHitsOnFaces(index: TrimmedIndex, rays: Rays, backend?: BackendChoice): RayAnswers {
  const hits = firstHits(index.whole, rays, backend);
  const { splines, distances, parameters } = hits;
  splines.forEach((first, i) => {
    if (first < 0 || index.contains(first, parameters[2 * i], parameters[2 * i + 1])) return;
    let found: Hit = { surface: -1, distance: Infinity, u: NaN, v: NaN };
    for (const hit of hitsAlong(index.whole, rays, i, backend)) {
      if (!isOnFace(index, hit, rays.tolerance, backend)) continue;
      found = hit;
      break;
    }
    [splines[i], distances[i]] = [found.surface, found.distance];
    parameters.set([found.u, found.v], 2 * i);
  });
  return hits;
}
