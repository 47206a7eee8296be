import { evaluateList } from "../../bindings/spline/batch.js";
import { checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { nearestInTwin } from "../backend/ts/nearest.js";
import { nearestOnKernel } from "../backend/wasm/nearest.js";
import { onScene } from "../backend/wasm/scene.js";
import { isMany, readNets, readQueries } from "../common/arguments.js";
import type { NearestPlaces, Scene } from "../common/scene.js";
import { readTolerance, type MeasureOptions } from "../common/tolerance.js";
import { sceneOfList, sceneOfOne } from "./scenes.js";

export interface ClosestPoints {
  /** u for each query, or u and v. */
  parameters: Float64Array;
  points: Float64Array;
  distances: Float64Array;
}

/** If the list holds a surface, each query has two parameters, and the second is NaN on a curve. */
export interface ClosestPointsInList extends ClosestPoints {
  /** For each query, the index of the spline that its point lies on. */
  splines: Int32Array;
}

export type ClosestPointsOptions = MeasureOptions;

/** The point of the whole spline that is nearest to each query, within `tolerance`: by default 1e-12 of its size. */
export function closestPoints(
  spline: Curve | Surface,
  queries: Numbers | ArrayLike<Numbers>,
  options?: ClosestPointsOptions,
): ClosestPoints;
/** The nearest point of any of the splines, and which that is. The default `tolerance` goes by the size of them all. */
export function closestPoints(
  splines: readonly (Curve | Surface)[],
  queries: Numbers | ArrayLike<Numbers>,
  options?: ClosestPointsOptions,
): ClosestPointsInList;
export function closestPoints(
  given: Curve | Surface | readonly (Curve | Surface)[],
  queries: Numbers | ArrayLike<Numbers>,
  options: ClosestPointsOptions = {},
): ClosestPoints | ClosestPointsInList {
  const many = isMany(given);
  if (many && given.length === 0) throw wrongValue("splines.length", "at least 1", 0);
  const scene = many
    ? sceneOfList(given, () => readNets("splines", given, [1, 2]))
    : sceneOfOne(netOf("spline", given, [1, 2]));
  const { dimension } = scene.nets[0];
  const list = isReady(queries, dimension) ? queries : readQueries("queries", queries, dimension);
  const { parameters, points, distances, splines } = nearestIn(
    scene,
    list,
    checkOptions(options, ["tolerance", "backend"]),
  );
  return many ? { parameters, points, distances, splines } : { parameters, points, distances };
}

/** Whether the queries can be read where they lie. On a simple curve, a copy takes a tenth of the time. */
function isReady(queries: unknown, dimension: number): queries is Float64Array {
  if (!(queries instanceof Float64Array) || queries.length % dimension !== 0) return false;
  for (let i = 0; i < queries.length; i++) if (queries[i] - queries[i] !== 0) return false;
  return true;
}

/** The same for a scene, which may hold only parts of its splines, but must hold something. */
export function nearestIn(
  scene: Scene,
  queries: Float64Array,
  { tolerance, backend }: MeasureOptions,
): ClosestPointsInList & { halvings: number } {
  const { nets, rank, frame } = scene;
  const { dimension } = nets[0];
  const { diagonal, unit } = frame;
  const slack = readTolerance(tolerance, 1e-12 * diagonal, Number.EPSILON * diagonal) / unit;
  const count = queries.length / dimension;
  const splines = new Int32Array(count);
  const parameters = new Float64Array(count * rank);
  // One spline is evaluated afterwards, which gives its own points bit for bit. A call for each of a list costs too much.
  const own = nets.length > 1 ? new Float64Array(queries.length) : undefined;
  const found: NearestPlaces = { splines, parameters, points: own };
  const halvings =
    onScene(scene, backend, (kernel, address) => void nearestOnKernel(kernel, address, scene, queries, slack, found)) ??
    nearestInTwin(scene, queries, slack, found);
  if (splines.includes(-1))
    throw new RangeError("a query must lie near enough for the square of its distance to be finite");
  const points = own ?? (evaluateList(nets[0], parameters, { backend }) as Float64Array);
  const distances = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const net = nets[splines[i]];
    if (own) net.pinCorner(parameters, i * rank, own, i * dimension);
    let square = 0;
    for (let at = i * dimension; at < (i + 1) * dimension; at++) {
      const offset = (points[at] - queries[at]) / unit;
      square += offset * offset;
    }
    distances[i] = Math.sqrt(square) * unit;
  }
  return { parameters, points, distances, splines, halvings };
}
