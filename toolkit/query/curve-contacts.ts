// From the contacts that a search finds, piece by piece, to one answer for each intersection.
//
// Near a tangency or a knot, several pairs of pieces are within the tolerance. Contacts that adjoin on
// both curves are one intersection. That is an overlap if it runs from a knot to a knot, since polynomials
// that coincide cannot separate anywhere else. Otherwise it is one point.

import type { Curve } from "../../bindings/spline/curve.js";
import { cached } from "../math/cached.js";
import { distance, dot, type Vector } from "../math/vector.js";

/** A parameter on each curve, and the first one's point in the model's frame. */
export interface PointPair {
  s: number;
  t: number;
  point: Vector;
  /** The distance between the curves. */
  gap: number;
  /** Whether a span of either ends here. */
  atKnot: boolean;
}

/** A stretch along which two pieces are within the tolerance. At a crossing, its three points are one. */
export interface Contact {
  from: PointPair;
  to: PointPair;
  /** The point to report, if the stretch is no overlap. */
  best: PointPair;
  /** Of the contacts of one intersection, that with the least rank gives the point. */
  rank: number;
  /** How far beyond its ends the curves may still be within the tolerance. */
  radius: number;
}

export interface CurvePair {
  a: Curve;
  b: Curve;
  /** Whether b stands for another part of a. */
  self: boolean;
  /** The frame's unit, in which the other two are given. */
  unit: number;
  tolerance: number;
  noise: number;
}

/** A direction that drawings are unlikely to be at right angles to. It is just under unit length. */
const SWEEP = [0.73, 0.57, 0.37];
/** No symmetry of a curve brings it back to one point at all of these fractions of a range. */
const SAMPLES = [0.382, 0.113, 0.707, 0.941, 1];

/**
 * Whether a curve keeps within a radius between two parameters, as it does not when it loops back. With `overSeam`,
 * the way through its two ends counts too.
 */
function staysWithin(curve: Curve, from: number, to: number, radius: number, overSeam: boolean): boolean {
  if (from === to) return true;
  const [origin, point]: number[][] = [curve.point(from), []];
  const keeps = (start: number, end: number): boolean =>
    SAMPLES.every((fraction) => {
      curve.point(fraction === 1 ? end : start + fraction * (end - start), point);
      return origin.reduce((square, x, c) => square + ((x - point[c]) / radius) ** 2, 0) <= 1;
    });
  if (keeps(from, to)) return true;
  const [lo, hi] = curve.domain;
  return overSeam && keeps(Math.min(from, to), lo) && keeps(Math.max(from, to), hi);
}

/** Whether two points are within `radius` of each other along both curves, and not only in space. */
function adjoin(curves: CurvePair, p: PointPair, q: PointPair, radius: number, overSeam: boolean): boolean {
  const { a, b, self, unit } = curves;
  if (distance(p.point, q.point) > radius) return false;
  const limit = 2 * radius * unit;
  if (staysWithin(a, p.s, q.s, limit, overSeam) && staysWithin(b, p.t, q.t, limit, overSeam)) return true;
  // Across its seam, a curve's earlier part becomes the later one.
  return self && overSeam && staysWithin(a, p.s, q.t, limit, true) && staysWithin(a, p.t, q.s, limit, true);
}

/** The connected sets of contacts, by a sweep over their ends and union-find. */
function groupsOf(curves: CurvePair, contacts: Contact[]): Iterable<Contact[]> {
  const ends: { end: PointPair; index: number; key: number }[] = [];
  contacts.forEach(({ from, to, radius }, index) => {
    for (const end of from === to ? [from] : [from, to]) ends.push({ end, index, key: dot(end.point, SWEEP) - radius });
  });
  ends.sort((p, q) => p.key - q.key);
  const parents = contacts.map((_, i) => i);
  const rootOf = (index: number): number => {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  ends.forEach(({ end, index, key }, i) => {
    const { radius } = contacts[index];
    for (let j = i + 1; j < ends.length && ends[j].key <= key + 2 * radius; j++) {
      const other = ends[j].index;
      if (rootOf(index) !== rootOf(other) && adjoin(curves, end, ends[j].end, radius + contacts[other].radius, true))
        parents[rootOf(other)] = rootOf(index);
    }
  });
  const groups = new Map<number, Contact[]>();
  contacts.forEach((contact, i) => cached(groups, rootOf(i), () => []).push(contact));
  return groups.values();
}

/** The stretches of one intersection, end to start. A chain ends at a seam, and where one curve turns back along the other. */
function chainsOf(curves: CurvePair, group: Contact[]): PointPair[][] {
  const chains: PointPair[][] = [];
  for (const { from, to, radius } of group.filter((c) => c.from !== c.to).sort((p, q) => p.from.s - q.from.s)) {
    const chain = chains.find(
      (earlier) =>
        earlier[1].t > earlier[0].t === to.t > from.t &&
        adjoin(curves, earlier[earlier.length - 1], from, 2 * radius, false),
    );
    if (chain) chain.push(from, to);
    else chains.push([from, to]);
  }
  return chains;
}

/** A chain's part from its first knot to its last, the length of that, and the length of the rest. */
function partBetweenKnots(chain: PointPair[], noGap: number): { ends: PointPair[]; between: number; beyond: number } {
  // A chain that ends with no gap opening, beyond `noGap`, has come to where a curve turns back, which counts as a knot.
  const stops = chain.flatMap(({ atKnot, gap }, i) =>
    atKnot || ((i === 0 || i === chain.length - 1) && gap <= noGap) ? [i] : [],
  );
  const [first, last] = [stops[0], stops[stops.length - 1]];
  let [between, beyond] = [0, 0];
  for (let i = 1; i < chain.length; i++) {
    if (i > first && i <= last) between += distance(chain[i - 1].point, chain[i].point);
    else beyond += distance(chain[i - 1].point, chain[i].point);
  }
  return { ends: [chain[first], chain[last]], between, beyond };
}

/** Whether no two contacts can adjoin. Most calls end with a few plain crossings, and need no sweep. */
function areIsolated(contacts: Contact[]): boolean {
  if (contacts.length > 16) return false;
  for (let i = 0; i < contacts.length; i++) {
    const { from, to, radius } = contacts[i];
    if (from !== to) return false;
    for (let j = 0; j < i; j++)
      if (distance(from.point, contacts[j].from.point) <= radius + contacts[j].radius) return false;
  }
  return true;
}

/** Of equal ranks the lesser parameters win, so that a seam is reported at a curve's start whatever the order of the search. */
function isBetter({ rank, best }: Contact, other: Contact): boolean {
  return (rank - other.rank || best.s - other.best.s || best.t - other.best.t) < 0;
}

/** Each intersection once, in the order of the first curve. */
export function mergeContacts(
  curves: CurvePair,
  contacts: Contact[],
): { points: PointPair[]; overlaps: PointPair[][] } {
  const points: PointPair[] = [];
  const overlaps: PointPair[][] = [];
  // Every part of a curve touches the next, which is no self-intersection.
  const isJoint = ({ from, to, radius }: Contact): boolean =>
    curves.self && [from, to].some(({ s, t }) => staysWithin(curves.a, s, t, 2 * radius * curves.unit, true));
  if (areIsolated(contacts)) {
    for (const contact of contacts) if (!isJoint(contact)) points.push(contact.best);
  } else {
    const noGap = Math.min(curves.noise, curves.tolerance / 64);
    for (const group of groupsOf(curves, contacts)) {
      const count = overlaps.length;
      const parts = chainsOf(curves, group).map((chain) => partBetweenKnots(chain, noGap));
      // Two knots may chance to lie in the contact of a tangency, but then most of it is beyond them.
      const outside = parts.reduce((sum, { beyond }) => sum + beyond, 0);
      for (const { ends, between } of parts) if (between > Math.max(4 * curves.tolerance, outside)) overlaps.push(ends);
      if (overlaps.length === count && !group.some(isJoint))
        points.push(group.reduce((best, contact) => (isBetter(contact, best) ? contact : best)).best);
    }
    overlaps.sort(([p], [q]) => p.s - q.s || p.t - q.t);
  }
  if (points.some((p, i) => i > 0 && p.s <= points[i - 1].s)) points.sort((p, q) => p.s - q.s || p.t - q.t);
  return { points, overlaps };
}
