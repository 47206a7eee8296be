// The points that a construction starts from, and the parameters that it gives them.

import {
  checkBoolean,
  checkChoice,
  checkOptions,
  isList,
  readNumbers,
  wrongValue,
} from "../../bindings/spline/check.js";
import { readPoints } from "../../bindings/spline/control-points.js";
import type { Numbers } from "../../bindings/spline/spline.js";

/** One list of coordinates for each point, or one flat list together with the option `dimension`. */
export type Points = ArrayLike<Numbers> | Numbers;

/** How far apart the parameters of neighbours lie: equally, as their distance, or as its root. Or the parameters. */
export type Spacing = "uniform" | "chord" | "centripetal" | Numbers;

/** Points end to end. Along a surface's axis each is a whole row, of `width` numbers. */
export interface Data {
  readonly dimension: number;
  readonly width: number;
  readonly points: Float64Array;
}

export function countOfData({ points, width }: Data): number {
  return points.length / width;
}

export function readData(value: unknown, dimension: unknown, least = 1, name = "points"): Data {
  const read = readPoints(value, 1, dimension, undefined, name);
  if (read.size[0] < least) throw wrongValue("the number of points", `at least ${least}`, read.size[0]);
  return { dimension: read.dimension, width: read.dimension, points: read.points };
}

export function rowsOf(data: Data): number[][] {
  return Array.from({ length: countOfData(data) }, (_, i) =>
    Array.from(data.points.subarray(i * data.width, (i + 1) * data.width)),
  );
}

/** `count` parameters, each greater than the one before or, with `ties`, not less. */
export function readAscending(name: string, value: unknown, count: number, ties = false): Float64Array {
  const values = readNumbers(name, value);
  if (values.length !== count) throw wrongValue(`${name}.length`, `${count}`, values.length);
  for (let i = 1; i < count; i++) {
    if (values[i] > values[i - 1] || (ties && values[i] === values[i - 1])) continue;
    throw wrongValue(
      `${name}[${i}]`,
      `${ties ? "at least" : "greater than"} ${name}[${i - 1}] = ${values[i - 1]}`,
      values[i],
    );
  }
  return values;
}

/** The sum of distance^alpha between the matching points of two rows. */
function step({ points, width, dimension }: Data, i: number, j: number, alpha: number): number {
  let sum = 0;
  for (let at = 0; at < width; at += dimension) {
    let distance = 0;
    for (let c = at; c < at + dimension; c++)
      distance = Math.hypot(distance, points[i * width + c] - points[j * width + c]);
    sum += distance ** alpha;
  }
  return sum;
}

/** A parameter in [0, 1] for each point and, in a loop, one more for the return to the first. */
export function spaced(data: Data, alpha: number, periodic: boolean): Float64Array {
  const count = countOfData(data);
  const sites = new Float64Array(count + +periodic);
  const steps = sites.map((_, i) => (i > 0 ? step(data, i - 1, i % count, alpha) : 0));
  // A point that was meant to repeat, such as sin(2π) after sin(0), is off by rounding.
  const size = data.points.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const noise = alpha === 0 ? 0 : (data.width / data.dimension) * (4 * Number.EPSILON * size) ** alpha;
  for (let i = 1; i < sites.length; i++) sites[i] = sites[i - 1] + (steps[i] > noise ? steps[i] : 0);
  const total = sites[sites.length - 1];
  return total > 0 ? sites.map((u) => u / total) : sites;
}

const ALPHAS = { chord: 1, centripetal: 0.5, uniform: 0 };

/** Whether the last point is the first again, as people often give a loop. */
export function returnsToStart(data: Data): boolean {
  const last = countOfData(data) - 1;
  return last > 0 && step(data, 0, last, 1) === 0;
}

export function readSites(name: string, spacing: unknown, data: Data, periodic: boolean, ties = false): Float64Array {
  const count = countOfData(data);
  const closed = periodic && returnsToStart(data);
  let sites: Float64Array;
  if (isList(spacing))
    sites = readAscending(name, spacing, closed && spacing.length === count ? count : count + +periodic, ties);
  else
    sites = spaced(data, ALPHAS[checkChoice(name, spacing, ["chord", "centripetal", "uniform"])], periodic && !closed);
  // The repeated first point and the return to it share a parameter.
  return sites.length < count + +periodic ? Float64Array.from([...sites, sites[count - 1]]) : sites;
}

/** Leaves out each point that has the parameter of an earlier one or, in a loop, that of the return. */
export function distinct(data: Data, sites: Float64Array): { data: Data; sites: Float64Array } {
  const { width } = data;
  const count = countOfData(data);
  const end = sites.length > count ? sites[count] : Infinity;
  const keeps = (i: number): boolean => i === 0 || i === count || (sites[i] > sites[i - 1] && sites[i] < end);
  return {
    data: { ...data, points: data.points.filter((_, at) => keeps(Math.floor(at / width))) },
    sites: sites.filter((_, i) => keeps(i)),
  };
}

export interface ParameterOptions {
  /** By default `"chord"`. A loop's list has one more, for the return to the first point. */
  parameters?: Spacing;
  periodic?: boolean;
  /** For flat points. */
  dimension?: number;
}

export type ParameterizeOptions = ParameterOptions;

/** The parameter at which `interpolate`, with the same options, passes through each point. */
export function parameterize(points: Points, options: ParameterizeOptions = {}): Float64Array {
  const { parameters, periodic, dimension } = checkOptions(options, ["parameters", "periodic", "dimension"]);
  const data = readData(points, dimension);
  return readSites("parameters", parameters, data, checkBoolean("periodic", periodic)).slice(0, countOfData(data));
}
