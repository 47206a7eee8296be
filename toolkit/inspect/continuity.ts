// How smoothly two spans meet, from their Taylor series at the joint.

import type { Net } from "../../bindings/backend/net.js";
import { checkInteger, checkOptions, checkPositive, wrongValue } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { netOf } from "../../bindings/spline/spline.js";
import { dot, minus, norm, plusTimes, reject, times, unit, type Vector } from "../math/vector.js";
import { breakpoints, firstAbove, multiplicity } from "../spline/knot-vector.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { taylor } from "../spline/taylor.js";

/** The highest order up to which each kind holds, or -1 at a gap. */
export interface Continuity {
  /** C: the derivatives agree. */
  parametric: number;
  /** G: they would, under another parameterisation. G1 is a common direction, G2 a common curvature. */
  geometric: number;
}

export interface ContinuityOptions {
  /** The highest order to look at. By default 3. */
  order?: number;
  /** The relative difference that counts as none. By default 1e-9. */
  tolerance?: number;
}

const MAX_ORDER = 12;
/** Control points are taken to be this uncertain, relative to their size. */
const NOISE = 64 * Number.EPSILON;

type Criteria = Required<ContinuityOptions>;

/** One side of a joint: its series in units of its span, and that span's length. */
interface Side {
  series: number[][];
  length: number;
  /** What rounding of the control points may have done to term k. */
  noise: (k: number) => number;
}

function sideOf(net: Net, first: number, u: number, { order }: Criteria): Side {
  const { degree, knots } = net.axes[0];
  const length = knots[first + degree + 1] - knots[first + degree];
  const series = taylor(net, first, u, Math.max(order, Math.min(degree, MAX_ORDER)), length);
  return { series, length, noise: (k) => NOISE * net.magnitude * (2 * Math.max(degree, 1)) ** k };
}

/** The coefficient of t^k in series(φ(t)), for the φ with these coefficients. */
function composed(series: readonly Vector[], phi: readonly number[], k: number): Vector {
  let sum: Vector = series[0].map(() => 0);
  let power = Array.from({ length: k + 1 }, (_, i) => +(i === 0));
  for (let n = 1; n <= k; n++) {
    power = power.map((_, i, old) => phi.reduce((total, b, j) => (j <= i ? total + b * old[i - j] : total), 0));
    sum = plusTimes(sum, series[n], power[k]);
  }
  return sum;
}

/**
 * The highest order to which `before` equals `after` under the change of parameter t → ratio t
 * or, if `free`, under the best one that starts so.
 */
function agreement(before: Side, after: Side, ratio: number, free: boolean, { order, tolerance }: Criteria): number {
  const phi = [0, ratio];
  for (let k = 1; k <= order; k++) {
    const other = composed(after.series, phi, k);
    let miss = minus(before.series[k], other);
    if (free && k > 1) {
      phi.push(dot(miss, unit(after.series[1])) / norm(after.series[1]));
      miss = reject(miss, unit(after.series[1]));
    }
    const size = Math.max(norm(before.series[1]), norm(before.series[k]), norm(other));
    if (norm(miss) > tolerance * size + before.noise(k) + after.noise(k) * ratio ** k) return k - 1;
  }
  return order;
}

/** Up to the order `known`, the knots alone make the derivatives agree. */
function compare(before: Side, after: Side, extent: number, known: number, criteria: Criteria): Continuity {
  const { order, tolerance } = criteria;
  const gap = norm(minus(before.series[0], after.series[0]));
  if (known < 0 && gap > tolerance * extent + before.noise(0) + after.noise(0))
    return { parametric: -1, geometric: -1 };
  const found = agreement(before, after, before.length / after.length, false, criteria);
  const parametric = Math.max(Math.min(known, order), found);
  const [j, k] = [before, after].map(({ series, noise }) =>
    series.findIndex((term, i) => i > 0 && norm(term) > noise(i)),
  );
  if (j === 1 && k === 1) {
    const ratio = norm(before.series[1]) / norm(after.series[1]);
    return { parametric, geometric: Math.max(parametric, agreement(before, after, ratio, true, criteria)) };
  }
  // The curve stops here. It may be smooth as a function and still have a cusp, so only its directions count.
  const turn =
    j > 0 && k > 0 ? norm(minus(times(unit(before.series[j]), j % 2 ? 1 : -1), unit(after.series[k]))) : Infinity;
  return { parametric, geometric: Math.min(+(turn <= tolerance), order) };
}

function readOptions(options: ContinuityOptions): Criteria {
  const { order = 3, tolerance = 1e-9 } = checkOptions(options, ["order", "tolerance"]);
  return { order: checkInteger("order", order, 0, MAX_ORDER), tolerance: checkPositive("tolerance", tolerance) };
}

/** The continuity at each distinct interior knot, and at the seam of a periodic curve. */
export function continuity(curve: Curve, options: ContinuityOptions = {}): (Continuity & { u: number })[] {
  const net = netOf("curve", curve, [1]);
  const criteria = readOptions(options);
  const [axis] = net.axes;
  const { diagonal } = controlBoxOf([net]);
  return Array.from(breakpoints(axis).subarray(axis.periodic ? 0 : 1, -1), (u) => {
    const end = u === axis.lo ? axis.hi : u;
    const before = sideOf(net, firstAbove(axis.knots, end, true) - 1 - axis.degree, end, criteria);
    const after = sideOf(net, axis.locate(u), u, criteria);
    return { u, ...compare(before, after, diagonal, axis.degree - multiplicity(axis.knots, u), criteria) };
  });
}

export type ContinuityBetweenOptions = ContinuityOptions;

/** The continuity from the end of `a` to the start of `b`. */
export function continuityBetween(a: Curve, b: Curve, options: ContinuityBetweenOptions = {}): Continuity {
  const [first, second] = [netOf("a", a, [1]), netOf("b", b, [1])];
  if (second.dimension !== first.dimension)
    throw wrongValue("b.dimension", `${first.dimension}, as in a`, second.dimension);
  const criteria = readOptions(options);
  const before = sideOf(first, first.axes[0].lastSpan, first.axes[0].hi, criteria);
  const after = sideOf(second, second.axes[0].firstSpan, second.axes[0].lo, criteria);
  const extent = Math.max(controlBoxOf([first]).diagonal, controlBoxOf([second]).diagonal);
  return compare(before, after, extent, -1, criteria);
}
