// How the faces of a mesh meet. A half-edge is an index into `indices`, and runs from that corner of its triangle to
// the next. Faces have separate vertices, so half-edges are matched by their points.

import { Scratch } from "../../bindings/backend/scratch.js";
import { NO_POINT } from "./points.js";
import { nextOf } from "./triangulation.js";
import { hashOf, Welder } from "./weld.js";

const headScratch = /* @__PURE__ */ new Scratch(Int32Array);
const linkScratch = /* @__PURE__ */ new Scratch(Int32Array);

/** The mesh of a body. Each face has its own vertices. */
export interface ShellMesh {
  positions: Float32Array;
  normals: Float32Array;
  uvs: Float32Array;
  indices: Uint32Array;
  /** Where each face's triangles start in `indices`, and where the last one's end. */
  starts: Uint32Array;
  /** For each vertex, its point or `NO_POINT`. */
  points: Int32Array;
}

/** A face's first vertex, and the one after its last. The mesh was built with `seams`, so all between are the face's. */
export function vertexRangeOf({ indices, starts }: ShellMesh, face: number): [number, number] {
  let first = Infinity;
  let end = 0;
  for (let at = starts[face]; at < starts[face + 1]; at++) {
    first = Math.min(first, indices[at]);
    end = Math.max(end, indices[at] + 1);
  }
  return [first, end];
}

/** Calls `visit` with the half-edges between each pair of points. The list is reused, so `visit` may not keep it. */
export function forEachEdge({ indices, points }: ShellMesh, visit: (halfEdges: readonly number[]) => void): void {
  const size = 1 << (32 - Math.clz32(indices.length));
  // A hash table with linear probing, whose slots head linked lists. An entry is a half-edge plus 1, and 0 is none.
  const heads = headScratch.take(size).fill(0, 0, size);
  const links = linkScratch.take(indices.length);
  for (let at = 0; at < indices.length; at++) {
    const a = points[indices[at]];
    const b = points[indices[nextOf(at)]];
    if (a === NO_POINT || b === NO_POINT || a === b) continue;
    let slot = (Math.imul(Math.min(a, b), 0x9e3779b1) + Math.imul(Math.max(a, b), 0x85ebca6b)) >>> 4;
    for (; heads[(slot &= size - 1)] !== 0; slot++) {
      const c = points[indices[heads[slot] - 1]];
      const d = points[indices[nextOf(heads[slot] - 1)]];
      if ((a === c && b === d) || (a === d && b === c)) break;
    }
    links[at] = heads[slot];
    heads[slot] = at + 1;
  }
  const pair = [0, 0];
  for (let slot = 0; slot < size; slot++) {
    const head = heads[slot];
    if (head === 0) continue;
    const second = links[head - 1];
    pair[0] = head - 1;
    pair[1] = second - 1;
    if (second !== 0 && links[second - 1] === 0) visit(pair);
    else {
      const halfEdges: number[] = [];
      for (let entry = head; entry !== 0; entry = links[entry - 1]) halfEdges.push(entry - 1);
      visit(halfEdges);
    }
  }
}

/**
 * Whether each half-edge has a twin that runs against it between exactly the same positions, as a slicer requires. Each
 * half-edge adds a hash to a sum, and its twin subtracts it, so no table is needed. An open mesh passes once in four
 * billion.
 */
export function isWatertight({ positions, indices }: ShellMesh): boolean {
  const hashes = linkScratch.take(positions.length / 3);
  for (let at = 0; at < positions.length; at += 3) hashes[at / 3] = hashOf(positions, at);
  let sum = 0;
  for (let at = 0; at < indices.length; at++) {
    const a = hashes[indices[at]];
    const b = hashes[indices[nextOf(at)]];
    sum = (sum + Math.imul(a, b ^ (b >>> 13)) - Math.imul(b, a ^ (a >>> 13))) | 0;
  }
  return sum === 0;
}

/**
 * The half-edges without a twin. It first overwrites `points` by welding equal positions, because where a face reaches
 * the border of its surface, its boundary has vertices with `NO_POINT`.
 */
export function openHalfEdges(mesh: ShellMesh): number[] {
  const { indices, points } = mesh;
  new Welder().add(mesh.positions, new Uint32Array(points.buffer));
  const open: number[] = [];
  forEachEdge(mesh, (halfEdges) => {
    const start = points[indices[halfEdges[0]]];
    if (halfEdges.length === 2 && points[indices[halfEdges[1]]] !== start) return;
    const along = halfEdges.filter((halfEdge) => points[indices[halfEdge]] === start);
    const against = halfEdges.filter((halfEdge) => points[indices[halfEdge]] !== start);
    for (const halfEdge of along.length > against.length ? along.slice(against.length) : against.slice(along.length))
      open.push(halfEdge);
  });
  return open;
}
