// Curves near points, by least squares.

import {
  checkFinite,
  checkOptions,
  checkPositive,
  readNumbers,
  wrongType,
  wrongValue,
} from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import { assemble } from "../spline/assemble.js";
import { checkEnough, readDegree } from "./collocation.js";
import { countOfData, readWithSites, type Data, type ParameterOptions, type Points } from "./data-points.js";
import { bearingSites, fitStrip, largestDistance, type StripOptions } from "./fit-strip.js";

export interface FitOptions extends ParameterOptions {
  /** The number of control points; */
  count: number;
  /** or how far each point may lie from the curve, which then has few of them. */
  tolerance?: number;
  /** By default min(3, count - 1). */
  degree?: number;
  /** As for a curve. By default they are even, or follow the density of the points: whichever fits better. */
  knots?: Numbers;
  /** Makes an open curve start and end exactly at the first and last point. */
  pinEnds?: boolean;
  /** For each point, the factor of its squared distance. One of 0 is ignored, by `error` and `tolerance` too. */
  weights?: Numbers;
  /** The factor of the bending energy, ∫ |C''(u)|² du. With it, `count` may be left out, for a knot at each point. */
  smoothing?: number;
}

export interface Fitted {
  curve: Curve;
  /** The largest distance from a point to the curve at its parameter. */
  error: number;
}

const BLOCK = 16_384;
/** Smoothing that breaks the tolerance is divided by this, at most so often, and then dropped. */
const EASING = 8;
const MAX_EASINGS = 32;

function readPointWeights(value: unknown, count: number): Float64Array | undefined {
  if (value === undefined) return undefined;
  const weights = readNumbers("weights", value);
  if (weights.length !== count) throw wrongValue("weights.length", `${count}, one for each point`, weights.length);
  for (let i = 0; i < count; i++) if (weights[i] < 0) throw wrongValue(`weights[${i}]`, "at least 0", weights[i]);
  if (weights.some((weight) => weight > 0)) return weights;
  throw new RangeError("weights must hold one that is not zero, but got only zeros");
}

function readSmoothing({ smoothing = 0, degree }: Partial<FitOptions>): number {
  if (checkFinite("smoothing", smoothing) < 0) throw wrongValue("smoothing", "at least 0", smoothing);
  if (smoothing > 0 && degree === 1) throw wrongValue("degree", "at least 2 with smoothing", degree);
  return smoothing;
}

/** A block at a time: mapping the pages of one long array would take as long as filling it. */
function largestMiss(curve: Curve, { points, dimension }: Data, sites: Float64Array, weights?: Float64Array): number {
  const block = new Float64Array(Math.min(BLOCK, sites.length) * dimension);
  let largest = 0;
  for (let from = 0; from < sites.length; from += BLOCK) {
    const given = points.subarray(from * dimension, (from + BLOCK) * dimension);
    const out = block.subarray(0, given.length);
    curve.evaluate(sites.subarray(from, from + BLOCK), { out });
    if (weights)
      for (let at = 0; at < out.length; at++) if (weights[from + Math.floor(at / dimension)] === 0) out[at] = given[at];
    largest = Math.max(largest, largestDistance(given, out, dimension));
  }
  return largest;
}

function fitOnce(data: Data, sites: Float64Array, options: StripOptions): Fitted {
  const strip = fitStrip(data, sites, options);
  const curve = assemble([strip], data.dimension, strip.points) as Curve;
  return { curve, error: largestMiss(curve, data, sites.subarray(0, countOfData(data)), options.weights) };
}

function fitWithin(data: Data, sites: Float64Array, tolerance: number, options: StripOptions): Fitted {
  const periodic = sites.length > countOfData(data);
  const most = bearingSites(data, sites, options.weights).length - +periodic;
  checkEnough(most, 2, "for a curve");
  const degree = Math.min(readDegree(options.degree, most, periodic), periodic ? Infinity : most - 1);
  let { smoothing } = options;
  const within = (count?: number): Fitted | undefined => {
    try {
      const fitted = fitOnce(data, sites, { ...options, degree, smoothing, count });
      return fitted.error <= tolerance ? fitted : undefined;
    } catch (error) {
      // A fit with nearly as many control points as there are points may be singular.
      if (error instanceof RangeError) return undefined;
      throw error;
    }
  };
  let best: Fitted | undefined;
  for (let easings = 0; smoothing && !(best = within()); easings++)
    smoothing = easings < MAX_EASINGS ? smoothing / EASING : 0;
  // Doubling, then bisection. The error need not fall steadily, so the count is small rather than least.
  for (let tooFew = Math.max(degree, periodic ? 2 : 1), enough = most; enough - tooFew > 1;) {
    const tried = Math.min(2 * tooFew, (tooFew + enough) >> 1);
    const near = within(tried);
    if (near) [best, enough] = [near, tried];
    else tooFew = tried;
  }
  best ??= fitOnce(data, sites, { ...options, degree, smoothing, count: most });
  if (best.error <= tolerance) return best;
  throw wrongValue("tolerance", `at least ${best.error}, which a control point for each parameter leaves`, tolerance);
}

/** The least-squares curve near the points. `error` is the largest distance from one to the curve at its parameter. */
export function fit(
  points: Points,
  options: Partial<FitOptions>,
): { curve: Curve; parameters: Float64Array; error: number } {
  const { count, tolerance, degree, knots, pinEnds } = checkOptions(options, [
    "count",
    "tolerance",
    "degree",
    "parameters",
    "periodic",
    "knots",
    "pinEnds",
    "weights",
    "smoothing",
    "dimension",
  ]);
  for (const name of ["count", "knots"] as const)
    if (tolerance !== undefined && options[name] !== undefined)
      throw wrongType(name, "left out with a tolerance", options[name]);
  const [data, sites] = readWithSites(points, options, true);
  const weights = readPointWeights(options.weights, countOfData(data));
  const checked = { count, degree, knots, pinEnds, weights, smoothing: readSmoothing(options) };
  const { curve, error } =
    tolerance === undefined
      ? fitOnce(data, sites, checked)
      : fitWithin(data, sites, checkPositive("tolerance", tolerance), checked);
  return { curve, parameters: sites.slice(0, countOfData(data)), error };
}
