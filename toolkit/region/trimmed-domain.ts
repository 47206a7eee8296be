// The part of its surface's domain that a face covers. Whatever asks if a place is in a face asks here.

import type { Axis } from "../../bindings/backend/axis.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { spanWithin, type Rectangle } from "../bezier/net.js";
import type { Piece } from "../bezier/pieces.js";
import { breakpoints } from "../spline/knot-vector.js";
import { arcsOf, cutAtEach, highEnd, lowEnd, type MonotoneArc } from "./arcs.js";
import { DomainCell } from "./domain-cell.js";

const MAX_TURNS = 1024;

export class TrimmedDomain {
  readonly domain: Rectangle;
  /** For each axis, whether loops wrap round it. */
  readonly closed: boolean[];
  /** For each axis, the surface's distinct knots. */
  readonly breaks: Float64Array[];
  /** The loops, wrapped or clipped. Each arc lies in one patch of the surface. */
  readonly arcs: MonotoneArc[];
  readonly #root: DomainCell;
  readonly #patches = new Map<number, DomainCell>();

  constructor(loops: readonly (readonly Curve[])[], axes: readonly Axis[], closed: boolean[]) {
    const domain = (this.domain = axes.flatMap(({ lo, hi }) => [lo, hi]));
    this.closed = closed;
    this.breaks = axes.map((axis) => breakpoints(axis));
    const flips: number[] = [];
    this.arcs = this.#intoDomain(this.#intoDomain(loops.flatMap(arcsOf), 0, []), 1, flips);
    this.#root = new DomainCell(domain, this.arcs, flips);
    this.#share(this.#root, [0, this.breaks[0].length - 1, 0, this.breaks[1].length - 1]);
  }

  /** Wraps or clips the arcs along an axis, and cuts them at its knots. `flips` gets the ends of those that count as below. */
  #intoDomain(arcs: readonly MonotoneArc[], axis: number, flips: number[]): MonotoneArc[] {
    const [lo, hi] = this.domain.slice(2 * axis);
    const closed = this.closed[axis];
    const breaks = this.breaks[axis];
    const seam = (turn: number): number => (turn === 1 ? hi : lo + turn * (hi - lo));
    const turnOf = (x: number): number => (x >= lo && x <= hi ? 0 : Math.floor((x - lo) / (hi - lo)));
    const parts: MonotoneArc[] = [];
    for (const arc of arcs) {
      const [first, last] = closed ? [turnOf(lowEnd(arc, axis)), turnOf(highEnd(arc, axis))] : [-1, 1];
      if (!(last - first <= MAX_TURNS))
        throw new RangeError(`a loop must go round its surface at most ${MAX_TURNS} times`);
      if (first === last) parts.push(arc);
      else
        cutAtEach(
          arc,
          axis,
          Array.from({ length: last - first }, (_, k) => seam(first + 1 + k)),
          parts,
        );
    }
    const kept: MonotoneArc[] = [];
    for (let arc of parts) {
      const turn = turnOf(arc.from[axis] / 2 + arc.to[axis] / 2);
      // A point has a copy in every turn, and each copy above the arc counts it once.
      if (closed ? turn % 2 !== 0 : turn < 0) flips.push(arc.from[0], arc.to[0]);
      if (turn !== 0 && !closed) continue;
      if (turn !== 0) {
        const shift = seam(turn) - lo;
        const moved = (place: readonly number[]): number[] =>
          place.map((x, c) =>
            c !== axis ? x : x <= seam(turn) ? lo : x >= seam(turn + 1) ? hi : Math.min(Math.max(x - shift, lo), hi),
          );
        const points = arc.points.map((x, at, all) => (at % 3 === axis ? x - shift * all[at - axis + 2] : x));
        arc = { points, t0: arc.t0, t1: arc.t1, from: moved(arc.from), to: moved(arc.to) };
      }
      const [first, last] = [spanWithin(breaks, lowEnd(arc, axis), hi), spanWithin(breaks, highEnd(arc, axis), hi)];
      if (first === last) kept.push(arc);
      else cutAtEach(arc, axis, breaks.subarray(first + 1, last + 1), kept);
    }
    return kept;
  }

  /** Finds the cell of each patch in a window of them. Those that are all in or all out share one. */
  #share(cell: DomainCell, window: number[]): void {
    const counts = [window[1] - window[0], window[3] - window[2]];
    if (cell.isEmpty || cell.isFull || counts[0] * counts[1] === 1) {
      for (let i = window[0]; i < window[1]; i++)
        for (let j = window[2]; j < window[3]; j++) this.#patches.set(i * this.breaks[1].length + j, cell);
      return;
    }
    const axis = +(counts[1] > counts[0]);
    const middle = window[2 * axis] + (counts[axis] >> 1);
    cell.split(axis, this.breaks[axis][middle]).forEach((part, k) => {
      this.#share(
        part,
        window.map((end, side) => (side === 2 * axis + 1 - k ? middle : end)),
      );
    });
  }

  get isEmpty(): boolean {
    return this.#root.isEmpty;
  }

  /** The spans along u and v that hold a place in the domain. */
  spansAt(place: readonly number[]): number[] {
    return this.breaks.map((breaks, axis) => spanWithin(breaks, place[axis], Infinity));
  }

  #patchAt(u: number, v: number): DomainCell {
    const [us, vs] = this.breaks;
    return this.#patches.get(spanWithin(us, u, Infinity) * vs.length + spanWithin(vs, v, Infinity)) ?? this.#root;
  }

  /** For a place in the domain. On a trim, the answer may be either. */
  contains(u: number, v: number): boolean {
    return this.#patchAt(u, v).contains(u, v);
  }

  /** The cell of a patch, or of a piece that came from one by halving. A full or an empty cell may be larger than the piece. */
  cellOf({ u0, u1, v0, v1 }: Piece): DomainCell {
    let cell = this.#patchAt(u0, v0);
    [
      [u0, u1],
      [v0, v1],
    ].forEach(([lo, hi], axis) => {
      while (!cell.isEmpty && !cell.isFull && (cell.bounds[2 * axis] < lo || cell.bounds[2 * axis + 1] > hi)) {
        const middle = cell.middle(axis);
        if (middle === cell.bounds[2 * axis] || middle === cell.bounds[2 * axis + 1]) break;
        cell = cell.split(axis)[+(lo >= middle)];
      }
    });
    return cell;
  }
}
