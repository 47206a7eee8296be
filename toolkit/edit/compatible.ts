// Brings several splines to one degree and one knot vector, as joining and lofting need.

import type { AnySpline } from "../spline/assemble.js";
import { domainOf, knotSlack, multiplicity, type Knotted } from "../spline/knot-vector.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { alignKnots, tidied } from "./close-knots.js";
import { elevateTo, missingKnots } from "./elevate.js";
import { clamped, refineAny, viaOpen } from "./refine.js";
import { moved } from "./reparameterise.js";
import { along, fromPlainStrip, toStrip } from "./strip.js";

export function highestDegree(splines: readonly AnySpline[], axis: number): number {
  return splines.reduce((degree, { shape }) => Math.max(degree, shape.net.axes[axis].degree), 0);
}

function alike(a: Knotted, b: Knotted): boolean {
  const sameKnots = a.knots.length === b.knots.length && a.knots.every((u, i) => u === b.knots[i]);
  return a.degree === b.degree && a.periodic === b.periodic && sameKnots;
}

/**
 * How far rounding can part knots that were meant to be equal, such as the chord lengths of two
 * similar rings. A ring that is small for its distance from the origin has fewer digits in its chords.
 */
function slackAmong(splines: readonly AnySpline[], axis: Knotted): number {
  const [lo, hi] = domainOf(axis);
  const remoteness = splines.reduce((most, { shape: { net } }) => {
    const { diagonal } = controlBoxOf([net]);
    return diagonal > 0 ? Math.max(most, net.magnitude / diagonal) : most;
  }, 1);
  return knotSlack(axis) + Math.min(64 * Number.EPSILON * remoteness, 1e-9) * (hi - lo);
}

/** The same shapes with one basis along an axis, over the first one's domain. Loops stay loops if all are. */
export function compatible<S extends AnySpline>(splines: readonly S[], axis: number): readonly S[] {
  const axisOf = ({ shape }: S): Knotted => shape.net.axes[axis];
  const first = axisOf(splines[0]);
  if (splines.every((spline) => alike(axisOf(spline), first))) return splines;
  const [lo, hi] = domainOf(first);
  const periodic = splines.every((spline) => axisOf(spline).periodic);
  // A loop gets every copy of its seam's knot at the start.
  const nets = splines.map((spline) => along(tidied(spline, axis), axis, periodic ? viaOpen : clamped).shape.net);
  const strips = nets.map((net) => moved(toStrip(net, axis, false), [lo, hi]));
  const degree = highestDegree(splines, axis);
  const raised = alignKnots(strips, slackAmong(splines, first)).map((strip, i) =>
    along(fromPlainStrip(nets[i], axis, strip) as S, axis, (plain) => elevateTo(plain, degree)),
  );

  const inner = (knots: Float64Array): Float64Array => knots.filter((u) => u >= lo && u < hi);
  const most = new Map<number, number>();
  for (const { knots } of raised.map(axisOf)) {
    for (const u of inner(knots)) most.set(u, Math.max(most.get(u) ?? 0, multiplicity(knots, u)));
  }
  const union = Float64Array.from([...most].flatMap(([u, copies]) => Array<number>(copies).fill(u))).sort();
  return raised.map((spline) =>
    along(spline, axis, (strip) => refineAny(strip, missingKnots(inner(strip.knots), union))),
  );
}
