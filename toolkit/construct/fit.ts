// Splines near points, by least squares.

import { checkBoolean, checkInteger, checkOptions, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { readAxis } from "../../bindings/spline/knots.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import { assemble } from "../common/assemble.js";
import type { Knotted } from "../common/knot-vector.js";
import type { Strip } from "../edit/strip.js";
import { checkEnough, clampedOver, collocate, knotsFor, pinned, readDegree } from "./collocation.js";
import {
  countOfData,
  distinct,
  readData,
  readSites,
  type Data,
  type ParameterOptions,
  type Points,
} from "./data-points.js";

export interface FitOptions extends ParameterOptions {
  /** The number of control points. */
  count: number;
  /** By default min(3, count - 1). */
  degree?: number;
  /** As for a curve. By default they are even, or follow the density of the points: whichever fits better. */
  knots?: Numbers;
  /** Makes an open curve start and end exactly at the first and last point. */
  pinEnds?: boolean;
}

/** With fewer points than this to a span, even knots may leave a control point barely determined. */
const POINTS_PER_SPAN = 1.5;
const BLOCK = 16_384;

/**
 * The fractional indices that cut the sites into `parts` of equal length. A gap in the sites counts
 * for so little that each part has `least` steps.
 */
function evenIndices(sites: Float64Array, parts: number, least: number): Float64Array {
  const last = sites.length - 1;
  let cap = Infinity;
  let total = 0;
  for (let round = 0; round < 50; round++) {
    let longest = 0;
    total = 0;
    for (let i = 0; i < last; i++) {
      const length = Math.min(sites[i + 1] - sites[i], cap);
      total += length;
      if (length > longest) longest = length;
    }
    if (longest <= (1.01 * total) / (parts * least) || round === 49) break;
    cap = total / (parts * least);
  }
  const indices = new Float64Array(parts + 1).fill(last, 1);
  for (let i = 0, part = 1, sum = 0; i < last; i++) {
    const length = Math.min(sites[i + 1] - sites[i], cap);
    for (; part < parts && (total * part) / parts < sum + length; part++)
      indices[part] = i + ((total * part) / parts - sum) / length;
    sum += length;
  }
  return indices;
}

/** The knots of an interpolant through the sites nearest to these indices, which the other sites can only steady. */
function knotsThrough(sites: Float64Array, indices: Float64Array, degree: number, periodic: boolean): Knotted {
  let before = -1;
  const chosen = indices.map((index, k) => {
    before = Math.min(Math.max(Math.round(index), before + 1), sites.length - indices.length + k);
    return sites[before];
  });
  return knotsFor(chosen, degree, periodic);
}

/**
 * Knots that are as even as the sites allow, and knots that follow their density. Where a scanner
 * lingered, the first are right; where points were put to show a detail, the second.
 */
function candidateKnots(sites: Float64Array, count: number, degree: number, periodic: boolean): Knotted[] {
  const [last, parts, spans] = [sites.length - 1, count - +!periodic, count - degree];
  const byDensity = new Float64Array(parts + 1).map((_, i) => (i * last) / parts);
  const dense = knotsThrough(sites, byDensity, degree, periodic);
  if (parts === last || (!periodic && spans === 1)) return [dense];
  if (periodic || last < POINTS_PER_SPAN * count)
    return [dense, knotsThrough(sites, evenIndices(sites, parts, 1), degree, periodic)];
  const indices = evenIndices(sites, spans, POINTS_PER_SPAN);
  const even = clampedOver(sites, degree, spans - 1, (k) => {
    const i = Math.min(Math.floor(indices[k + 1]), last - 1);
    return sites[i] + (indices[k + 1] - i) * (sites[i + 1] - sites[i]);
  });
  return [dense, even];
}

/** The best of the fits that can be solved. Rounding must not decide a tie, so a later one has to be clearly better. */
function bestFit(bases: readonly Knotted[], data: Data, sites: Float64Array, pinEnds: boolean): Strip {
  let best: ReturnType<typeof collocate> | undefined;
  let refusal: unknown;
  for (const basis of bases) {
    try {
      const trial = collocate(basis, data, sites, { pinEnds });
      if (!best || trial.residual < 0.9 * best.residual) best = trial;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      refusal ??= error;
    }
  }
  if (!best) throw refusal;
  return best.strip;
}

/** Fits along one axis. */
export function fitStrip(
  data: Data,
  sites: Float64Array,
  options: Pick<FitOptions, "count" | "degree" | "knots" | "pinEnds">,
): Strip {
  const periodic = sites.length > countOfData(data);
  const count = checkInteger("count", options.count, 2);
  const pinEnds = checkBoolean("pinEnds", options.pinEnds) && !periodic;
  const unique = distinct(data, sites).sites;
  checkEnough(unique.length - +periodic, count, `for ${count} control points`);
  if (options.knots === undefined) {
    const degree = readDegree(options.degree, count, periodic);
    if (!periodic && degree >= count) throw wrongValue("count", `at least ${degree + 1} for degree ${degree}`, count);
    const strip = bestFit(candidateKnots(unique, count, degree, periodic), data, sites, pinEnds);
    return pinEnds ? pinned(strip, data) : strip;
  }
  const axis = readAxis({ degree: options.degree, knots: options.knots, periodic }, count);
  if (sites[0] < axis.lo || sites[sites.length - 1] > axis.hi) {
    throw new RangeError(
      `knots must cover the parameters, from ${sites[0]} to ${sites[sites.length - 1]}, but their domain is [${axis.lo}, ${axis.hi}]`,
    );
  }
  return collocate(axis, data, sites, { pinEnds }).strip;
}

/** The largest distance between matching points. */
export function largestDistance(a: Float64Array, b: Float64Array, dimension: number): number {
  let scale = 0;
  for (let i = 0; i < a.length; i++) if (Math.abs(a[i] - b[i]) > scale) scale = Math.abs(a[i] - b[i]);
  let largest = 0;
  for (let at = 0; at < a.length && scale > 0; at += dimension) {
    let square = 0;
    for (let c = at; c < at + dimension; c++) square += ((a[c] - b[c]) / scale) * ((a[c] - b[c]) / scale);
    if (square > largest) largest = square;
  }
  return scale * Math.sqrt(largest);
}

/** A block at a time: mapping the pages of one long array would take as long as filling it. */
function largestMiss(curve: Curve, { points, dimension }: Data, parameters: Float64Array): number {
  const block = new Float64Array(Math.min(BLOCK, parameters.length) * dimension);
  let largest = 0;
  for (let from = 0; from < parameters.length; from += BLOCK) {
    const given = points.subarray(from * dimension, (from + BLOCK) * dimension);
    const out = block.subarray(0, given.length);
    curve.evaluate(parameters.subarray(from, from + BLOCK), { out });
    largest = Math.max(largest, largestDistance(given, out, dimension));
  }
  return largest;
}

/** The least-squares curve near the points. `error` is the largest distance from one to the curve at its parameter. */
export function fit(points: Points, options: FitOptions): { curve: Curve; parameters: Float64Array; error: number } {
  checkOptions(options, ["count", "degree", "parameters", "periodic", "knots", "pinEnds", "dimension"]);
  const data = readData(points, options.dimension);
  const sites = readSites("parameters", options.parameters, data, checkBoolean("periodic", options.periodic), true);
  const strip = fitStrip(data, sites, options);
  const curve = assemble([strip], data.dimension, strip.points) as Curve;
  const parameters = sites.slice(0, countOfData(data));
  return { curve, parameters, error: largestMiss(curve, data, parameters) };
}
