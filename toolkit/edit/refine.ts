// Knot refinement of a strip, and the cutting that follows from it. Most edits are built on these.

import { blend } from "../../bindings/backend/ts/de-boor.js";
import { checkNetSize } from "../../bindings/spline/control-points.js";
import { breakpoints, countOf, domainOf, firstAbove, multiplicity } from "../spline/knot-vector.js";
import { pointOf, type Strip } from "./strip.js";

/**
 * Inserts ascending knots of the domain, by Boehm's algorithm. Each changes only the last `degree`
 * points written so far, so one sweep does it in linear time, with convex combinations only.
 */
export function refine(strip: Strip, inserted: ArrayLike<number>): Strip {
  if (inserted.length === 0) return strip;
  const { degree, width, knots: old } = strip;
  const count = countOf(strip);
  checkNetSize(count + inserted.length, width);
  const knots = new Float64Array(old.length + inserted.length);
  const points = new Float64Array((count + inserted.length) * width);
  const span = { points, width, degree, knots, start: 0 };
  const lastSpan = firstAbove(old, old[count], true) - 1;
  let copied = 0;
  for (let added = 0; added < inserted.length; added++) {
    const u = inserted[added];
    for (; copied <= lastSpan && old[copied] <= u; copied++) {
      knots[copied + added] = old[copied];
      for (let c = 0; c < width; c++) points[(copied + added) * width + c] = strip.points[copied * width + c];
    }
    const last = copied + added - 1;
    points.copyWithin((last + 1) * width, last * width, (last + 1) * width);
    for (let i = last; i > last - degree; i--) blend(span, i, i - 1, knots[i], old[i + degree - added], u);
    knots[last + 1] = u;
  }
  knots.set(old.subarray(copied), copied + inserted.length);
  points.set(strip.points.subarray(copied * width), (copied + inserted.length) * width);
  return { ...strip, knots, points };
}

/** Inserts each parameter until the spline can be cut there. */
export function saturate(strip: Strip, parameters: Iterable<number>): Strip {
  const inserted: number[] = [];
  for (const u of parameters)
    for (let k = multiplicity(strip.knots, u); k < Math.max(strip.degree, 1); k++) inserted.push(u);
  return refine(strip, inserted);
}

/** The control points from `first` up to `end`, with their knots. */
function sliceOf({ degree, width, knots, points }: Strip, first: number, end: number, periodic: boolean): Strip {
  const slice = points.subarray(first * width, end * width);
  return { degree, width, periodic, knots: knots.slice(first, end + degree + 1), points: slice };
}

/** The control points that act between two parameters, as an open strip. */
export function actingBetween(strip: Strip, from: number, to: number): Strip {
  return sliceOf(strip, firstAbove(strip.knots, from) - 1 - strip.degree, firstAbove(strip.knots, to, true), false);
}

/** The clamped part between two saturated knots. */
function cut(strip: Strip, from: number, to: number): Strip {
  const part = actingBetween(strip, from, to);
  part.knots[0] = from;
  part.knots[part.knots.length - 1] = to;
  return part;
}

/** The clamped part between any two parameters of the domain. */
export function partBetween(strip: Strip, from: number, to: number): Strip {
  return cut(saturate(actingBetween(strip, from, to), [from, to]), from, to);
}

/** The same shape with clamped ends, and no control point that does not act. */
export function clamped(strip: Strip): Strip {
  return partBetween(strip, ...domainOf(strip));
}

/** Clamped, with every knot `degree`-fold: neighbouring Bézier spans that share their ends. */
export function bezierForm(strip: Strip): Strip {
  const open = clamped(strip);
  return saturate(open, breakpoints(open));
}

/** The parts between consecutive parameters, each of them a saturated knot. */
export function cutAt(strip: Strip, parameters: ArrayLike<number>): Strip[] {
  return Array.from({ length: parameters.length - 1 }, (_, i) => cut(strip, parameters[i], parameters[i + 1]));
}

/**
 * Puts clamped strips of one degree end to end. Where `merges(k)`, strip k shares the last point of
 * the one before; elsewhere the knot is repeated once more, and both points stay.
 */
export function concatenate(strips: readonly Strip[], merges: (index: number) => boolean): Strip {
  const { degree, width } = strips[0];
  const shared = strips.map((_, k) => (k > 0 && degree > 0 && merges(k) ? 1 : 0));
  const count = strips.reduce((sum, strip, k) => sum + countOf(strip) - shared[k], 0);
  const knots = new Float64Array(count + degree + 1);
  const points = new Float64Array(count * width);
  let at = 0;
  strips.forEach((strip, k) => {
    knots.set(strip.knots.subarray(shared[k]), at);
    points.set(strip.points.subarray(shared[k] * width), at * width);
    at += countOf(strip) - shared[k];
  });
  return { degree, width, periodic: false, knots, points };
}

/** Where a parameter of a loop lies after whole turns, measured from the nearer end so that ends map to ends. */
function turned([lo, hi]: readonly number[], u: number, turns: number): number {
  if (turns === 0) return u;
  return turns > 0 ? hi + (u - lo) + (turns - 1) * (hi - lo) : lo - (hi - u) + (turns + 1) * (hi - lo);
}

/** The turns that `unroll` adds on each side. */
function spareTurns(strip: Strip): number {
  return 1 + Math.ceil((2 * strip.degree + 1) / (countOf(strip) - strip.degree));
}

/** A loop as an open strip whose domain has at least a whole turn more on each side. */
export function unroll(strip: Strip): Strip {
  const { degree, width } = strip;
  const period = countOf(strip) - degree;
  const spare = spareTurns(strip);
  const domain = domainOf(strip);
  const knots = new Float64Array((2 * spare + 1) * period + 1);
  const points = new Float64Array((knots.length - degree - 1) * width);
  for (let i = 0; i < knots.length; i++) {
    const knot = strip.knots[degree + (i % period)];
    const turns = Math.floor(i / period) - spare;
    // The end of one turn is the start of the next, and must be the very same number.
    const u = knot === domain[1] ? turned(domain, domain[0], turns + 1) : turned(domain, knot, turns);
    knots[i] = i > 0 ? Math.max(u, knots[i - 1]) : u;
    if (i * width < points.length) points.set(pointOf(strip, (i + degree) % period), i * width);
  }
  return { degree, width, periodic: false, knots, points };
}

/** Applies an operation for open strips to a loop, by unrolling it. The result has every copy of its seam's knot at the start. */
export function viaOpen(strip: Strip, operation: (open: Strip) => Strip = (open) => open): Strip {
  if (!strip.periodic) return operation(strip);
  const open = operation(unroll(strip));
  const [first, end] = domainOf(strip).map((u) => firstAbove(open.knots, u, true));
  return sliceOf(open, first - open.degree, end, true);
}

/** `refine` for open strips and loops alike. A loop's knots lie in [lo, hi). */
export function refineAny(strip: Strip, inserted: Float64Array): Strip {
  if (!strip.periodic) return refine(strip, inserted);
  const [domain, spare] = [domainOf(strip), spareTurns(strip)];
  const copies: number[] = [];
  for (let turns = -spare; turns <= spare; turns++) for (const u of inserted) copies.push(turned(domain, u, turns));
  return viaOpen(strip, (open) => {
    const [lo, hi] = domainOf(open);
    return refine(open, Float64Array.from(copies.filter((u) => u >= lo && u < hi)).sort());
  });
}
