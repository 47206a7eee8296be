// Splines from values and derivatives at their keys.

import { binomial } from "../../bindings/backend/ts/rational.js";
import {
  checkBoolean,
  checkList,
  checkOptions,
  isList,
  readVector,
  wrongType,
  wrongValue,
} from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import type { Coordinates, Numbers } from "../../bindings/spline/spline.js";
import { Surface } from "../../bindings/spline/surface.js";
import { plusTimes, type Vector } from "../math/vector.js";
import { countOfData, readAscending, readData, returnsToStart, rowsOf, type Data, type Points } from "./data-points.js";
import { piecewiseBezier } from "./piecewise.js";

/** A point, then its derivatives in order. */
type Derivatives = readonly Vector[];

/**
 * The first control points of a Bézier that starts with this point and these derivatives. A negative `length` of the
 * domain gives the last ones, from the end.
 */
export function leadingPoints(derivatives: Derivatives, degree: number, length: number): Vector[] {
  return derivatives.map((_, i) => {
    let point = derivatives[0];
    for (let k = 1, factor = 1; k <= i; k++) {
      factor *= length / (degree - k + 1);
      point = plusTimes(point, derivatives[k], binomial(i, k) * factor);
    }
    return point;
  });
}

/**
 * Segment i leaves key i with the derivatives in `leaving`, and arrives at the next with those in `arriving`. A
 * loop has one more time.
 */
export function throughKeys(times: Float64Array, leaving: readonly Derivatives[], arriving = leaving): Curve {
  const degree = 2 * leaving[0].length - 1;
  const periodic = times.length > leaving.length;
  const points = Array.from(times.subarray(1)).flatMap((end, i) => [
    ...leadingPoints(leaving[i], degree, end - times[i]),
    ...leadingPoints(arriving[(i + 1) % arriving.length], degree, times[i] - end)
      .slice(1)
      .reverse(),
  ]);
  if (!periodic) points.push(arriving[arriving.length - 1][0]);
  return piecewiseBezier(points, { degree, breaks: times, periodic });
}

export interface LoopOptions {
  periodic?: boolean;
  /** For flat points. */
  dimension?: number;
}

/**
 * The keys, whether they make a loop, and how many points were given. A loop's last point goes if it repeats the
 * first, unless `times` gives it a time of its own.
 */
export function readKeys(points: Points, options: LoopOptions & { times?: Numbers }): [Data, boolean, number] {
  const data = readData(points, options.dimension);
  const count = countOfData(data);
  const loop = checkBoolean("periodic", options.periodic);
  const repeats = loop && returnsToStart(data) && !(isList(options.times) && options.times.length > count);
  return [repeats ? { ...data, points: data.points.subarray(0, -data.width) } : data, loop, count];
}

export function readTimes(times: unknown, count: number): Float64Array {
  return times === undefined
    ? Float64Array.from({ length: count }, (_, i) => i / (count - 1))
    : readAscending("times", times, count);
}

export interface HermiteOptions {
  /** The first derivative at each key, for a cubic. */
  tangents?: Points;
  /** Or the first r derivatives, as r such lists, for degree 2r + 1. */
  derivatives?: readonly Points[];
  /** By default evenly spaced over [0, 1]. A loop has one more, for the return to the first key. */
  times?: Numbers;
  periodic?: boolean;
  /** For flat points. */
  dimension?: number;
}

/** The curve that has the given points and derivatives at the given times. */
export function hermite(points: Points, options: HermiteOptions): Curve {
  checkOptions(options, ["tangents", "derivatives", "times", "periodic", "dimension"]);
  const { tangents, derivatives, times, periodic } = options;
  if ((tangents === undefined) === (derivatives === undefined))
    throw wrongType("options", "given either tangents or derivatives", options);
  const data = readData(points, options.dimension, 2);
  const keys = rowsOf(data);
  const lists = Array.from(checkList("derivatives", derivatives ?? [tangents]), (list, k) => {
    const name = derivatives ? `derivatives[${k}]` : "tangents";
    const rows = rowsOf(readData(list, data.dimension, 1, name));
    if (rows.length !== keys.length)
      throw wrongValue(`the number of ${name}`, `${keys.length}, one for each point`, rows.length);
    return rows;
  });
  if (2 * lists.length + 1 > MAX_DEGREE)
    throw wrongValue("derivatives.length", `at most ${MAX_DEGREE / 2 - 1}`, lists.length);
  const atKeys = keys.map((point, i) => [point, ...lists.map((rows) => rows[i])]);
  return throughKeys(readTimes(times, keys.length + +checkBoolean("periodic", periodic)), atKeys);
}

/** One vector for each corner: `[i][j]` is at u = i and v = j. */
type Corners = ArrayLike<ArrayLike<Coordinates>>;

export interface HermitePatchOptions {
  /** The derivative along u at each corner. */
  du: Corners;
  /** The derivative along v. */
  dv: Corners;
  /** The twists. By default zero. */
  duv?: Corners;
}

/** The bicubic patch over [0, 1]² with these corners and derivatives. The twists `duv` are zero by default. */
export function hermitePatch(corners: Corners, options: HermitePatchOptions): Surface {
  const { du, dv, duv } = checkOptions(options, ["du", "dv", "duv"]);
  const at = (name: string, value: unknown, i: number, j: number, dimension?: number): number[] => {
    const row = checkList(`${name}[${i}]`, checkList(name, value)[i]);
    if (row.length !== 2 || checkList(name, value).length !== 2) throw wrongValue(name, "2 rows of 2 vectors", value);
    return readVector(`${name}[${i}][${j}]`, row[j], dimension);
  };
  const { length } = at("corners", corners, 0, 0);
  // For each control point along an axis: its step from the nearer corner.
  const steps = [0, 1 / 3, -1 / 3, 0];
  const points = steps.map((s, i) =>
    steps.map((t, j) => {
      const vector = (name: string, value: unknown): number[] => at(name, value, i >> 1, j >> 1, length);
      const point = plusTimes(plusTimes(vector("corners", corners), vector("du", du), s), vector("dv", dv), t);
      return duv === undefined ? point : plusTimes(point, vector("duv", duv), s * t);
    }),
  );
  return new Surface({ points });
}
