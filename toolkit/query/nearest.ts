import { evaluateList } from "../../bindings/spline/batch.js";
import { nearestInFallback } from "../backend/ts/nearest.js";
import { nearestOnKernel } from "../backend/wasm/nearest.js";
import { onIndex } from "../backend/wasm/spatial-index.js";
import type { NearestAnswers, SpatialIndex } from "../bezier/spatial-index.js";
import { readTolerance, type MeasureOptions } from "../spline/tolerance.js";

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

/** The tolerance, in the frame's units. */
export function slackOf({ frame: { diagonal, unit } }: SpatialIndex, tolerance: unknown): number {
  return readTolerance(tolerance, 1e-12 * diagonal, Number.EPSILON * diagonal) / unit;
}

/** The index may hold only parts of its splines, but must not be empty. */
export function nearestIn(
  index: SpatialIndex,
  queries: Float64Array,
  { tolerance, backend }: MeasureOptions,
): ClosestPointsInList & { halvings: number } {
  const { nets, rank, frame } = index;
  const { dimension } = nets[0];
  const { unit } = frame;
  const slack = slackOf(index, tolerance);
  const count = queries.length / dimension;
  const splines = new Int32Array(count);
  const parameters = new Float64Array(count * rank);
  // A single spline is evaluated afterwards, so that the points are bit for bit those of `evaluate`. For a list that would
  // take a call for each spline, so the search gives the points directly.
  const direct = nets.length > 1 ? new Float64Array(queries.length) : undefined;
  const found: NearestAnswers = { splines, parameters, points: direct };
  const halvings =
    onIndex(index, backend, (kernel, address) => void nearestOnKernel(kernel, address, index, queries, slack, found)) ??
    nearestInFallback(index, queries, slack, found);
  if (splines.includes(-1))
    throw new RangeError("a query must lie near enough for the square of its distance to be finite");
  const points = direct ?? (evaluateList(nets[0], parameters, { backend }) as Float64Array);
  const distances = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    const net = nets[splines[i]];
    if (direct) net.pinCorner(parameters, i * rank, direct, i * dimension);
    let square = 0;
    for (let at = i * dimension; at < (i + 1) * dimension; at++) {
      const offset = (points[at] - queries[at]) / unit;
      square += offset * offset;
    }
    distances[i] = Math.sqrt(square) * unit;
  }
  return { parameters, points, distances, splines, halvings };
}
