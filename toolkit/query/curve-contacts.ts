// From the contacts that a search finds, piece by piece, to one answer for each place where curves meet.
//
// Near a tangency or a knot, several pairs of pieces are within the tolerance. Contacts that adjoin on
// both curves are one meeting. That is an overlap if it runs from a knot to a knot, since polynomials
// that coincide cannot part anywhere else. Otherwise it is one point.

import type { Curve } from "../../bindings/spline/curve.js";

/** A parameter on each curve, and the first one's point in the model's frame. */
export interface Place {
  s: number;
  t: number;
  x: number;
  y: number;
  z: number;
  /** The distance between the curves. */
  gap: number;
  /** Whether a span of either ends here. */
  atKnot: boolean;
}

/** A stretch along which two pieces are within the tolerance. At a crossing, its places are all one. */
export interface Contact {
  from: Place;
  to: Place;
  best: Place;
  /** Of the contacts of one meeting, the least stands for it. */
  rank: number;
  /** How far beyond its ends it may go on. */
  reach: number;
}

export interface Meetings {
  points: Place[];
  overlaps: [Place, Place][];
}

export interface Pair {
  a: Curve;
  b: Curve;
  /** Whether b stands for another part of a. */
  self: boolean;
  /** The frame's unit, in which the other two are given. */
  unit: number;
  tolerance: number;
  noise: number;
}

export const apart = (p: Place, q: Place): number => Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2 + (p.z - q.z) ** 2);

/** No symmetry of a curve brings it back to one point at all of these shares of a range. */
const PROBES = [0.382, 0.113, 0.707, 0.941, 1];

/** Whether a curve keeps within a radius between two parameters, as it does not when it loops back. */
function lingers(curve: Curve, from: number, to: number, radius: number, overSeam: boolean): boolean {
  if (from === to) return true;
  const [origin, point]: number[][] = [curve.point(from), []];
  const keeps = (start: number, end: number): boolean =>
    PROBES.every((share) => {
      curve.point(share === 1 ? end : start + share * (end - start), point);
      return origin.reduce((square, x, c) => square + ((x - point[c]) / radius) ** 2, 0) <= 1;
    });
  if (keeps(from, to)) return true;
  const [lo, hi] = curve.domain;
  return overSeam && keeps(Math.min(from, to), lo) && keeps(Math.max(from, to), hi);
}

function adjoin({ a, b, self, unit }: Pair, p: Place, q: Place, reach: number, overSeam: boolean): boolean {
  if (apart(p, q) > reach) return false;
  const radius = 2 * reach * unit;
  if (lingers(a, p.s, q.s, radius, overSeam) && lingers(b, p.t, q.t, radius, overSeam)) return true;
  // Across its seam, a curve's earlier part becomes the later one.
  return self && overSeam && lingers(a, p.s, q.t, radius, true) && lingers(a, p.t, q.s, radius, true);
}

/** The connected sets of contacts, by a sweep over their ends in a direction that no drawing favours. */
function groupsOf(pair: Pair, contacts: Contact[]): Iterable<Contact[]> {
  const ends: { place: Place; index: number; key: number }[] = [];
  contacts.forEach(({ from, to, reach }, index) => {
    for (const place of from === to ? [from] : [from, to])
      ends.push({ place, index, key: 0.73 * place.x + 0.57 * place.y + 0.37 * place.z - reach });
  });
  ends.sort((p, q) => p.key - q.key);
  const parents = contacts.map((_, i) => i);
  const rootOf = (index: number): number => {
    while (parents[index] !== index) index = parents[index] = parents[parents[index]];
    return index;
  };
  ends.forEach(({ place, index, key }, i) => {
    const { reach } = contacts[index];
    for (let j = i + 1; j < ends.length && ends[j].key <= key + 2 * reach; j++) {
      const other = ends[j].index;
      if (rootOf(index) !== rootOf(other) && adjoin(pair, place, ends[j].place, reach + contacts[other].reach, true))
        parents[rootOf(other)] = rootOf(index);
    }
  });
  const groups = new Map<number, Contact[]>();
  contacts.forEach((contact, i) => groups.get(rootOf(i))?.push(contact) ?? groups.set(rootOf(i), [contact]));
  return groups.values();
}

/** The stretches of a meeting, end to start. A chain ends at a seam, and where one curve turns back along the other. */
function chainsOf(pair: Pair, group: Contact[]): Place[][] {
  const chains: Place[][] = [];
  for (const { from, to, reach } of group.filter((c) => c.from !== c.to).sort((p, q) => p.from.s - q.from.s)) {
    const chain = chains.find(
      (own) => own[1].t > own[0].t === to.t > from.t && adjoin(pair, own[own.length - 1], from, 2 * reach, false),
    );
    if (chain) chain.push(from, to);
    else chains.push([from, to]);
  }
  return chains;
}

/** A chain's part from its first knot to its last, the length of that, and the length of the rest. */
function coreOf({ tolerance, noise }: Pair, chain: Place[]): { ends: [Place, Place]; between: number; beyond: number } {
  // A contact that stops dead, with no gap opening, has come to where a curve turns back.
  const stops = chain.flatMap(({ atKnot, gap }, i) =>
    atKnot || ((i === 0 || i === chain.length - 1) && gap <= Math.min(noise, tolerance / 64)) ? [i] : [],
  );
  const [first, last] = [stops[0], stops[stops.length - 1]];
  let [between, beyond] = [0, 0];
  for (let i = 1; i < chain.length; i++) {
    if (i > first && i <= last) between += apart(chain[i - 1], chain[i]);
    else beyond += apart(chain[i - 1], chain[i]);
  }
  return { ends: [chain[first], chain[last]], between, beyond };
}

/** Whether no two contacts can adjoin. Most calls end with a few plain crossings, and need no sweep. */
function areLone(contacts: Contact[]): boolean {
  if (contacts.length > 16) return false;
  for (let i = 0; i < contacts.length; i++) {
    const { from, to, reach } = contacts[i];
    if (from !== to) return false;
    for (let j = 0; j < i; j++) if (apart(from, contacts[j].from) <= reach + contacts[j].reach) return false;
  }
  return true;
}

/** Each meeting once, in the order of the first curve. */
export function mergeContacts(pair: Pair, contacts: Contact[]): Meetings {
  const meetings: Meetings = { points: [], overlaps: [] };
  const { points, overlaps } = meetings;
  // Every part of a curve touches the next.
  const isJoint = ({ from, to, reach }: Contact): boolean =>
    pair.self && [from, to].some(({ s, t }) => lingers(pair.a, s, t, 2 * reach * pair.unit, true));
  if (areLone(contacts)) {
    for (const contact of contacts) if (!isJoint(contact)) points.push(contact.best);
  } else {
    for (const group of groupsOf(pair, contacts)) {
      const count = overlaps.length;
      const cores = chainsOf(pair, group).map((chain) => coreOf(pair, chain));
      // Two knots may chance to lie in the contact of a tangency, but then most of it is beyond them.
      const fringe = cores.reduce((sum, { beyond }) => sum + beyond, 0);
      for (const { ends, between } of cores) if (between > Math.max(4 * pair.tolerance, fringe)) overlaps.push(ends);
      if (overlaps.length === count && !group.some(isJoint))
        points.push(group.reduce((best, contact) => (contact.rank < best.rank ? contact : best)).best);
    }
    overlaps.sort(([p], [q]) => p.s - q.s || p.t - q.t);
  }
  if (points.some((p, i) => i > 0 && p.s <= points[i - 1].s)) points.sort((p, q) => p.s - q.s || p.t - q.t);
  return meetings;
}
