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
import type { Coordinates, Numbers } from "../../bindings/spline/spline.js";

/** One list of coordinates for each point, or one flat list together with the option `dimension`. */
export type Points = ArrayLike<Coordinates> | Numbers;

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
    const relation = ties ? "at least" : "greater than";
    throw wrongValue(`${name}[${i}]`, `${relation} ${name}[${i - 1}] = ${values[i - 1]}`, values[i]);
  }
  return values;
}

/** The sum of distance^alpha between the matching points of two rows. Coordinates are times `scale`. */
function step({ points, width, dimension }: Data, i: number, j: number, alpha: number, scale: number): number {
  let sum = 0;
  for (let at = 0; at < width; at += dimension) {
    let square = 0;
    for (let c = at; c < at + dimension; c++) {
      const difference = (points[i * width + c] - points[j * width + c]) * scale;
      square += difference * difference;
    }
    sum += alpha === 1 ? Math.sqrt(square) : alpha === 0.5 ? Math.sqrt(Math.sqrt(square)) : square ** (alpha / 2);
  }
  return sum;
}

/** A power of two that brings the largest coordinate near 1, so that no square overflows. */
function scaleOf({ points }: Data): number {
  let size = 1e-300;
  for (let i = 0; i < points.length; i++) if (Math.abs(points[i]) > size) size = Math.abs(points[i]);
  return 2 ** -Math.ceil(Math.log2(size));
}

/**
 * Whether a step of this length, beside one of `beside`, is a point that was meant to repeat. sin(2π)
 * misses sin(0) by an ulp; after `angle += step`, it may miss by an ulp for each point. So much is
 * forgiven only where the step beside it is far longer.
 */
function isRounding(data: Data, length: number, beside: number): boolean {
  const ulp = (Number.EPSILON * data.width) / data.dimension;
  return length <= 4 * ulp || (length < 1e-4 * beside && length <= 8 * (countOfData(data) + 16) * ulp);
}

/** A parameter in [0, 1] for each point and, in a loop, one more for the return to the first. */
export function spaced(data: Data, alpha: number, periodic: boolean): Float64Array {
  const count = countOfData(data);
  const scale = scaleOf(data);
  const sites = new Float64Array(count + +periodic);
  const lengthOf = (i: number): number => (i < sites.length ? step(data, i - 1, i < count ? i : 0, 1, scale) : 0);
  for (let i = 1, before = 0, length = lengthOf(1); i < sites.length; i++) {
    const after = lengthOf(i + 1);
    const repeats = alpha > 0 && isRounding(data, length, before > after ? before : after);
    sites[i] = sites[i - 1] + (repeats ? 0 : alpha === 1 ? length : step(data, i - 1, i % count, alpha, scale));
    before = length;
    length = after;
  }
  const total = sites[sites.length - 1];
  if (total > 0) for (let i = 1; i < sites.length; i++) sites[i] /= total;
  return sites;
}

const ALPHAS = { chord: 1, centripetal: 0.5, uniform: 0 };

/** Whether the last point is the first again, as people often give a loop. */
export function returnsToStart(data: Data): boolean {
  const last = countOfData(data) - 1;
  if (last === 0) return false;
  const scale = scaleOf(data);
  const length = (i: number, j: number): number => step(data, i, j, 1, scale);
  return isRounding(data, length(0, last), Math.max(length(0, 1), length(last - 1, last)));
}

/** Checks the options `parameters` and `periodic`. `suffix` follows their names in errors, as in `parameters[1]`. */
export function readSites(data: Data, spacing: unknown, loop: unknown, ties = false, suffix = ""): Float64Array {
  const [name, periodic] = [`parameters${suffix}`, checkBoolean(`periodic${suffix}`, loop)];
  const count = countOfData(data);
  const closed = periodic && returnsToStart(data);
  const sites = isList(spacing)
    ? readAscending(name, spacing, closed && spacing.length === count ? count : count + +periodic, ties)
    : spaced(data, ALPHAS[checkChoice(name, spacing, ["chord", "centripetal", "uniform"])], periodic && !closed);
  // The repeated first point and the return to it share a parameter.
  if (sites.length === count + +periodic) return sites;
  const looped = new Float64Array(count + 1).fill(sites[count - 1], count);
  looped.set(sites);
  return looped;
}

/** Leaves out each point that has the parameter of an earlier one or, in a loop, that of the return. */
export function distinct(data: Data, sites: Float64Array): [Data, Float64Array] {
  const { width } = data;
  const count = countOfData(data);
  const end = sites.length > count ? sites[count] : Infinity;
  const keeps = (i: number): boolean => i === 0 || i === count || (sites[i] > sites[i - 1] && sites[i] < end);
  let kept = 0;
  while (kept < sites.length && keeps(kept)) kept++;
  if (kept === sites.length) return [data, sites];
  const [points, keptSites] = [data.points.slice(), sites.slice()];
  for (let i = kept; i < sites.length; i++) {
    if (!keeps(i)) continue;
    for (let c = 0; c < width && i < count; c++) points[kept * width + c] = points[i * width + c];
    keptSites[kept++] = sites[i];
  }
  const keptPoints = points.subarray(0, (kept - (sites.length - count)) * width);
  return [{ ...data, points: keptPoints }, keptSites.subarray(0, kept)];
}

export interface ParameterOptions {
  /** By default `"chord"`. A loop's list has one more, for the return to the first point. */
  parameters?: Spacing;
  periodic?: boolean;
  /** For flat points. */
  dimension?: number;
}

export function readWithSites(points: Points, options: ParameterOptions, ties = false): [Data, Float64Array] {
  const data = readData(points, options.dimension);
  return [data, readSites(data, options.parameters, options.periodic, ties)];
}

export type ParameterizeOptions = ParameterOptions;

/** The parameter at which `interpolate`, with the same options, passes through each point. */
export function parameterize(points: Points, options: ParameterizeOptions = {}): Float64Array {
  const [data, sites] = readWithSites(points, checkOptions(options, ["parameters", "periodic", "dimension"]));
  return sites.slice(0, countOfData(data));
}
