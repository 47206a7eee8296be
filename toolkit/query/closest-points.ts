import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Coordinates, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { Face } from "../face/face.js";
import { untrimmed } from "../face/parts.js";
import { isMany, readNets, readQueries } from "../spline/arguments.js";
import type { MeasureOptions } from "../spline/tolerance.js";
import { indexOfList, indexOfOne } from "./index-cache.js";
import { nearestIn, type ClosestPoints, type ClosestPointsInList } from "./nearest.js";
import { nearestOnFaces } from "./nearest-on-faces.js";
import { trimmedIndexOf } from "./trimmed-index.js";

export type { ClosestPoints, ClosestPointsInList };

export type ClosestPointsOptions = MeasureOptions;

/** The point of a spline or a face that is nearest to each query, within `tolerance`: by default 1e-12 of its size. */
export function closestPoints(
  spline: Curve | Surface | Face,
  queries: Numbers | ArrayLike<Coordinates>,
  options?: ClosestPointsOptions,
): ClosestPoints;
/** The nearest point of any of the splines and faces, and which that is. The default `tolerance` goes by the size of them all. */
export function closestPoints(
  splines: readonly (Curve | Surface | Face)[],
  queries: Numbers | ArrayLike<Coordinates>,
  options?: ClosestPointsOptions,
): ClosestPointsInList;
export function closestPoints(
  given: Curve | Surface | Face | readonly (Curve | Surface | Face)[],
  queries: Numbers | ArrayLike<Coordinates>,
  options: ClosestPointsOptions = {},
): ClosestPoints | ClosestPointsInList {
  const many = isMany(given);
  if (many && given.length === 0) throw wrongValue("splines.length", "at least 1", 0);
  const index = many
    ? indexOfList(given, () => readNets("splines", given.map(untrimmed), [1, 2]))
    : indexOfOne(netOf("spline", untrimmed(given), [1, 2]));
  const trimmed = trimmedIndexOf(index, many ? given : [given]);
  const { dimension } = index.nets[0];
  const list = isReady(queries, dimension) ? queries : readQueries("queries", queries, dimension);
  checkOptions(options, ["tolerance", "backend"]);
  const { parameters, points, distances, splines } = trimmed
    ? nearestOnFaces(trimmed, list, options)
    : nearestIn(index, list, options);
  return many ? { parameters, points, distances, splines } : { parameters, points, distances };
}

/** Whether the queries can be used without a copy, which on a simple curve would take a tenth of the call. */
function isReady(queries: unknown, dimension: number): queries is Float64Array {
  if (!(queries instanceof Float64Array) || queries.length % dimension !== 0) return false;
  for (let i = 0; i < queries.length; i++) if (queries[i] - queries[i] !== 0) return false;
  return true;
}
