import { checkBoolean, checkInteger, checkOptions, wrongValue } from "../../bindings/spline/check.js";
import { readWeights } from "../../bindings/spline/control-points.js";
import { Curve } from "../../bindings/spline/curve.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import type { Coordinates, Numbers } from "../../bindings/spline/spline.js";
import {
  countOfData,
  distinct,
  readAscending,
  readData,
  readWithSites,
  type ParameterOptions,
  type Points,
} from "./data-points.js";

export interface PiecewiseBezierOptions {
  /** By default 3. */
  degree?: number;
  /** Where the segments start and end. By default evenly spaced over [0, 1]. */
  breaks?: Numbers;
  weights?: Numbers;
  /** The last segment ends at the first point, which is not given again. */
  periodic?: boolean;
  /** For flat points. */
  dimension?: number;
}

/** A chain of Béziers, each of which starts at the last control point of the one before. */
export function piecewiseBezier(points: Points, options: PiecewiseBezierOptions = {}): Curve {
  checkOptions(options, ["degree", "breaks", "weights", "periodic", "dimension"]);
  const degree = checkInteger("degree", options.degree ?? 3, 1, MAX_DEGREE);
  const periodic = checkBoolean("periodic", options.periodic);
  const data = readData(points, options.dimension, 2);
  const count = countOfData(data);
  const segments = (count - +!periodic) / degree;
  if (!Number.isInteger(segments))
    throw wrongValue("the number of points", `a multiple of ${degree}${periodic ? "" : ", plus 1"}`, count);
  const breaks = options.breaks === undefined ? undefined : readAscending("breaks", options.breaks, segments + 1);
  const knots = Float64Array.from({ length: (segments + 1) * degree }, (_, i) => {
    const index = Math.floor(i / degree);
    return breaks ? breaks[index] : index / segments;
  });
  // A loop's first breakpoint lies at its control point number degree - 1.
  const turn = (values: Float64Array): Float64Array => {
    const shift = periodic ? ((degree - 1) * values.length) / count : 0;
    return values.map((_, i) => values[(i + values.length - shift) % values.length]);
  };
  const weights = readWeights(options.weights, [count]);
  return new Curve({
    degree,
    periodic,
    dimension: data.dimension,
    points: turn(data.points),
    weights: weights && turn(weights),
    knots: periodic ? knots.subarray(0, count + 1) : knots,
  });
}

export type PolylineOptions = ParameterOptions;

/** Straight segments through the points. */
export function polyline(points: Points, options: PolylineOptions = {}): Curve {
  checkOptions(options, ["parameters", "periodic", "dimension"]);
  const [data, breaks] = distinct(...readWithSites(points, options));
  if (countOfData(data) < 2) throw wrongValue("the number of distinct points", "at least 2", 1);
  return piecewiseBezier(data.points, { degree: 1, breaks, periodic: options.periodic, dimension: data.dimension });
}

/** The segment from a to b, over [0, 1]. */
export function line(a: Coordinates, b: Coordinates): Curve {
  return new Curve({ points: [a, b] });
}
