// Joins splines end to start.

import type { Net } from "../../bindings/backend/net.js";
import { checkBoolean, checkPositive, wrongValue } from "../../bindings/spline/check.js";
import { readSplines } from "../spline/arguments.js";
import type { AnySpline } from "../spline/assemble.js";
import { countOf, domainOf } from "../spline/knot-vector.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { tidied } from "./close-knots.js";
import { compatible, highestDegree } from "./compatible.js";
import { elevateTo } from "./elevate.js";
import { chosenAxis } from "./knots.js";
import { clamped, concatenate } from "./refine.js";
import { moved } from "./reparameterise.js";
import { along, fromPlainStrip, pointOf, toStrip, type AxisOption, type Strip } from "./strip.js";

/** Ends that are further apart than this fraction of a spline's size are those of an open shape, whatever the tolerance. */
const WIDEST_SEAM = 0.01;

/** The largest distance between matching points of two rows, and whether their weights agree. */
function compareRows(a: Float64Array, b: Float64Array, net: Net): { gap: number; sameWeights: boolean } {
  const [dimension, rational] = [net.dimension, net.weights !== undefined];
  let gap = 0;
  let sameWeights = true;
  for (let at = 0; at < a.length; at += dimension + +rational) {
    const distance = a.subarray(at, at + dimension).reduce((length, x, c) => Math.hypot(length, x - b[at + c]), 0);
    gap = Math.max(gap, distance);
    if (rational) sameWeights &&= Math.abs(a[at + dimension] - b[at + dimension]) <= 1e-14 * a[at + dimension];
  }
  return { gap, sameWeights };
}

/** Scaling all its weights leaves a spline as it is, and lets it share a control point with `row`. */
function matchWeights(points: Float64Array, row: Float64Array, { dimension, weights }: Net): void {
  if (!weights) return;
  const scale = row[dimension] / points[dimension];
  if (scale > 0 && scale < Infinity)
    for (let at = dimension; at < points.length; at += dimension + 1) points[at] *= scale;
}

/** How far the control points get from the start. It is taken along the axis, since a surface may be long across it. */
function extentOf(strip: Strip, net: Net): number {
  let extent = 0;
  for (let i = 1; i < countOf(strip); i++)
    extent = Math.max(extent, compareRows(pointOf(strip, 0), pointOf(strip, i), net).gap);
  return extent;
}

function checkGap(ends: string, gap: number, tolerance: number): void {
  if (gap > tolerance) throw wrongValue(`the gap between ${ends}`, `at most the tolerance, ${tolerance}`, gap);
}

/** Moves the last control points onto the first, in place. Unless that is `required`, a wide gap is left open. */
function closeSeam(strip: Strip, net: Net, tolerance: number, required: boolean): void {
  const [start, end] = [pointOf(strip, 0).slice(), pointOf(strip, countOf(strip) - 1)];
  matchWeights(start, end, net);
  const { gap, sameWeights } = compareRows(end, start, net);
  if (required) checkGap("the last end and the first start", gap, tolerance);
  if (gap > tolerance || !sameWeights || strip.degree === 0) return;
  if (required || gap <= WIDEST_SEAM * extentOf(strip, net)) end.set(start);
}

export interface JoinOptions extends AxisOption {
  /** The widest gap to close. By default 1e-9 of the largest part's size. */
  tolerance?: number;
  /**
   * Whether the last end is joined to the first start. By default it is where that gap is within the tolerance, and
   * also within a hundredth of the result's size. With true, a gap wider than the tolerance is an error.
   */
  closed?: boolean;
}

/**
 * One spline from several that each start where the one before ends, within `tolerance`. Each
 * keeps the length of its domain. A chain that comes back to its start is closed exactly.
 */
export function join<S extends AnySpline>(splines: readonly S[], options: JoinOptions = {}): S {
  let parts: readonly S[] = readSplines("splines", splines, 1);
  const [index] = chosenAxis(parts[0], options, ["tolerance", "closed"]);
  const closed = options.closed === undefined ? undefined : checkBoolean("closed", options.closed);
  for (const other of parts[0].shape.net.axes.keys()) if (other !== index) parts = compatible(parts, other);
  const degree = highestDegree(parts, index);
  const nets = parts.map(
    (part) => along(tidied(part, index), index, (strip) => elevateTo(clamped(strip), degree)).shape.net,
  );
  const [net] = nets;
  const slacks = nets.map((part) => 1e-9 * controlBoxOf([part]).diagonal + 1e-14 * part.magnitude);
  const fallback = slacks.reduce((most, slack) => Math.max(most, slack));
  const tolerance = options.tolerance === undefined ? fallback : checkPositive("tolerance", options.tolerance);

  const strips: Strip[] = [toStrip(net, index, false)];
  const merges = [false];
  for (let k = 1; k < nets.length; k++) {
    const [lo, hi] = domainOf(nets[k].axes[index]);
    const start = domainOf(strips[k - 1])[1];
    const strip = moved(toStrip(nets[k], index, false), start === lo ? [lo, hi] : [start, start + (hi - lo)]);
    const end = pointOf(strips[k - 1], countOf(strips[k - 1]) - 1);
    matchWeights(strip.points, end, net);
    const { gap, sameWeights } = compareRows(end, pointOf(strip, 0), net);
    checkGap(`splines[${k - 1}] and splines[${k}]`, gap, tolerance);
    strips.push(strip);
    merges.push(sameWeights);
  }
  const whole = concatenate(strips, (k) => merges[k]);
  if (closed !== false) closeSeam(whole, net, tolerance, closed === true);
  return fromPlainStrip(net, index, whole) as S;
}
