// Bringing several splines to one basis, and joining them.

import { controlBox } from "../../bindings/backend/net.js";
import { checkPositive, wrongValue } from "../../bindings/spline/check.js";
import { readSplines } from "../common/arguments.js";
import type { AnySpline } from "../common/assemble.js";
import { countOf, domainOf, multiplicity } from "../common/knot-vector.js";
import { elevateTo, missingKnots } from "./elevate.js";
import { chosenAxis } from "./knots.js";
import { clamped, concatenate, refine } from "./refine.js";
import { moved } from "./reparameterise.js";
import { along, fromPlainStrip, pointOf, toStrip, type AxisOption, type Strip } from "./strip.js";

function highestDegree(splines: readonly AnySpline[], axis: number): number {
  return splines.reduce((degree, { shape }) => Math.max(degree, shape.net.axes[axis].degree), 0);
}

/** The same shapes with one degree and one knot vector along an axis, over the first one's domain. */
export function compatible<S extends AnySpline>(splines: readonly S[], axis: number): readonly S[] {
  const first = splines[0].shape.net.axes[axis];
  const alike = splines.every(({ shape }) => {
    const { degree, periodic, knots } = shape.net.axes[axis];
    return (
      degree === first.degree &&
      periodic === first.periodic &&
      knots.length === first.knots.length &&
      knots.every((u, i) => u === first.knots[i])
    );
  });
  if (alike) return splines;
  const degree = highestDegree(splines, axis);
  const raised = splines.map((spline) =>
    along(spline, axis, (strip) => elevateTo(moved(clamped(strip), domainOf(first)), degree)),
  );
  const most = new Map<number, number>();
  for (const { knots } of raised.map(({ shape }) => shape.net.axes[axis])) {
    for (const u of knots) most.set(u, Math.max(most.get(u) ?? 0, multiplicity(knots, u)));
  }
  const union = Float64Array.from([...most].flatMap(([u, copies]) => Array<number>(copies).fill(u))).sort();
  return raised.map((spline) => along(spline, axis, (strip) => refine(strip, missingKnots(strip.knots, union))));
}

/** The largest distance between matching points of two rows, and whether their weights agree. */
function compareRows(
  a: Float64Array,
  b: Float64Array,
  dimension: number,
  rational: boolean,
): { gap: number; sameWeights: boolean } {
  let gap = 0;
  let sameWeights = true;
  for (let at = 0; at < a.length; at += dimension + +rational) {
    gap = Math.max(
      gap,
      a.subarray(at, at + dimension).reduce((length, x, c) => Math.hypot(length, x - b[at + c]), 0),
    );
    if (rational) sameWeights &&= Math.abs(a[at + dimension] - b[at + dimension]) <= 1e-14 * a[at + dimension];
  }
  return { gap, sameWeights };
}

export interface JoinOptions extends AxisOption {
  /** The widest gap to close. By default 1e-9 of the largest part's size. */
  tolerance?: number;
}

/**
 * One spline from several that each start where the one before ends, within `tolerance`. Each
 * keeps the length of its domain.
 */
export function join<S extends AnySpline>(splines: readonly S[], options: JoinOptions = {}): S {
  let parts: readonly S[] = readSplines("splines", splines, 1);
  const [index] = chosenAxis(parts[0], options, ["tolerance"]);
  for (const other of parts[0].shape.net.axes.keys()) if (other !== index) parts = compatible(parts, other);
  const degree = highestDegree(parts, index);
  const nets = parts.map((part) => along(part, index, (strip) => elevateTo(clamped(strip), degree)).shape.net);
  const { dimension, weights } = nets[0];
  const fallback = nets.reduce(
    (most, net) => Math.max(most, 1e-9 * controlBox(net).diagonal + 1e-14 * net.magnitude),
    0,
  );
  const tolerance = options.tolerance === undefined ? fallback : checkPositive("tolerance", options.tolerance);

  const strips: Strip[] = [toStrip(nets[0], index, false)];
  const merges = [false];
  for (let k = 1; k < nets.length; k++) {
    const [lo, hi] = domainOf(nets[k].axes[index]);
    const start = domainOf(strips[k - 1])[1];
    const strip = moved(toStrip(nets[k], index, false), start === lo ? [lo, hi] : [start, start + (hi - lo)]);
    const end = pointOf(strips[k - 1], countOf(strips[k - 1]) - 1);
    if (weights) {
      // Scaling all its weights leaves a spline as it is, and lets it share a control point.
      const scale = end[dimension] / strip.points[dimension];
      if (scale > 0 && scale < Infinity)
        for (let at = dimension; at < strip.points.length; at += dimension + 1) strip.points[at] *= scale;
    }
    const { gap, sameWeights } = compareRows(end, pointOf(strip, 0), dimension, weights !== undefined);
    if (gap > tolerance)
      throw wrongValue(
        `the gap between splines[${k - 1}] and splines[${k}]`,
        `at most the tolerance, ${tolerance}`,
        gap,
      );
    strips.push(strip);
    merges.push(sameWeights);
  }
  return fromPlainStrip(
    nets[0],
    index,
    concatenate(strips, (k) => merges[k]),
  ) as S;
}
