// Knots that differ by rounding alone.
//
// A B-spline bears them: its derivatives divide by sums of several spans. But once an edit raises
// their multiplicity, the span between them has control points of its own, an ulp apart, and its
// derivatives are noise. So such knots become one before an edit.

import type { AnySpline } from "../spline/assemble.js";
import {
  breakpoints,
  countOf,
  domainOf,
  firstAbove,
  knotSlack,
  multiplicity,
  type Knotted,
} from "../spline/knot-vector.js";
import { viaOpen } from "./refine.js";
import { alongPlain, pointOf, type Strip } from "./strip.js";

/** Knots are the same only if they are this close compared with the spans beside them. */
const NEGLIGIBLE = 1e-3;

function largestDifference(a: Float64Array, b: Float64Array): number {
  return a.reduce((most, x, c) => Math.max(most, Math.abs(x - b[c])), 0);
}

/**
 * Of the control points that lie at the knots `first` to `last`, `wanted` that repeat a neighbour.
 * Undefined if there are fewer: then the short span is a real part of the shape.
 */
function repeatedPoints(
  strip: Strip,
  first: number,
  last: number,
  wanted: number,
  relativeSpread: number,
): number[] | undefined {
  const count = countOf(strip);
  const [from, to] = [Math.max(first - 1, 0), Math.min(last - strip.degree, count - 1)];
  const leg = (i: number): number =>
    i > 0 && i < count ? largestDifference(pointOf(strip, i), pointOf(strip, i - 1)) : 0;
  const size = pointOf(strip, from).reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  const noise = 64 * Number.EPSILON * size + 8 * strip.degree * relativeSpread * Math.max(leg(from), leg(to + 1));
  const repeats: number[] = [];
  // The last point of all is the spline's end, which stays.
  for (let i = from + 1; i <= to && repeats.length < wanted; i++)
    if (leg(i) <= noise) repeats.push(to === count - 1 ? i - 1 : i);
  return repeats.length === wanted ? repeats : undefined;
}

/** `axis` is the strip's, or that of the loop that it was unrolled from. */
function mergeOpen(strip: Strip, axis: Knotted): Strip {
  const [ends, slack] = [domainOf(axis), knotSlack(axis)];
  const { degree, width, knots } = strip;
  const merged: number[] = [];
  const dropped = new Set<number>();
  for (let first = 0, last = 0; first < knots.length; first = ++last) {
    while (last + 1 < knots.length && knots[last + 1] - knots[last] <= slack) last++;
    const run = knots.subarray(first, last + 1);
    const spread = knots[last] - knots[first];
    const beside = [knots[first] - knots[first - 1], knots[last + 1] - knots[last]].filter((span) => span > 0);
    const relativeSpread = spread / Math.min(...beside);
    let kept: Iterable<number> = run;
    if (relativeSpread > 0 && relativeSpread < NEGLIGIBLE) {
      const most = run.reduce((best, u) => (multiplicity(run, u) > multiplicity(run, best) ? u : best));
      const atEnd = first <= degree || last >= countOf(strip);
      const copies = Math.min(run.length, atEnd ? degree + 1 : Math.max(degree, multiplicity(run, most)));
      const repeats = repeatedPoints(strip, first, last, run.length - copies, relativeSpread);
      if (repeats) kept = Array<number>(copies).fill(ends.find((u) => run.includes(u)) ?? most);
      for (const i of repeats ?? []) dropped.add(i);
    }
    for (const u of kept) merged.push(u);
  }
  const points = strip.points.filter((_, at) => !dropped.has(Math.floor(at / width)));
  return { ...strip, knots: Float64Array.from(merged), points };
}

function hasCloseKnots(axis: Knotted): boolean {
  const { knots } = axis;
  const slack = knotSlack(axis);
  for (let i = 1; i < knots.length; i++) if (knots[i] > knots[i - 1] && knots[i] - knots[i - 1] <= slack) return true;
  return false;
}

/** The index of the entry that is nearest to u, in an ascending list that is not empty. */
export function nearestIndex(values: ArrayLike<number>, u: number): number {
  const above = firstAbove(values, u);
  return above === values.length || u - values[above - 1] < values[above] - u ? above - 1 : above;
}

/** The knot of the domain that u is, but for rounding; or else u. */
export function snapToKnot(axis: Knotted, u: number): number {
  const { knots } = axis;
  const [lo, hi] = domainOf(axis);
  const above = firstAbove(knots, u);
  const [before, after] = [knots[above - 1], Math.min(knots.at(above) ?? hi, hi)];
  const nearest = u - before <= after - u ? before : after;
  const radius = Math.min(knotSlack(axis), NEGLIGIBLE * (after - before));
  return Math.abs(u - nearest) <= radius && nearest >= lo ? nearest : u;
}

/** Moves each knot of each strip to one of an earlier strip that lies within `slack`. They share a domain. */
export function alignKnots(strips: readonly Strip[], slack: number): Strip[] {
  let known = breakpoints(strips[0]);
  return strips.map((strip) => {
    const breaks = breakpoints(strip);
    const aligned = breaks.map((u, i) => {
      if (i === 0 || i === breaks.length - 1) return u;
      const nearest = known[nearestIndex(known, u)];
      const radius = Math.min(slack, NEGLIGIBLE * Math.min(u - breaks[i - 1], breaks[i + 1] - u));
      return Math.abs(u - nearest) <= radius ? nearest : u;
    });
    known = Float64Array.from(new Set([...known, ...aligned])).sort();
    const knots = strip.knots.map((u) =>
      u > breaks[0] && u < breaks[breaks.length - 1] ? aligned[firstAbove(breaks, u) - 1] : u,
    );
    return { ...strip, knots };
  });
}

/** The same shape, to within rounding, with the close knots along one axis merged. */
export function tidied<S extends AnySpline>(spline: S, index: number): S {
  const axis = spline.shape.net.axes[index];
  if (!hasCloseKnots(axis)) return spline;
  return alongPlain(spline, index, (strip) => viaOpen(strip, (open) => mergeOpen(open, axis)));
}
