// The cells of a rectangle, with the vertices on their sides.
//
// Two cells that meet share one side, and whichever is cut first puts a vertex at its middle. So a
// side is a tree too, and a cell finds there every vertex that its neighbours have put on it.

import { notFinite } from "../../bindings/backend/not-finite.js";
import { LEAF_CELL, VANISHING_CELL, type Cuts, type Rectangle } from "../common/bezier-net.js";

/** A cell's numbers: its corners counter-clockwise from (u0, v0); then its sides at v0, u1, v1 and u0. */
export const CELL_SIZE = 8;

export class CellTree {
  /** u and v of each vertex. The rectangle's own corners come first. */
  readonly uvs: number[];
  readonly cells: Int32Array;
  /**
   * Two numbers for each side, which runs the way that its parameter rises: the vertex at its middle,
   * and the first of its two halves, or 0. The rectangle's own sides come first.
   */
  #sides: Int32Array;
  #sideCount = 4;
  readonly #cuts: Cuts;
  #cut = 0;
  #filled = 0;

  constructor([u0, u1, v0, v1]: Rectangle, cuts: Cuts) {
    this.uvs = [u0, v0, u1, v0, u1, v1, u0, v1];
    const count = (cuts.length + 2) >> 2;
    this.cells = new Int32Array(CELL_SIZE * count);
    this.#sides = new Int32Array(8 * count);
    this.#cuts = cuts;
    this.#visit(0, 1, 2, 3, 0, 1, 2, 3);
  }

  #addSides(count: number): number {
    if (2 * (this.#sideCount + count) > this.#sides.length) {
      const full = this.#sides;
      (this.#sides = new Int32Array(2 * full.length + 8)).set(full);
    }
    return (this.#sideCount += count) - count;
  }

  /** Puts a vertex on a side, unless a neighbour has. Returns the side's first half. */
  split(side: number, u: number, v: number): number {
    if (this.#sides[2 * side + 1] === 0) {
      const first = this.#addSides(2);
      this.#sides[2 * side] = (this.uvs.push(u, v) >> 1) - 1;
      this.#sides[2 * side + 1] = first;
    }
    return this.#sides[2 * side + 1];
  }

  /** 0 for a side that is whole. */
  firstHalf(side: number): number {
    return this.#sides[2 * side + 1];
  }

  middle(side: number): number {
    return this.#sides[2 * side];
  }

  /** Adds the vertices strictly inside a side to `out`, in order or backward. */
  collect(side: number, backward: boolean, out: number[]): void {
    const first = this.#sides[2 * side + 1];
    if (first === 0) return;
    this.collect(backward ? first + 1 : first, backward, out);
    out.push(this.#sides[2 * side]);
    this.collect(backward ? first : first + 1, backward, out);
  }

  #visit(a: number, b: number, c: number, d: number, bottom: number, right: number, top: number, left: number): void {
    const { uvs, cells } = this;
    const axis = this.#cuts[this.#cut++];
    const cut = this.#cuts[this.#cut++];
    if (axis === 0) {
      const [below, above, between] = [
        this.split(bottom, cut, uvs[2 * a + 1]),
        this.split(top, cut, uvs[2 * c + 1]),
        this.#addSides(1),
      ];
      const [m, n] = [this.middle(bottom), this.middle(top)];
      this.#visit(a, m, n, d, below, between, above, left);
      this.#visit(m, b, c, n, below + 1, right, above + 1, between);
    } else if (axis === 1) {
      const [before, after, between] = [
        this.split(left, uvs[2 * a], cut),
        this.split(right, uvs[2 * c], cut),
        this.#addSides(1),
      ];
      const [m, n] = [this.middle(left), this.middle(right)];
      this.#visit(a, b, n, m, bottom, after, between, before);
      this.#visit(m, n, c, d, between, after + 1, top, before + 1);
    } else if (axis === LEAF_CELL) {
      const at = this.#filled;
      cells[at] = a;
      cells[at + 1] = b;
      cells[at + 2] = c;
      cells[at + 3] = d;
      cells[at + 4] = bottom;
      cells[at + 5] = right;
      cells[at + 6] = top;
      cells[at + 7] = left;
      this.#filled += CELL_SIZE;
    } else {
      const [u, v] = [uvs[2 * a], uvs[2 * a + 1]];
      if (axis === VANISHING_CELL) throw notFinite(0, [u, v], 2);
      throw new RangeError(
        `the weights must be less extreme: near u = ${u}, v = ${v} the surface moves too fast for its parameters`,
      );
    }
  }
}
