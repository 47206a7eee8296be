// Triangulates the cells of a subpatch. Each cell is a polygon of its corners and of every vertex that its neighbours
// have on its sides, so there is no T-junction.

import { VERTEX } from "../bezier/net.js";
import { CELL_SIZE, type CellTree } from "./cell-tree.js";
import type { MeshBuilder } from "./mesh-builder.js";
import type { SurfaceVertices } from "./surface-vertices.js";

/** Ear clipping takes quadratic time, so a ring of more vertices gets a fan about the cell's centre. */
const MAX_CLIPPED_RING = 12;

/** Welds the vertices of each cell side that has no length in space, as at the waist of a double cone. */
function weldCollapsed(tree: CellTree, vertices: SurfaceVertices): void {
  const { cells } = tree;
  const { values } = vertices;
  const { sewingTolerance } = vertices.job.tolerances;
  for (let at = 0; at < tree.count * CELL_SIZE; at += CELL_SIZE) {
    for (let k = 0; k < 4; k++) {
      const a = cells[at + k];
      const b = cells[at + ((k + 1) & 3)];
      if (Math.abs(values[VERTEX * a] - values[VERTEX * b]) > sewingTolerance) continue;
      if (vertices.squaredDistance(a, b) <= sewingTolerance ** 2) weldSide(tree, vertices, cells[at + 4 + k], a, b);
    }
  }
}

function weldSide(tree: CellTree, vertices: SurfaceVertices, side: number, a: number, b: number): void {
  const { points, tolerances } = vertices.job;
  const between = [b];
  tree.collect(side, false, between);
  // A side whose ends coincide may still be a closed curve, so the vertices between them must coincide too.
  if (between.every((vertex) => vertices.squaredDistance(a, vertex) <= tolerances.sewingTolerance ** 2))
    for (const vertex of between) points.merge(vertices.pointOf(a), vertices.pointOf(vertex));
}

/**
 * Triangulates a ring of vertices by ear clipping, shortest diagonal first. False if a triangle would have no area or
 * face against its normals. For each vertex, `sides` has a bit for each side of the cell that it lies on: a diagonal
 * along a side would leave no area.
 */
function clipEars(ring: number[], sides: number[], vertices: SurfaceVertices, out: number[]): boolean {
  for (let count = ring.length; count > 3; count--) {
    let best = -1;
    let shortest = Infinity;
    for (let i = 0, before = count - 1; i < count; before = i++) {
      const after = i + 1 === count ? 0 : i + 1;
      if (sides[before] & sides[after]) continue;
      const square = vertices.squaredDistance(ring[before], ring[after]);
      if (!(square < shortest && vertices.signedArea(ring[before], ring[i], ring[after]) > 0)) continue;
      best = i;
      shortest = square;
    }
    if (best < 0) return false;
    out.push(ring[(best + count - 1) % count], ring[best], ring[(best + 1) % count]);
    for (let i = best + 1; i < count; i++) {
      ring[i - 1] = ring[i];
      sides[i - 1] = sides[i];
    }
  }
  out.push(ring[0], ring[1], ring[2]);
  return vertices.signedArea(ring[0], ring[1], ring[2]) > 0;
}

/** Adds the triangles of a cell that has vertices on its sides to `out`. */
function triangulateRing(tree: CellTree, at: number, vertices: SurfaceVertices, out: number[]): void {
  const { cells, uvs } = tree;
  const all: number[] = [];
  const ring: number[] = [];
  const sides: number[] = [];
  for (let k = 0; k < 4; k++) {
    const start = all.push(cells[at + k]) - 1;
    tree.collect(cells[at + 4 + k], k > 1, all);
    for (let i = start; i < all.length; i++) {
      const sideBits = (1 << k) | (i === start ? 1 << ((k + 3) & 3) : 0);
      // A pole counts once, and lies on all the sides that lead to it.
      if (ring.length > 0 && vertices.areOnePoint(all[i], ring[ring.length - 1])) sides[ring.length - 1] |= sideBits;
      else if (ring.length > 0 && vertices.areOnePoint(all[i], ring[0])) sides[0] |= sideBits;
      else {
        ring.push(all[i]);
        sides.push(sideBits);
      }
    }
  }
  const { length } = out;
  if (ring.length < 3 || (ring.length <= MAX_CLIPPED_RING && clipEars(ring, sides, vertices, out))) return;
  out.length = length;
  const [a, c] = [cells[at], cells[at + 2]];
  const middle = tree.addVertex(uvs[2 * a] / 2 + uvs[2 * c] / 2, uvs[2 * a + 1] / 2 + uvs[2 * c + 1] / 2);
  all.forEach((vertex, k) => out.push(middle, vertex, all[(k + 1) % all.length]));
}

/**
 * The commonest ring has one extra vertex, on side k, and joins it to the two opposite corners. Adds nothing and
 * returns false if that side has more vertices, or a triangle might be degenerate.
 */
function triangulateFive(
  tree: CellTree,
  at: number,
  k: number,
  vertices: SurfaceVertices,
  builder: MeshBuilder,
): boolean {
  const { cells } = tree;
  const half = tree.firstHalf(cells[at + 4 + k]);
  if (tree.firstHalf(half) | tree.firstHalf(half + 1)) return false;
  const middle = tree.middle(cells[at + 4 + k]);
  const a = cells[at + k];
  const b = cells[at + ((k + 1) & 3)];
  const c = cells[at + ((k + 2) & 3)];
  const d = cells[at + ((k + 3) & 3)];
  const outer = Math.min(vertices.signedArea(a, middle, d), vertices.signedArea(middle, b, c));
  const square = vertices.squaredDistance(a, c) + vertices.squaredDistance(b, d);
  if (!builder.isSurelyNondegenerate(Math.min(outer, vertices.signedArea(middle, c, d)), square)) return false;
  builder.uncheckedTriangle(a, middle, d);
  builder.uncheckedTriangle(middle, b, c);
  builder.uncheckedTriangle(middle, c, d);
  return true;
}

/** Takes the diagonal whose smaller triangle is larger, which avoids a corner of 180 degrees or more. */
function triangulateQuad(cells: Int32Array, at: number, values: Float64Array, builder: MeshBuilder): void {
  const a = VERTEX * cells[at];
  const b = VERTEX * cells[at + 1];
  const c = VERTEX * cells[at + 2];
  const d = VERTEX * cells[at + 3];
  // The diagonals p and q, a side s, and four times the mean normal.
  const px = values[c] - values[a];
  const py = values[c + 1] - values[a + 1];
  const pz = values[c + 2] - values[a + 2];
  const qx = values[d] - values[b];
  const qy = values[d + 1] - values[b + 1];
  const qz = values[d + 2] - values[b + 2];
  const sx = values[b] - values[a];
  const sy = values[b + 1] - values[a + 1];
  const sz = values[b + 2] - values[a + 2];
  const nx = values[a + 3] + values[b + 3] + values[c + 3] + values[d + 3];
  const ny = values[a + 4] + values[b + 4] + values[c + 4] + values[d + 4];
  const nz = values[a + 5] + values[b + 5] + values[c + 5] + values[d + 5];
  const whole = (py * qz - pz * qy) * nx + (pz * qx - px * qz) * ny + (px * qy - py * qx) * nz;
  const abc = (sy * pz - sz * py) * nx + (sz * px - sx * pz) * ny + (sx * py - sy * px) * nz;
  const abd = (sy * qz - sz * qy) * nx + (sz * qx - sx * qz) * ny + (sx * qy - sy * qx) * nz;
  // Each diagonal parts the area into x and whole - x. Twice the smaller of those is whole - |2x - whole|.
  const alongP = whole - Math.abs(2 * abc - whole);
  const alongQ = whole - Math.abs(2 * abd - whole);
  // Where they tie, as on any surface of revolution, rounding must not choose.
  const turn = alongP >= alongQ - 1e-6 * whole ? 0 : 1;
  const first = cells[at + turn];
  const third = cells[at + turn + 2];
  const square = px * px + py * py + pz * pz + qx * qx + qy * qy + qz * qz;
  if (builder.isSurelyNondegenerate((turn ? alongQ : alongP) / 8, square)) {
    builder.uncheckedTriangle(first, cells[at + turn + 1], third);
    builder.uncheckedTriangle(first, third, cells[at + ((turn + 3) & 3)]);
  } else {
    builder.triangle(first, cells[at + turn + 1], third);
    builder.triangle(first, third, cells[at + ((turn + 3) & 3)]);
  }
}

export function triangulateCells(tree: CellTree, vertices: SurfaceVertices, builder: MeshBuilder): void {
  const { cells } = tree;
  weldCollapsed(tree, vertices);
  const others: number[] = [];
  builder.start(vertices);
  builder.addInnerVertices();
  for (let at = 0; at < tree.count * CELL_SIZE; at += CELL_SIZE) {
    let split = 0;
    for (let k = 0; k < 4; k++) if (tree.firstHalf(cells[at + 4 + k]) > 0) split |= 1 << k;
    if (split === 0) triangulateQuad(cells, at, vertices.values, builder);
    else if (split & (split - 1) || !triangulateFive(tree, at, 31 - Math.clz32(split), vertices, builder))
      triangulateRing(tree, at, vertices, others);
  }
  vertices.update();
  builder.triangles(others);
}
