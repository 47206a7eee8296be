// A cut just past a knot leaves a sliver of a span, whose derivatives are noise: cut at 0.1 + 0.2,
// a cubic with a knot at 0.3 would end with a derivative of (0, -8) in place of (10, -20).
//
// So the span before the sliver is continued to the cut, wherever that moves the end by no more
// than rounding. At a smooth knot the two spans part slowly, so this holds for slivers of up to 1e-5 of a span.

import { blend } from "../../bindings/backend/ts/de-boor.js";
import type { AnySpline } from "../spline/assemble.js";
import { breakpoints, countOf, domainOf, knotSlack, multiplicity } from "../spline/knot-vector.js";
import { actingBetween } from "./refine.js";
import { fromPlainStrip, mirrored, operate, pointOf, toStrip, type Strip } from "./strip.js";

/** Down to this fraction of its neighbour, a span's curvature keeps ten digits. */
const SLIVER = 1e-3;

/** The strip without its spans from `knot` on. The one before goes on to the end, as one side of de Boor's triangle. */
function continuedFrom(strip: Strip, knot: number): Strip {
  const { degree, width } = strip;
  const [lo, hi] = domainOf(strip);
  const part = actingBetween(strip, lo, knot);
  const { knots } = part;
  const count = countOf(part);
  const span = { points: part.points.slice(), width, degree, knots, start: 0 };
  for (let level = 1; level <= degree; level++) {
    for (let i = count - 1; i >= count - 1 - degree + level; i--)
      blend(span, i, i - 1, knots[i], knots[i + degree + 1 - level], hi);
  }
  return { ...part, knots: knots.fill(hi, count), points: span.points };
}

/** A clamped spline, without the sliver that cutting may have left at its start (0) or its end (1). */
export function withoutSliver<S extends AnySpline>(spline: S, index: number, end: 0 | 1): S {
  const { net } = spline.shape;
  const axis = net.axes[index];
  if (axis.spans < 2) return spline;
  const breaks = breakpoints(axis);
  const [cut, knot, next] = end ? breaks.slice(-3).reverse() : breaks;
  if (Math.abs(cut - knot) > SLIVER * Math.abs(knot - next)) return spline;

  const continued = operate(net, index, (strip) =>
    end ? continuedFrom(strip, knot) : mirrored(continuedFrom(mirrored(strip), -knot)),
  );
  const last = (strip: Strip, back: number): Float64Array => pointOf(strip, end ? countOf(strip) - 1 - back : back);
  const [wanted, found] = [last(toStrip(net, index, false), 0), last(continued, 0)];
  const before = last(continued, Math.min(axis.degree, 1));
  const isCoordinate = (c: number): boolean => !net.weights || c % (net.dimension + 1) < net.dimension;
  const distance = (a: Float64Array, b: Float64Array): number =>
    a.reduce((most, x, c) => (isCoordinate(c) ? Math.max(most, Math.abs(x - b[c])) : most), 0);
  // At a corner the ends part at the sum of both speeds, and the cut's parameter is itself rounded.
  const speed = (axis.degree * distance(found, before)) / Math.abs(cut - next);
  const rounding = 8 * Number.EPSILON * net.magnitude + 4 * speed * knotSlack(axis);
  const unbroken = multiplicity(axis.knots, knot) <= axis.degree;
  if (!(distance(found, wanted) <= rounding || (unbroken && Math.abs(cut - knot) <= knotSlack(axis)))) return spline;
  // The two parts of a split must still meet bit for bit.
  wanted.forEach((x, c) => isCoordinate(c) && (found[c] = x));
  return fromPlainStrip(net, index, continued) as S;
}
