import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { RayPlaces, Rays } from "../bezier/spatial-index.js";
import { firstHits } from "./first-hits.js";
import { hitsAlong, type Hit } from "./hits-along.js";
import { nearestIn } from "./nearest.js";
import type { TrimmedScene } from "./trimmed-scene.js";

/** Whether a hit on a whole surface is not trimmed away. */
export function isOnFace(
  scene: TrimmedScene,
  { surface, u, v }: Hit,
  tolerance: number,
  backend?: BackendChoice,
): boolean {
  if (scene.contains(surface, u, v)) return true;
  // A hit on a trim counts, or a ray could slip between two faces. Only space can tell: a seam or a pole has many parameters.
  const rim = scene.rimScene(surface);
  const point = scene.faces[surface]?.surface.point(u, v, new Float64Array(3));
  return rim !== undefined && point !== undefined && nearestIn(rim, point, { backend }).distances[0] <= tolerance;
}

/** The first hit of each ray that is not trimmed away. */
export function firstHitsOnFaces(scene: TrimmedScene, rays: Rays, backend?: BackendChoice): RayPlaces {
  const hits = firstHits(scene.whole, rays, backend);
  const { splines, distances, parameters } = hits;
  splines.forEach((first, i) => {
    if (first < 0 || scene.contains(first, parameters[2 * i], parameters[2 * i + 1])) return;
    let found: Hit = { surface: -1, distance: Infinity, u: NaN, v: NaN };
    for (const hit of hitsAlong(scene.whole, rays, i, backend)) {
      if (!isOnFace(scene, hit, rays.tolerance, backend)) continue;
      found = hit;
      break;
    }
    [splines[i], distances[i]] = [found.surface, found.distance];
    parameters.set([found.u, found.v], 2 * i);
  });
  return hits;
}
