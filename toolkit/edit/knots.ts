// Knot insertion, and the edits that rest on it: splitting, clamping and Bézier decomposition.

import type { Axis } from "../../bindings/backend/axis.js";
import { checkFinite, checkInteger, checkOptions, readNumbers, wrongValue } from "../../bindings/spline/check.js";
import { admitOne } from "../../bindings/spline/parameter.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { AnySpline } from "../spline/assemble.js";
import { breakpoints, firstAbove, knotSlack, multiplicity } from "../spline/knot-vector.js";
import { snapToKnot, tidied } from "./close-knots.js";
import { clamped, cutAt, partBetween, refineAny, saturate, unroll } from "./refine.js";
import { withoutSliver } from "./slivers.js";
import { along, fromPlainStrip, operate, type AxisOption } from "./strip.js";

/** Checks a spline and the options of an edit, and returns the axis with its index. */
export function chosenAxis<T extends AxisOption>(
  spline: AnySpline,
  options: T,
  others: readonly (keyof T & string)[] = [],
): [number, Axis] {
  const net = netOf("spline", spline);
  const index = checkInteger("axis", checkOptions(options, [...others, "axis"]).axis ?? 0, 0, net.axes.length - 1);
  return [index, net.axes[index]];
}

/** Both ends of a loop are its start, and a parameter that misses a knot by rounding is that knot. */
export function admitKnot(name: string, axis: Axis, value: unknown): number {
  const u = snapToKnot(axis, admitOne(name, axis, value));
  return axis.periodic && u === axis.hi ? axis.lo : u;
}

function insertAll<S extends AnySpline>(spline: S, index: number, axis: Axis, given: Float64Array): S {
  given.sort();
  const inserted: number[] = [];
  const slack = knotSlack(axis);
  for (let i = 0, previous = NaN; i < given.length;) {
    const copies = multiplicity(given, given[i]);
    const total = multiplicity(axis.knots, given[i]) + copies;
    if (total > axis.degree + 1) {
      throw wrongValue(`the multiplicity of the knot ${given[i]}`, `at most ${axis.degree + 1} (degree + 1)`, total);
    }
    const admitted = admitKnot("u", axis, given[i]);
    const repeats = admitted > previous && admitted - previous <= slack && !axis.knots.includes(admitted);
    if (!repeats) previous = admitted;
    for (let k = 0; k < copies; k++) inserted.push(previous);
    i += copies;
  }
  // Knots that became one by rounding may be more than it has room for.
  const sorted = Float64Array.from(inserted).sort();
  const knots = sorted.filter((u, i) => i - firstAbove(sorted, u, true) + multiplicity(axis.knots, u) <= axis.degree);
  return along(spline, index, (strip) => refineAny(strip, knots));
}

export interface InsertKnotOptions extends AxisOption {
  /** By default 1. */
  times?: number;
}

/** The same shape with one more knot, and one more control point, `times` over. */
export function insertKnot<S extends AnySpline>(spline: S, u: number, options: InsertKnotOptions = {}): S {
  const [index, axis] = chosenAxis(spline, options, ["times"]);
  const times = checkInteger("times", options.times ?? 1, 0, axis.degree + 1);
  return insertAll(spline, index, axis, new Float64Array(times).fill(admitOne("u", axis, u)));
}

export type RefineKnotsOptions = AxisOption;

/** Inserts many knots at once, in any order. */
export function refineKnots<S extends AnySpline>(spline: S, knots: Numbers, options: RefineKnotsOptions = {}): S {
  const [index, axis] = chosenAxis(spline, options);
  const admitted = readNumbers("knots", knots).map((u, i) => admitOne(`knots[${i}]`, axis, u));
  return insertAll(spline, index, axis, admitted);
}

export type ClampOptions = AxisOption;

/** The same shape with clamped ends. A periodic axis becomes an open one. */
export function clamp<S extends AnySpline>(spline: S, options: ClampOptions = {}): S {
  const [index] = chosenAxis(spline, options);
  return along(tidied(spline, index), index, clamped);
}

/** Cuts only after the projection, so that neighbours get the very same point. */
function piecesBetween<S extends AnySpline>(spline: S, index: number, parameters: number[] | Float64Array): S[] {
  const { net } = spline.shape;
  const whole = operate(net, index, (strip) => saturate(clamped(strip), parameters));
  return cutAt(whole, parameters).map((piece) => fromPlainStrip(net, index, piece) as S);
}

export type SplitOptions = AxisOption;

/** The parts before and after u. They share their end, bit for bit. */
export function split<S extends AnySpline>(spline: S, u: number, options: SplitOptions = {}): [S, S] {
  const [index, { lo, hi }] = chosenAxis(spline, options);
  if (!(checkFinite("u", u) > lo && u < hi)) throw wrongValue("u", `strictly inside the domain [${lo}, ${hi}]`, u);
  const [before, after] = piecesBetween(tidied(spline, index), index, [lo, u, hi]);
  return [withoutSliver(before, index, 1), withoutSliver(after, index, 0)];
}

export type SubrangeOptions = AxisOption;

/** The part between two parameters. On a periodic axis it may cross the seam. */
export function subrange<S extends AnySpline>(spline: S, from: number, to: number, options: SubrangeOptions = {}): S {
  const [index, axis] = chosenAxis(spline, options);
  const period = axis.hi - axis.lo;
  const admit = (name: string, u: number): number => {
    if (!axis.periodic) return admitOne(name, axis, u);
    if (checkFinite(name, u) >= axis.lo - period && u <= axis.hi + period) return u;
    throw wrongValue(name, `within a turn of the domain [${axis.lo}, ${axis.hi}]`, u);
  };
  const [start, end] = [admit("from", from), admit("to", to)];
  if (!(start < end)) throw wrongValue("to", `greater than from = ${start}`, to);
  let part = along(tidied(spline, index), index, (strip) =>
    partBetween(strip.periodic ? unroll(strip) : strip, start, end),
  );
  const isCut = (u: number): boolean => axis.periodic || multiplicity(axis.knots, u) === 0;
  if (isCut(start)) part = withoutSliver(part, index, 0);
  return isCut(end) ? withoutSliver(part, index, 1) : part;
}

export type ToBeziersOptions = AxisOption;

/** One Bézier for each span: along `axis`, or else along every axis, the last fastest. */
export function toBeziers<S extends AnySpline>(spline: S, options: ToBeziersOptions = {}): S[] {
  const [index] = chosenAxis(spline, options);
  let pieces = [spline];
  for (const axis of options.axis === undefined ? spline.shape.net.axes.keys() : [index]) {
    pieces = pieces
      .map((piece) => tidied(piece, axis))
      .flatMap((piece) => piecesBetween(piece, axis, breakpoints(piece.shape.net.axes[axis])));
  }
  return pieces;
}
