// The part of a surface's domain that lies inside trimming loops, by the even-odd rule.
//
// The loops are cut into monotone arcs, wrapped round a closed surface or clipped to an open one, and cut again at the
// knots. Each patch then gets a cell with only the arcs that pass through it.

import type { Axis } from "../../bindings/backend/axis.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { highEnd, lowEnd, type MonotoneArc } from "../bezier/monotone.js";
import { spanWithin, type Rectangle } from "../bezier/net.js";
import { pieceOf, type Piece } from "../bezier/pieces.js";
import { breakpoints } from "../spline/knot-vector.js";
import { arcsOfLoop, cutAtEach } from "./arcs.js";
import { DomainCell } from "./domain-cell.js";

/** How many periods of a closed surface one arc may pass through. */
const MAX_TURNS = 1024;

export class TrimmedDomain {
  readonly bounds: Rectangle;
  /** For each axis, the surface's distinct knots. */
  readonly breaks: Float64Array[];
  /** The loops, wrapped or clipped. Each arc lies in one patch of the surface. */
  readonly arcs: MonotoneArc[];
  readonly #root: DomainCell;
  readonly #patches = new Map<number, DomainCell>();

  /** `closed` says for each axis whether the surface has a seam, which the loops may cross. */
  constructor(loops: readonly (readonly Curve[])[], axes: readonly Axis[], closed: boolean[]) {
    const bounds = (this.bounds = axes.flatMap(({ lo, hi }) => [lo, hi]));
    this.breaks = axes.map((axis) => breakpoints(axis));
    const flips: number[] = [];
    const withinU = this.#intoDomain(loops.flatMap(arcsOfLoop), 0, closed[0], []);
    this.arcs = this.#intoDomain(withinU, 1, closed[1], flips);
    this.#root = new DomainCell(bounds, this.arcs, flips);
    this.#assignCells(this.#root, [0, this.breaks[0].length - 1, 0, this.breaks[1].length - 1]);
  }

  /**
   * Wraps or clips the arcs along an axis, and cuts them at its knots. `flips` gets the u of both ends of each arc
   * that counts as passing below the domain.
   */
  #intoDomain(arcs: readonly MonotoneArc[], axis: number, closed: boolean, flips: number[]): MonotoneArc[] {
    const [lo, hi] = this.bounds.slice(2 * axis);
    const breaks = this.breaks[axis];
    const seam = (turn: number): number => (turn === 1 ? hi : lo + turn * (hi - lo));
    const turnOf = (x: number): number => (x >= lo && x <= hi ? 0 : Math.floor((x - lo) / (hi - lo)));
    const parts: MonotoneArc[] = [];
    for (const arc of arcs) {
      const [first, last] = closed ? [turnOf(lowEnd(arc, axis)), turnOf(highEnd(arc, axis))] : [-1, 1];
      if (!(last - first <= MAX_TURNS))
        throw new RangeError(`a loop must go round its surface at most ${MAX_TURNS} times`);
      const seams: number[] = [];
      for (let k = 1; k <= last - first; k++) seams.push(seam(first + k));
      cutAtEach(arc, axis, seams, parts);
    }
    const kept: MonotoneArc[] = [];
    for (let arc of parts) {
      const turn = turnOf(arc.from[axis] / 2 + arc.to[axis] / 2);
      // A point has a copy in every period, and each copy above the arc counts it once. So an arc that is moved
      // by an odd number of periods changes the parity, as one below the domain does.
      if (closed ? turn % 2 !== 0 : turn < 0) flips.push(arc.from[0], arc.to[0]);
      if (turn !== 0 && !closed) continue;
      if (turn !== 0) {
        const shift = seam(turn) - lo;
        const moved = (point: readonly number[]): number[] =>
          point.map((x, c) =>
            c !== axis ? x : x <= seam(turn) ? lo : x >= seam(turn + 1) ? hi : Math.min(Math.max(x - shift, lo), hi),
          );
        const points = arc.piece.points.map((x, at, all) => (at % 3 === axis ? x - shift * all[at - axis + 2] : x));
        arc = { piece: pieceOf(points), t0: arc.t0, t1: arc.t1, from: moved(arc.from), to: moved(arc.to) };
      }
      const [first, last] = [spanWithin(breaks, lowEnd(arc, axis), hi), spanWithin(breaks, highEnd(arc, axis), hi)];
      if (first === last) kept.push(arc);
      else cutAtEach(arc, axis, breaks.subarray(first + 1, last + 1), kept);
    }
    return kept;
  }

  /**
   * Gives a cell to each patch in a range of spans: from and to along u, then along v. Neighbours that are wholly
   * inside or outside have one in common.
   */
  #assignCells(cell: DomainCell, spans: number[]): void {
    const counts = [spans[1] - spans[0], spans[3] - spans[2]];
    if (cell.isEmpty || cell.isFull || counts[0] * counts[1] === 1) {
      for (let i = spans[0]; i < spans[1]; i++)
        for (let j = spans[2]; j < spans[3]; j++) this.#patches.set(i * this.breaks[1].length + j, cell);
      return;
    }
    const axis = +(counts[1] > counts[0]);
    const middle = spans[2 * axis] + (counts[axis] >> 1);
    const [before, after] = cell.split(axis, this.breaks[axis][middle]);
    this.#assignCells(before, spans.with(2 * axis + 1, middle));
    this.#assignCells(after, spans.with(2 * axis, middle));
  }

  get isEmpty(): boolean {
    return this.#root.isEmpty;
  }

  /** The spans along u and v that hold a point in the domain. */
  spansAt(point: readonly number[]): number[] {
    return this.breaks.map((breaks, axis) => spanWithin(breaks, point[axis], Infinity));
  }

  #patchAt(u: number, v: number): DomainCell {
    const [us, vs] = this.breaks;
    return this.#patches.get(spanWithin(us, u, Infinity) * vs.length + spanWithin(vs, v, Infinity)) ?? this.#root;
  }

  /** For a point in the domain. On a trim, the answer may be either. */
  contains(u: number, v: number): boolean {
    return this.#patchAt(u, v).contains(u, v);
  }

  /** The cell of a patch, or of a piece that came from one by halving. A full or an empty cell may be larger than the piece. */
  cellOf({ u0, u1, v0, v1 }: Piece): DomainCell {
    let cell = this.#patchAt(u0, v0);
    for (let axis = 0; axis < 2; axis++) {
      const [lo, hi] = axis === 0 ? [u0, u1] : [v0, v1];
      while (!cell.isEmpty && !cell.isFull && (cell.bounds[2 * axis] < lo || cell.bounds[2 * axis + 1] > hi)) {
        const middle = cell.middle(axis);
        if (middle === cell.bounds[2 * axis] || middle === cell.bounds[2 * axis + 1]) break;
        cell = cell.split(axis)[+(lo >= middle)];
      }
    }
    return cell;
  }
}
