import { checkBoolean, checkOptions, wrongValue } from "../../bindings/spline/check.js";
import { readBackend } from "../../bindings/spline/options.js";
import type { Coordinates, Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { RayAnswers, Rays, SpatialIndex } from "../bezier/spatial-index.js";
import type { Face } from "../face/face.js";
import { untrimmed } from "../face/parts.js";
import { isMany, readQueries, readSurfaces } from "../spline/arguments.js";
import { readTolerance, type MeasureOptions } from "../spline/tolerance.js";
import { indexOfList, indexOfOne } from "./index-cache.js";
import { allHits, firstHits, firstHitsOnFaces, misses } from "./ray-hits.js";
import { trimmedIndexOf } from "./trimmed-index.js";

export interface RayHits {
  /** For each ray, the index of the surface that it hits, or -1. */
  surfaces: Int32Array;
  /** From its origin, in the model's units. Infinity for a miss. */
  distances: Float64Array;
  /** u and v. NaN for a miss, as are the points. */
  parameters: Float64Array;
  points: Float64Array;
}

/** An entry for each hit, in place of each ray. */
export interface AllRayHits extends RayHits {
  /** Where each ray's hits start, and where the last one's end. */
  starts: Uint32Array;
}

export interface IntersectRaysOptions extends MeasureOptions {
  /** Every hit of each ray, nearest first. */
  all?: boolean;
}

/** Every hit of each ray, nearest first. A surface is hit once at a seam or a pole, or along a stretch that lies in it. */
export function intersectRays(
  surfaces: Surface | Face | readonly (Surface | Face)[],
  origins: Numbers | ArrayLike<Coordinates>,
  directions: Numbers | ArrayLike<Coordinates>,
  options: IntersectRaysOptions & { all: true },
): AllRayHits;
/** The first hit of each ray, within `tolerance`: by default 1e-9 of the model's size. Directions may have any length. */
export function intersectRays(
  surfaces: Surface | Face | readonly (Surface | Face)[],
  origins: Numbers | ArrayLike<Coordinates>,
  directions: Numbers | ArrayLike<Coordinates>,
  options?: IntersectRaysOptions,
): RayHits;
export function intersectRays(
  surfaces: Surface | Face | readonly (Surface | Face)[],
  origins: Numbers | ArrayLike<Coordinates>,
  directions: Numbers | ArrayLike<Coordinates>,
  options: IntersectRaysOptions = {},
): RayHits | AllRayHits {
  const index = indexOfSurfaces(surfaces);
  const [startPoints, headings] = [readQueries("origins", origins, 3), readQueries("directions", directions, 3)];
  const count = startPoints.length / 3;
  if (headings.length !== startPoints.length)
    throw wrongValue("the number of directions", `${count}, one for each origin`, headings.length / 3);
  const backend = readBackend(checkOptions(options, ["tolerance", "backend", "all"]).backend);
  const all = checkBoolean("all", options.all);
  const hitsOn = (whole: SpatialIndex | undefined): RayAnswers & { starts?: Uint32Array } => {
    if (!whole) return all ? { ...misses(0), starts: new Uint32Array(count + 1) } : misses(count);
    const rays = aimRays(whole, startPoints, headings, options.tolerance);
    const trimmed = trimmedIndexOf(whole, isMany(surfaces) ? surfaces : [surfaces]);
    if (all) return allHits(whole, trimmed, rays, backend);
    return trimmed ? firstHitsOnFaces(trimmed, rays, backend) : firstHits(whole, rays, backend);
  };
  const { splines, distances, parameters, starts } = hitsOn(index);
  const points = new Float64Array(3 * splines.length);
  for (let i = 0, k = 0; i < count; i++) {
    for (const end = starts ? starts[i + 1] : i + 1; k < end; k++)
      for (let c = 0; c < 3; c++)
        points[3 * k + c] = splines[k] < 0 ? NaN : startPoints[3 * i + c] + headings[3 * i + c] * distances[k];
  }
  const hits = { surfaces: splines, distances, parameters, points };
  return starts ? { ...hits, starts } : hits;
}

function indexOfSurfaces(surfaces: Surface | Face | readonly (Surface | Face)[]): SpatialIndex | undefined {
  if (!isMany(surfaces)) return indexOfOne(readSurfaces(untrimmed(surfaces))[0]);
  if (surfaces.length === 0) return undefined;
  const index = indexOfList(surfaces, () => readSurfaces(surfaces.map(untrimmed)));
  // It may have been kept by `closestPoints`, which takes more kinds of spline.
  if (!index.onlySurfaces || index.nets[0].dimension !== 3) readSurfaces(surfaces.map(untrimmed));
  return index;
}

/** Checks the given tolerance, and scales the directions to unit length in place. */
export function aimRays(
  { frame }: SpatialIndex,
  origins: Float64Array,
  directions: Float64Array,
  given: unknown,
): Rays {
  const least = 64 * Number.EPSILON * frame.diagonal;
  const rays = { origins, directions, tolerance: readTolerance(given, 1e-9 * frame.diagonal, least) };
  for (let at = 0; at < directions.length; at += 3) {
    // Its square might overflow or vanish, so the largest coordinate goes first.
    const largest = Math.max(Math.abs(directions[at]), Math.abs(directions[at + 1]), Math.abs(directions[at + 2]));
    if (largest === 0) throw new RangeError(`directions must each have a length, but number ${at / 3} is zero`);
    const x = directions[at] / largest;
    const y = directions[at + 1] / largest;
    const z = directions[at + 2] / largest;
    const length = Math.sqrt(x * x + y * y + z * z);
    directions[at] = x / length;
    directions[at + 1] = y / length;
    directions[at + 2] = z / length;
  }
  return rays;
}
