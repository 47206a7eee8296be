// A rectangle of a face's domain, with just the arcs that it takes to tell what is inside the face there.
//
// By the even-odd rule, a point is inside if an odd number of arcs pass below it. Of the arcs that pass below the whole
// rectangle only that parity matters, so they are replaced by the few values of u at which it flips.

import { highEnd, lowEnd, type MonotoneArc } from "../bezier/monotone.js";
import type { Rectangle } from "../bezier/net.js";
import { firstAbove, justBefore } from "../spline/knot-vector.js";
import { cutArc, otherCoordinate } from "./arcs.js";
import { windingNumber } from "./winding.js";

/** A cell with more arcs is halved before it is searched, and keeps its halves. */
export const FEW_ARCS = 8;
/** Halving must stop somewhere, since it never separates arcs that meet in a point. */
export const MAX_DEPTH = 40;

/** In a cell that halving did not thin out. The work would grow as the square of their number. */
const MAX_ARCS = 1000;

export function tooTangled({ arcs, bounds }: DomainCell): RangeError {
  return new RangeError(
    `the loops are too tangled to be measured: ${arcs.length} of their arcs pass near (${bounds[0]}, ${bounds[2]})`,
  );
}

export class DomainCell {
  readonly bounds: Rectangle;
  /** The arcs that pass through it, cut to fit. None runs along a side. */
  readonly arcs: MonotoneArc[] = [];
  /** The values of u, ascending, at which the side v = v0 passes into the face or out of it. Before the first it is outside. */
  readonly flips: number[] = [];
  /** The results of `split`, by axis and line. */
  #parts: Map<string, [DomainCell, DomainCell]> | undefined;

  /** Each arc lies within the bounds or wholly beyond a side. `flips` stand for further arcs below, and may come in any order. */
  constructor(bounds: Rectangle, arcs: readonly MonotoneArc[], flips: readonly number[]) {
    const [u0, u1, v0, v1] = (this.bounds = bounds);
    const all = [...flips];
    for (const arc of arcs) {
      if (highEnd(arc, 0) <= u0 || lowEnd(arc, 0) >= u1 || lowEnd(arc, 1) >= v1) continue;
      if (highEnd(arc, 1) <= v0) all.push(arc.from[0], arc.to[0]);
      else this.arcs.push(arc);
    }
    for (const flip of all.sort((a, b) => a - b)) {
      const u = Math.max(flip, u0);
      if (u === this.flips.at(-1)) this.flips.pop();
      else if (u < u1) this.flips.push(u);
    }
  }

  get isEmpty(): boolean {
    return this.arcs.length === 0 && this.flips.length === 0;
  }

  get isFull(): boolean {
    return this.arcs.length === 0 && this.flips.length === 1 && this.flips[0] === this.bounds[0];
  }

  middle(axis: number): number {
    return this.bounds[2 * axis] / 2 + this.bounds[2 * axis + 1] / 2;
  }

  /** The two cells on either side of the line where the coordinate along `axis` is `at`. */
  split(axis: number, at = this.middle(axis)): [DomainCell, DomainCell] {
    const key = this.arcs.length > FEW_ARCS ? `${axis} ${at}` : undefined;
    const known = key && this.#parts?.get(key);
    if (known) return known;
    const arcs: MonotoneArc[] = [];
    for (const arc of this.arcs) {
      if (lowEnd(arc, axis) < at && highEnd(arc, axis) > at) arcs.push(...cutArc(arc, axis, at));
      else arcs.push(arc);
    }
    const part = (side: number): DomainCell => new DomainCell(this.bounds.with(side, at), arcs, this.flips);
    const parts: [DomainCell, DomainCell] = [part(2 * axis + 1), part(2 * axis)];
    if (key) (this.#parts ??= new Map()).set(key, parts);
    return parts;
  }

  /** The values of v, ascending, at which a line of constant u passes into the face and out again, in pairs. */
  crossingsAt(u: number): number[] {
    // A line through the end of an arc counts as just after it, except at the cell's last u.
    const last = u >= this.bounds[1];
    const isPast = (end: number): boolean => (last ? end < u : end <= u);
    let below = 0;
    for (const flip of this.flips) below += +isPast(flip);
    const crossings = below % 2 ? [this.bounds[2]] : [];
    for (const arc of this.arcs)
      if (isPast(arc.from[0]) !== isPast(arc.to[0])) crossings.push(otherCoordinate(arc, 0, u));
    if (crossings.length % 2) crossings.push(this.bounds[3]);
    return crossings.length === 2 && crossings[0] <= crossings[1] ? crossings : crossings.sort((a, b) => a - b);
  }

  /** For a point within the bounds. On a trim, the answer may be either. */
  contains(u: number, v: number, depth = 0): boolean {
    if (this.arcs.length > FEW_ARCS && depth < MAX_DEPTH) {
      const axis = depth % 2;
      return this.split(axis)[+((axis ? v : u) >= this.middle(axis))].contains(u, v, depth + 1);
    }
    if (this.arcs.length > MAX_ARCS) throw tooTangled(this);
    const { arcs, bounds } = this;
    const x = u < bounds[1] ? u : justBefore(bounds[1]);
    const flips = firstAbove(this.flips, x);
    // Just above the point, and then just below it, since it may lie on an arc or on the cell's border.
    return (
      (v < bounds[3] && (flips + windingNumber(arcs, x, v)) % 2 !== 0) ||
      (v > bounds[2] && (flips + windingNumber(arcs, x, justBefore(v))) % 2 !== 0)
    );
  }
}
