// All the hits of one ray, for a caller that may reject some. Each is found as a first hit, with each surface
// searched only past its last one.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { Rays, SpatialIndex } from "../bezier/spatial-index.js";
import { minus, norm } from "../math/vector.js";
import { firstHits } from "./first-hits.js";

export interface Hit {
  surface: number;
  distance: number;
  u: number;
  v: number;
}

/**
 * Where a ray runs inside a surface, the search steps ahead by up to this fraction of the model's size. It may
 * miss a hit that soon after the ray leaves it.
 */
const LONGEST_STEP = 1 / 256;

/**
 * The hits of ray i, nearest first, each found when it is asked for. Surfaces that the ray meets at one
 * place have a hit each. One surface has a single hit there, be it a seam, a pole or a point of
 * contact; and where the ray runs inside it, a single hit at the start of that stretch.
 */
export function* hitsAlong(index: SpatialIndex, rays: Rays, i: number, backend?: BackendChoice): Generator<Hit, void> {
  const starts = new Map<number, number>();
  const steps = new Map<number, number>();
  const [origins, directions] = [rays.origins, rays.directions].map((list) => list.slice(3 * i, 3 * i + 3));
  const { center, unit, diagonal } = index.frame;
  // From far away, rounding moves a hit by more than the tolerance.
  const resolution = Math.max(rays.tolerance, 64 * Number.EPSILON * (unit + norm(minus([...origins], center))));
  for (;;) {
    const { splines, distances, parameters } = firstHits(index, { ...rays, origins, directions, starts }, backend);
    const [surface, distance] = [splines[0], distances[0]];
    if (surface < 0) return;
    const last = steps.get(surface);
    const continues = last !== undefined && distance <= (starts.get(surface) ?? 0) + resolution;
    const step = Math.max(continues ? Math.min(2 * last, LONGEST_STEP * diagonal) : 0, resolution);
    steps.set(surface, step);
    starts.set(surface, distance + step);
    if (!continues) yield { surface, distance, u: parameters[0], v: parameters[1] };
  }
}
