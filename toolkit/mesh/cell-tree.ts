// The cells into which subdivision has cut a rectangle in (u, v), as a k-d tree, with the vertices on their sides.
//
// Two cells that meet share one side, and whichever is cut first puts a vertex at its middle. So each side is a binary
// tree too, in which a cell finds every vertex that its neighbours have put on it.

import { notFinite } from "../../bindings/backend/not-finite.js";
import { grown, Scratch } from "../../bindings/backend/scratch.js";
import { LEAF_CELL, VANISHING_CELL, type Cuts, type Rectangle } from "../bezier/net.js";

/** A cell is stored as its four corners, counter-clockwise from (u0, v0), and then its sides at v0, u1, v1 and u0. */
export const CELL_SIZE = 8;

const cellScratch = /* @__PURE__ */ new Scratch(Int32Array);
const sideScratch = /* @__PURE__ */ new Scratch(Int32Array);

const secondScratch = /* @__PURE__ */ new Scratch(Int32Array);
const uvScratch = /* @__PURE__ */ new Scratch();

/** Throws if a cut's negative `axis` is not a leaf, but the code with which subdivision gave up near (u, v). */
function checkCut(axis: number, u: number, v: number): void {
  if (axis === VANISHING_CELL) throw notFinite(0, [u, v], 2);
  if (axis === LEAF_CELL) return;
  throw new RangeError(
    `the weights must be less extreme: near u = ${u}, v = ${v} the surface moves too fast for its parameters`,
  );
}

export const cellCountOf = (cuts: Cuts): number => (cuts.length + 2) >> 2;

/** For the rectangle's sides at v0, u1, v1 and u0, the parameters at which cuts end on them, in rising order. */
export function cutsOnSides([u0, , v0]: Rectangle, cuts: Cuts): number[][] {
  const sides: number[][] = [[], [], [], []];
  let at = 0;
  // `touched` has a bit for each side that the cell lies along.
  const visit = (touched: number, u: number, v: number): void => {
    if (touched === 0 && cuts[cuts.length - 2] === LEAF_CELL) {
      for (let open = 1; open > 0; at += 2) open += cuts[at] < 0 ? -1 : 1;
      return;
    }
    const axis = cuts[at++] | 0;
    const cut = cuts[at++];
    if (axis < 0) return void checkCut(axis, u, v);
    visit(touched & (axis === 0 ? 13 : 11), u, v);
    for (let side = axis; side < 4; side += 2) if (touched & (1 << side)) sides[side].push(cut);
    visit(touched & (axis === 0 ? 7 : 14), axis === 0 ? cut : u, axis === 0 ? v : cut);
  };
  visit(15, u0, v0);
  return sides;
}

/**
 * For each axis, the logarithm of about how many cells lie across the rectangle. The mean is weighted by
 * area, or the many small cells along one fold would decide for the whole.
 */
export function logCounts(bounds: Rectangle, cuts: Cuts): number[] {
  const sums = [Number.MIN_VALUE, Number.MIN_VALUE];
  let at = 0;
  const visit = (u0: number, u1: number, v0: number, v1: number): void => {
    for (;;) {
      const axis = cuts[at++];
      const cut = cuts[at++];
      if (axis < 0) {
        checkCut(axis, u0, v0);
        break;
      }
      visit(u0, axis === 0 ? cut : u1, v0, axis === 0 ? v1 : cut);
      if (axis === 0) u0 = cut;
      else v0 = cut;
    }
    const width = (u1 - u0) / (bounds[1] - bounds[0]);
    const height = (v1 - v0) / (bounds[3] - bounds[2]);
    sums[0] -= width * height * Math.log(width);
    sums[1] -= width * height * Math.log(height);
  };
  visit(bounds[0], bounds[1], bounds[2], bounds[3]);
  return sums;
}

/** Its arrays are scratch buffers, which the next tree overwrites. */
export class CellTree {
  /** u and v of each vertex. The rectangle's own corners come first. */
  uvs: Float64Array;
  vertexCount = 0;
  readonly cells: Int32Array;
  readonly count: number;
  /**
   * Two numbers for each side, which runs the way that its parameter rises: the vertex at its middle,
   * and the first of its two halves, or 0. The rectangle's own sides come first.
   */
  #sides: Int32Array;
  #sideCount = 4;
  readonly #cuts: Cuts;
  /** For each cut, the index in `#cuts` at which the subtree of its second half starts. */
  readonly #secondHalves: Int32Array;
  #cut = 0;
  #filled = 0;

  constructor(bounds: Rectangle, cuts: Cuts) {
    const count = (this.count = cellCountOf(cuts));
    // A cut adds at most two vertices.
    this.uvs = uvScratch.take(4 * count + 8);
    for (let k = 0; k < 4; k++) this.addVertex(bounds[+(k === 1 || k === 2)], bounds[2 + (k >> 1)]);
    this.#secondHalves = secondScratch.take(2 * count);
    this.cells = cellScratch.take(CELL_SIZE * count);
    // A cut adds at most five sides.
    this.#sides = sideScratch.take(10 * count).fill(0, 0, 8);
    this.#cuts = cuts;
    this.#visit(0, 1, 2, 3, 0, 1, 2, 3);
  }

  #addSides(count: 1 | 2): number {
    const end = 2 * (this.#sideCount + count);
    if (end > this.#sides.length) this.#sides = grown(this.#sides, end);
    this.#sides[end - 1] = this.#sides[2 * this.#sideCount + 1] = 0;
    return (this.#sideCount += count) - count;
  }

  addVertex(u: number, v: number): number {
    const at = 2 * this.vertexCount;
    if (at + 2 > this.uvs.length) this.uvs = grown(this.uvs, at + 2);
    this.uvs[at] = u;
    this.uvs[at + 1] = v;
    return this.vertexCount++;
  }

  /** Puts a vertex on a side, unless a neighbour has. Returns the side's first half. */
  split(side: number, u: number, v: number): number {
    if (this.#sides[2 * side + 1] === 0) {
      const first = this.#addSides(2);
      this.#sides[2 * side] = this.addVertex(u, v);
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

  /** Whether a single cell contains the rectangle whose four numbers start at `at`. */
  hasCellAround(rectangles: readonly number[], at: number): boolean {
    const { uvs } = this;
    const cuts = this.#cuts;
    if (rectangles[at] < uvs[0] || rectangles[at + 1] > uvs[4]) return false;
    if (rectangles[at + 2] < uvs[1] || rectangles[at + 3] > uvs[5]) return false;
    for (let cut = 0; cuts[cut] >= 0;) {
      const low = at + 2 * (cuts[cut] | 0);
      if (rectangles[low + 1] <= cuts[cut + 1]) cut += 2;
      else if (rectangles[low] >= cuts[cut + 1]) cut = this.#secondHalves[cut >> 1];
      else return false;
    }
    return true;
  }

  #visit(a: number, b: number, c: number, d: number, bottom: number, right: number, top: number, left: number): void {
    const { uvs, cells } = this;
    const node = this.#cut >> 1;
    const axis = this.#cuts[this.#cut++];
    const cut = this.#cuts[this.#cut++];
    if (axis === 0) {
      const below = this.split(bottom, cut, uvs[2 * a + 1]);
      const above = this.split(top, cut, uvs[2 * c + 1]);
      const between = this.#addSides(1);
      const m = this.middle(bottom);
      const n = this.middle(top);
      this.#visit(a, m, n, d, below, between, above, left);
      this.#secondHalves[node] = this.#cut;
      this.#visit(m, b, c, n, below + 1, right, above + 1, between);
    } else if (axis === 1) {
      const before = this.split(left, uvs[2 * a], cut);
      const after = this.split(right, uvs[2 * c], cut);
      const between = this.#addSides(1);
      const m = this.middle(left);
      const n = this.middle(right);
      this.#visit(a, b, n, m, bottom, after, between, before);
      this.#secondHalves[node] = this.#cut;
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
    } else checkCut(axis, uvs[2 * a], uvs[2 * a + 1]);
  }
}
