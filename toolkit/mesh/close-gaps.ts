// Closes the cracks that inexact edges leave in the mesh of a solid: where a loop doubles back within the tolerance, or
// where two neighbouring faces each have a separate edge along their common boundary.

import { cached } from "../math/cached.js";
import { cross, minus, norm } from "../math/vector.js";
import { firstAbove } from "../spline/knot-vector.js";
import type { ShellMesh } from "./half-edges.js";
import { nextOf } from "./triangulation.js";

/** Ear clipping takes quadratic time, so a crack of more sides stays open. */
const MOST_SIDES = 2048;

/** The open half-edges as cycles, none of which passes a point twice. */
function cyclesOf({ indices, points }: ShellMesh, open: readonly number[]): number[][] {
  const leaving = new Map<number, number[]>();
  for (const halfEdge of open) cached(leaving, points[indices[halfEdge]], () => []).push(halfEdge);
  const cycles: number[][] = [];
  for (const first of leaving.keys()) {
    const path: number[] = [];
    const indexOfPoint = new Map<number, number>();
    for (let point = first, halfEdge; (halfEdge = leaving.get(point)?.pop()) !== undefined;) {
      indexOfPoint.set(point, path.push(halfEdge) - 1);
      point = points[indices[nextOf(halfEdge)]];
      const index = indexOfPoint.get(point);
      if (index === undefined) continue;
      cycles.push(path.splice(index));
      for (const closed of cycles[cycles.length - 1]) indexOfPoint.delete(points[indices[closed]]);
    }
  }
  return cycles;
}

/** Fills a ring of vertices by ear clipping, shortest diagonal first. Empty if it is wider than `width` on average. */
function bridge(positions: Float32Array, ring: number[], width: number): number[] {
  const at = (k: number): number[] => {
    const vertex = ring[(k + ring.length) % ring.length];
    return [positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2]];
  };
  const diagonalAt = (k: number): number => norm(minus(at(k - 1), at(k + 1)));
  const diagonals = ring.map((_, k) => diagonalAt(k));
  // A strip of that width is half as long as its perimeter, so this is twice its area, as a cross product is.
  let areaLeft = width * ring.reduce((sum, _, k) => sum + norm(minus(at(k), at(k + 1))), 0);
  const triangles: number[] = [];
  while (ring.length > 2) {
    const k = diagonals.indexOf(Math.min(...diagonals));
    areaLeft -= norm(cross(minus(at(k - 1), at(k)), minus(at(k + 1), at(k))));
    triangles.push(ring[(k + 1) % ring.length], ring[k], ring[(k + ring.length - 1) % ring.length]);
    ring.splice(k, 1);
    diagonals.splice(k, 1);
    for (const near of [k - 1, k]) diagonals[(near + ring.length) % ring.length] = diagonalAt(near);
  }
  return areaLeft >= 0 ? triangles : [];
}

/** Fills each hole no wider than `width`, as part of a face beside it. Returns how many half-edges stay open. */
export function closeGaps(mesh: ShellMesh, open: readonly number[], width: number): number {
  const { indices, starts } = mesh;
  const added = new Map<number, number[]>();
  let [left, count] = [open.length, indices.length];
  for (const cycle of cyclesOf(mesh, open)) {
    const ring = cycle.map((halfEdge) => indices[halfEdge]);
    const triangles = cycle.length > MOST_SIDES ? [] : bridge(mesh.positions, ring, width);
    if (triangles.length === 0) continue;
    const face = firstAbove(starts, cycle[0]) - 1;
    cached(added, face, () => []).push(...triangles);
    left -= cycle.length;
    count += triangles.length;
  }
  mesh.indices = new Uint32Array(count);
  mesh.starts = starts.slice();
  for (let face = 0; face < starts.length - 1; face++) {
    const end = mesh.starts[face] + starts[face + 1] - starts[face];
    mesh.indices.set(indices.subarray(starts[face], starts[face + 1]), mesh.starts[face]);
    mesh.indices.set(added.get(face) ?? [], end);
    mesh.starts[face + 1] = end + (added.get(face)?.length ?? 0);
  }
  return left;
}
