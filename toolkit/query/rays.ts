import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import { readBackend } from "../../bindings/spline/options.js";
import type { Coordinates, Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { isMany, readQueries, readSurfaces } from "../common/arguments.js";
import type { RayPlaces, Rays, Scene } from "../common/scene.js";
import { readTolerance, type MeasureOptions } from "../common/tolerance.js";
import type { Face } from "../face/face.js";
import { untrimmed } from "../face/parts.js";
import { firstHits, misses } from "./first-hits.js";
import { firstHitsOnFaces } from "./hits-on-faces.js";
import { sceneOfList, sceneOfOne } from "./scenes.js";
import { trimmedSceneOf } from "./trimmed-scene.js";

export interface RayHits {
  /** For each ray, the index of the surface that it hits, or -1. */
  surfaces: Int32Array;
  /** From its origin, in the model's units. Infinity for a miss. */
  distances: Float64Array;
  /** u and v. NaN for a miss, as are the points. */
  parameters: Float64Array;
  points: Float64Array;
}

export type IntersectRaysOptions = MeasureOptions;

/** The first hit of each ray, within `tolerance`: by default 1e-9 of the model's size. Directions may have any length. */
export function intersectRays(
  surfaces: Surface | Face | readonly (Surface | Face)[],
  origins: Numbers | ArrayLike<Coordinates>,
  directions: Numbers | ArrayLike<Coordinates>,
  options: IntersectRaysOptions = {},
): RayHits {
  const scene = sceneOfSurfaces(surfaces);
  const [starts, ways] = [readQueries("origins", origins, 3), readQueries("directions", directions, 3)];
  if (ways.length !== starts.length)
    throw wrongValue("the number of directions", `${starts.length / 3}, one for each origin`, ways.length / 3);
  const backend = readBackend(checkOptions(options, ["tolerance", "backend"]).backend);
  const hitsOn = (whole: Scene): RayPlaces => {
    const rays = aimRays(whole, starts, ways, options.tolerance);
    const trimmed = trimmedSceneOf(whole, isMany(surfaces) ? surfaces : [surfaces]);
    return trimmed ? firstHitsOnFaces(trimmed, rays, backend) : firstHits(whole, rays, backend);
  };
  const { splines, distances, parameters } = scene ? hitsOn(scene) : misses(starts.length / 3);
  const points = new Float64Array(starts.length);
  for (let i = 0; i < splines.length; i++)
    for (let at = 3 * i; at < 3 * i + 3; at++) points[at] = splines[i] < 0 ? NaN : starts[at] + ways[at] * distances[i];
  return { surfaces: splines, distances, parameters, points };
}

function sceneOfSurfaces(surfaces: Surface | Face | readonly (Surface | Face)[]): Scene | undefined {
  if (!isMany(surfaces)) return sceneOfOne(readSurfaces(untrimmed(surfaces))[0]);
  if (surfaces.length === 0) return undefined;
  const scene = sceneOfList(surfaces, () => readSurfaces(surfaces.map(untrimmed)));
  // It may have been kept by `closestPoints`, which takes more kinds of spline.
  if (!scene.onlySurfaces || scene.nets[0].dimension !== 3) readSurfaces(surfaces.map(untrimmed));
  return scene;
}

/** Checks the tolerance, and scales the directions to unit length in place. */
export function aimRays({ frame }: Scene, origins: Float64Array, directions: Float64Array, tolerance: unknown): Rays {
  const least = 64 * Number.EPSILON * frame.diagonal;
  const rays = { origins, directions, tolerance: readTolerance(tolerance, 1e-9 * frame.diagonal, least) };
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
