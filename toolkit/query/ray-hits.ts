// The hits of rays on surfaces and faces.
//
// The backends find only the first hit on whole surfaces. Each later one, which is needed where a hit is trimmed
// away or all are asked for, is found as a first hit too, with each surface searched only past its last one.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import { raysInFallback } from "../backend/ts/rays.js";
import { raysOnKernel } from "../backend/wasm/rays.js";
import { onIndex } from "../backend/wasm/spatial-index.js";
import type { RayAnswers, Rays, SpatialIndex } from "../bezier/spatial-index.js";
import { minus, norm } from "../math/vector.js";
import { nearestIn } from "./nearest.js";
import type { TrimmedIndex } from "./trimmed-index.js";

interface Hit {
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

export function misses(count: number): RayAnswers {
  return {
    splines: new Int32Array(count).fill(-1),
    distances: new Float64Array(count).fill(Infinity),
    parameters: new Float64Array(2 * count).fill(NaN),
  };
}

/** The first hit of each ray on the index, which holds only surfaces in space, and the halvings that they took. */
export function firstHits(index: SpatialIndex, rays: Rays, backend?: BackendChoice): RayAnswers & { halvings: number } {
  const hits = misses(rays.origins.length / 3);
  const halvings =
    onIndex(index, backend, (kernel, address) => void raysOnKernel(kernel, address, index, rays, hits)) ??
    raysInFallback(index, rays, hits);
  return { splines: hits.splines, distances: hits.distances, parameters: hits.parameters, halvings };
}

/**
 * The hits of ray i, nearest first, each found when it is asked for. Surfaces that the ray meets at one
 * point have a hit each. One surface has a single hit there, be it a seam, a pole or a point of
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

/** Whether a hit on a whole surface is not trimmed away. */
function isOnFace(index: TrimmedIndex, { surface, u, v }: Hit, tolerance: number, backend?: BackendChoice): boolean {
  if (index.contains(surface, u, v)) return true;
  // A hit on a trim counts, or a ray could slip between two faces. That is tested in space, since a point on a seam
  // or a pole has many parameters.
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
