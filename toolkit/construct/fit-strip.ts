// Least squares along one axis, and the choice of its knots.

import { checkBoolean, checkInteger, wrongValue } from "../../bindings/spline/check.js";
import { readAxis } from "../../bindings/spline/knots.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import type { Strip } from "../edit/strip.js";
import type { Knotted } from "../spline/knot-vector.js";
import { checkEnough, clampedOver, collocate, knotsFor, pinned, quickly, readDegree } from "./collocation.js";
import { countOfData, distinct, type Data } from "./data-points.js";
import { collocateWeighted, type Weighing } from "./weighted.js";

/** What `fit` takes, with its weights and its smoothing already checked. */
export interface StripOptions extends Weighing {
  count?: number;
  degree?: number;
  knots?: Numbers;
}

/** With fewer points than this to a span, even knots may leave a control point barely determined. */
const POINTS_PER_SPAN = 1.5;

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
 * lingered, the first are right; where points were put to show a detail, the second. A count of 0 puts one at each site.
 */
function candidateKnots(sites: Float64Array, count: number, degree: number, periodic: boolean): Knotted[] {
  if (count === 0)
    return [
      periodic ? knotsFor(sites, degree, true) : clampedOver(sites, degree, sites.length - 2, (i) => sites[i + 1]),
    ];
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
function bestFit(bases: readonly Knotted[], solve: (basis: Knotted) => { strip: Strip; residual: number }): Strip {
  let best: ReturnType<typeof solve> | undefined;
  let refusal: unknown;
  for (const basis of bases) {
    try {
      const trial = solve(basis);
      if (!best || trial.residual < 0.9 * best.residual) best = trial;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      refusal ??= error;
    }
  }
  if (!best) throw refusal;
  return best.strip;
}

/** The distinct sites that can hold a control point in place, with the ends of the domain for the first and last. */
export function bearingSites(data: Data, sites: Float64Array, weights: Float64Array | undefined): Float64Array {
  if (!weights?.includes(0)) return distinct(data, sites)[1];
  const [count, end] = [countOfData(data), sites[sites.length - 1]];
  const bearing = sites.filter((u, i) => i === count || (weights[i] > 0 && (u < end || sites.length === count)));
  const unique = bearing.filter((u, i) => i === 0 || u > bearing[i - 1]);
  return unique.fill(sites[0], 0, 1).fill(end, -1);
}

/** Fits along one axis. With smoothing and no count, there is a knot at each site. */
export function fitStrip(data: Data, sites: Float64Array, options: StripOptions): Strip {
  const { weights, smoothing } = options;
  const periodic = sites.length > countOfData(data);
  const count =
    smoothing && options.count === undefined && !options.knots ? 0 : checkInteger("count", options.count, 2);
  const pinEnds = checkBoolean("pinEnds", options.pinEnds) && !periodic;
  const solve = (basis: Knotted): { strip: Strip; residual: number } =>
    weights || smoothing
      ? collocateWeighted(basis, data, sites, { weights, smoothing, pinEnds })
      : collocate(quickly, basis, data, sites, { pinEnds });
  const unique = bearingSites(data, sites, weights);
  // Smoothing determines the control points that the data leave free.
  if (smoothing && (options.knots || !count)) checkEnough(unique.length - +periodic, 2, "for a curve");
  else checkEnough(unique.length - +periodic, count, `for ${count} control points`);
  if (options.knots === undefined) {
    const degree = readDegree(options.degree, count || Infinity, periodic);
    if (count && !periodic && degree >= count)
      throw wrongValue("count", `at least ${degree + 1} for degree ${degree}`, count);
    const strip = bestFit(candidateKnots(unique, count, degree, periodic), solve);
    return pinEnds ? pinned(strip, data) : strip;
  }
  const axis = readAxis({ degree: options.degree, knots: options.knots, periodic }, count);
  if (sites[0] < axis.lo || sites[sites.length - 1] > axis.hi) {
    throw new RangeError(
      `knots must cover the parameters, from ${sites[0]} to ${sites[sites.length - 1]}, but their domain is [${axis.lo}, ${axis.hi}]`,
    );
  }
  return solve(axis).strip;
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
