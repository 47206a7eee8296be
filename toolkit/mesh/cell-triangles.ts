// Cuts a sheet's cells into triangles. A cell takes in every vertex that its neighbours have on its
// sides, so there is no T-junction.

import { CELL_SIZE, type CellTree } from "./cell-tree.js";
import type { MeshBuilder } from "./mesh-builder.js";
import type { PatchVertices } from "./patch-vertices.js";

/** Clipping ears takes time in the square of this. A longer ring gets a fan. */
const MOST_EARS = 12;

/** Makes one point of neighbours that fall together inside a surface, as at the waist of a double cone. */
function weldCollapsed(tree: CellTree, patch: PatchVertices): void {
  const { cells } = tree;
  const square = patch.job.tolerances.reach ** 2;
  for (let at = 0; at < cells.length; at += CELL_SIZE) {
    for (let k = 0; k < 4; k++) {
      const [a, b] = [cells[at + k], cells[at + ((k + 1) & 3)]];
      if (patch.squareBetween(a, b) > square) continue;
      const between = [b];
      tree.collect(cells[at + 4 + k], false, between);
      // The side may be a loop, and not a point.
      if (between.every((vertex) => patch.squareBetween(a, vertex) <= square))
        for (const vertex of between) patch.job.points.merge(patch.pointOf(a), patch.pointOf(vertex));
    }
  }
}

/**
 * Triangles between a ring's own vertices, shortest diagonal first; false if some would be slivers or face away.
 * `sides` has a bit for each side that a vertex lies on. A diagonal along a side would leave no area.
 */
function clipEars(ring: number[], sides: number[], patch: PatchVertices, out: number[]): boolean {
  for (let count = ring.length; count > 3; count--) {
    let [best, shortest] = [-1, Infinity];
    for (let i = 0, before = count - 1; i < count; before = i++) {
      const after = i + 1 === count ? 0 : i + 1;
      if (sides[before] & sides[after]) continue;
      const square = patch.squareBetween(ring[before], ring[after]);
      if (square < shortest && patch.facing(ring[before], ring[i], ring[after]) > 0) [best, shortest] = [i, square];
    }
    if (best < 0) return false;
    out.push(ring[(best + count - 1) % count], ring[best], ring[(best + 1) % count]);
    for (let i = best + 1; i < count; i++) {
      ring[i - 1] = ring[i];
      sides[i - 1] = sides[i];
    }
  }
  out.push(ring[0], ring[1], ring[2]);
  return patch.facing(ring[0], ring[1], ring[2]) > 0;
}

/** Adds the triangles of a cell that has vertices on its sides to `out`. */
function triangulateRing(tree: CellTree, at: number, patch: PatchVertices, out: number[]): void {
  const { cells, uvs } = tree;
  const all: number[] = [];
  const ring: number[] = [];
  const sides: number[] = [];
  for (let k = 0; k < 4; k++) {
    const start = all.push(cells[at + k]) - 1;
    tree.collect(cells[at + 4 + k], k > 1, all);
    for (let i = start; i < all.length; i++) {
      const own = (1 << k) | (i === start ? 1 << ((k + 3) & 3) : 0);
      // A pole counts once, and lies on all the sides that lead to it.
      const twin =
        ring.length === 0
          ? -1
          : patch.areOnePoint(all[i], ring[ring.length - 1])
            ? ring.length - 1
            : patch.areOnePoint(all[i], ring[0])
              ? 0
              : -1;
      if (twin >= 0) sides[twin] |= own;
      else {
        ring.push(all[i]);
        sides.push(own);
      }
    }
  }
  const { length } = out;
  if (ring.length < 3 || (ring.length <= MOST_EARS && clipEars(ring, sides, patch, out))) return;
  out.length = length;
  const [a, c] = [cells[at], cells[at + 2]];
  const middle = (uvs.push(uvs[2 * a] / 2 + uvs[2 * c] / 2, uvs[2 * a + 1] / 2 + uvs[2 * c + 1] / 2) >> 1) - 1;
  all.forEach((vertex, k) => out.push(middle, vertex, all[(k + 1) % all.length]));
}

export function triangulateCells(tree: CellTree, patch: PatchVertices, builder: MeshBuilder): void {
  const { cells } = tree;
  weldCollapsed(tree, patch);
  const others: number[] = [];
  builder.start(patch, cells.length / 4);
  for (let at = 0; at < cells.length; at += CELL_SIZE) {
    if (
      tree.firstHalf(cells[at + 4]) |
      tree.firstHalf(cells[at + 5]) |
      tree.firstHalf(cells[at + 6]) |
      tree.firstHalf(cells[at + 7])
    ) {
      triangulateRing(tree, at, patch, others);
      continue;
    }
    const a = cells[at];
    const b = cells[at + 1];
    const c = cells[at + 2];
    const d = cells[at + 3];
    // The diagonal whose smaller triangle is larger, which avoids a corner of 180 degrees or more.
    if (
      Math.min(patch.facing(a, b, c), patch.facing(a, c, d)) >= Math.min(patch.facing(a, b, d), patch.facing(b, c, d))
    ) {
      builder.triangle(a, b, c);
      builder.triangle(a, c, d);
    } else {
      builder.triangle(a, b, d);
      builder.triangle(b, c, d);
    }
  }
  patch.update();
  for (let at = 0; at < others.length; at += 3) builder.triangle(others[at], others[at + 1], others[at + 2]);
}
