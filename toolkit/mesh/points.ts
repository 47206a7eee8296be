// The points where the parts of a mesh meet, each known by its index. Vertices with the same point get exactly the same
// position. Points that prove to be one are merged by union-find.

import { grown } from "../../bindings/backend/scratch.js";
import { squareToSegment } from "../bezier/convex-hull.js";
import { cached } from "../math/cached.js";
import { length3, vectorAt } from "../math/vector.js";

/** In place of a point, for a vertex that no other part can share. */
export const NO_POINT = -1;

export class Points {
  /** x, y and z of each. A merged point has the position of its root. `add` may replace the array. */
  positions = new Float64Array(384);
  count = 0;
  #parents = new Int32Array(128);
  readonly #cells = new Map<number, number[]>();
  readonly #sewingTolerance: number;

  constructor(sewingTolerance: number) {
    this.#sewingTolerance = sewingTolerance;
  }

  add(position: ArrayLike<number>, at = 0): number {
    const point = this.count++;
    if (point === this.#parents.length) {
      this.#parents = grown(this.#parents, 2 * point);
      this.positions = grown(this.positions, 6 * point);
    }
    for (let c = 0; c < 3; c++) this.positions[3 * point + c] = position[at + c];
    return (this.#parents[point] = point);
  }

  positionOf(point: number): number[] {
    return vectorAt(this.positions, 3 * point);
  }

  /** The distance from a point to a position. */
  distanceTo(point: number, position: Float64Array, at = 0): number {
    const { positions } = this;
    return length3(
      positions[3 * point] - position[at],
      positions[3 * point + 1] - position[at + 1],
      positions[3 * point + 2] - position[at + 2],
    );
  }

  distance(a: number, b: number): number {
    return this.distanceTo(a, this.positions, 3 * b);
  }

  /** The distance from a point to the segment between two others. */
  distanceToChord(point: number, a: number, b: number): number {
    return Math.sqrt(squareToSegment(this.positions, 3, 3 * point, 3 * a, 3 * b));
  }

  /** The point for a corner: an earlier corner within the sewing tolerance, found in a hash grid, or a new one. */
  corner(position: Float64Array): number {
    const tolerance = this.#sewingTolerance;
    // The grid is wide and lies off the round numbers, so that the tolerance around a position seldom spans two cells.
    const cellOf = (c: number, shift: number): number => Math.floor((position[c] + shift) / (64 * tolerance) + 0.37);
    const keyOf = (x: number, y: number, z: number): number =>
      (Math.imul(x, 73856093) ^ Math.imul(y, 19349663) ^ Math.imul(z, 83492791)) >> 2;
    const low = [cellOf(0, -tolerance), cellOf(1, -tolerance), cellOf(2, -tolerance)];
    // A bit for each axis along which it does span two. A loop from `low` upward might never end, because far from the
    // origin adding 1 to a cell's number does not change it.
    const split = low.reduce((bits, cell, c) => bits | (+(cellOf(c, tolerance) > cell) << c), 0);
    for (let next = 0; next <= split; next++) {
      if (next & ~split) continue;
      const key = keyOf(low[0] + (next & 1), low[1] + ((next >> 1) & 1), low[2] + (next >> 2));
      for (const known of this.#cells.get(key) ?? []) if (this.distanceTo(known, position) <= tolerance) return known;
    }
    const point = this.add(position);
    cached(this.#cells, keyOf(cellOf(0, 0), cellOf(1, 0), cellOf(2, 0)), () => []).push(point);
    return point;
  }

  /** The earlier of the two roots keeps its position. */
  merge(a: number, b: number): void {
    const first = this.root(a);
    const second = this.root(b);
    this.#parents[Math.max(first, second)] = Math.min(first, second);
  }

  root(point: number): number {
    const parents = this.#parents;
    for (;;) {
      const above = (parents[point] = parents[parents[point]]);
      if (above === point) return point;
      point = above;
    }
  }
}
