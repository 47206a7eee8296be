// Orients the faces of a body so that neighbours agree, a solid faces outward, and a cavity faces inward. Files get
// this wrong in a face here and there, and loose IGES surfaces do not state it at all.
//
// A sense is 1 for the same orientation, and -1 for the opposite.

import { cached } from "../math/cached.js";
import { length3 } from "../math/vector.js";
import { forEachEdge, vertexRangeOf, type ShellMesh } from "./half-edges.js";
import { Nesting } from "./nesting.js";
import { nextOf } from "./triangulation.js";

function faceOfEachTriangle({ starts, indices }: ShellMesh): Int32Array {
  const faces = new Int32Array(indices.length / 3);
  for (let face = 1; face < starts.length - 1; face++) faces.fill(face, starts[face] / 3, starts[face + 1] / 3);
  return faces;
}

/** Each face's area, and six times the signed volume of the cone from the mesh's first vertex to it. */
function measures({ positions: p, indices, starts }: ShellMesh): { areas: Float64Array; volumes: Float64Array } {
  const areas = new Float64Array(starts.length - 1);
  const volumes = new Float64Array(starts.length - 1);
  for (let at = 0, face = 0; at < indices.length; at += 3) {
    while (at >= starts[face + 1]) face++;
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    const x = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
    const y = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
    const z = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    areas[face] += length3(x, y, z) / 2;
    volumes[face] += x * (p[a] - p[0]) + y * (p[a + 1] - p[1]) + z * (p[a + 2] - p[2]);
  }
  return { areas, volumes };
}

function turnOver(mesh: ShellMesh, face: number): void {
  const { indices, normals, starts } = mesh;
  for (let at = starts[face]; at < starts[face + 1]; at += 3) {
    const second = indices[at + 1];
    indices[at + 1] = indices[at + 2];
    indices[at + 2] = second;
  }
  const [first, end] = vertexRangeOf(mesh, face);
  for (let at = 3 * first; at < 3 * end; at++) normals[at] = -normals[at];
}

/** Disjoint sets of faces, joined by union-find. */
class FaceSets {
  readonly #parents: Int32Array;
  readonly #sizes: Int32Array;
  /** Each face's sense against its parent. */
  readonly #senses: Int32Array;
  /** The sense of the face last given to `rootOf`, against that root. */
  sense = 1;

  constructor(count: number) {
    this.#parents = new Int32Array(count).fill(-1);
    this.#sizes = new Int32Array(count).fill(1);
    this.#senses = new Int32Array(count);
  }

  rootOf(face: number): number {
    for (this.sense = 1; this.#parents[face] >= 0; face = this.#parents[face]) this.sense *= this.#senses[face];
    return face;
  }

  join(a: number, b: number, sense: number): void {
    const first = this.rootOf(a);
    sense *= this.sense;
    const second = this.rootOf(b);
    if (first === second) return;
    const small = this.#sizes[first] < this.#sizes[second] ? first : second;
    const large = first + second - small;
    this.#parents[small] = large;
    this.#senses[small] = sense * this.sense;
    this.#sizes[large] += this.#sizes[small];
  }
}

function edgeLength({ positions: p, indices }: ShellMesh, halfEdge: number): number {
  const a = 3 * indices[halfEdge];
  const b = 3 * indices[nextOf(halfEdge)];
  return length3(p[a] - p[b], p[a + 1] - p[b + 1], p[a + 2] - p[b + 2]);
}

/**
 * Joins the faces that meet. `pairs` has two half-edges for each edge between faces, which agree if they run against
 * each other. If any clash, each edge votes with its length: where a loop overshoots its corners, the two short ends of
 * a boundary disagree with its middle.
 */
function joinFaces(mesh: ShellMesh, faces: Int32Array, pairs: readonly number[], hasClashes: boolean): FaceSets {
  const { indices, points } = mesh;
  const count = mesh.starts.length - 1;
  const sets = new FaceSets(count);
  const votes = new Map<number, number>();
  for (let k = 0; k < pairs.length; k += 2) {
    const a = faces[(pairs[k] / 3) | 0];
    const b = faces[(pairs[k + 1] / 3) | 0];
    const key = Math.min(a, b) * count + Math.max(a, b);
    const way = points[indices[pairs[k]]] === points[indices[pairs[k + 1]]] ? -1 : 1;
    if (hasClashes) votes.set(key, (votes.get(key) ?? 0) + way * edgeLength(mesh, pairs[k]));
    else sets.join(a, b, 1);
  }
  // The strongest votes decide first, so that one folded sliver cannot turn half a solid over.
  for (const [key, vote] of [...votes].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])))
    if (vote !== 0) sets.join(Math.floor(key / count), key % count, Math.sign(vote));
  return sets;
}

/** A connected set of faces. `area` and `volume` count each face with its sense against the root of the set. */
interface Shell {
  faces: number[];
  area: number;
  volume: number;
  isOpen: boolean;
  /** The file gives some of its faces one way round, and some the other. */
  isMixed: boolean;
  /** 1 to keep the root as it is, and -1 to turn it over. */
  sense: number;
}

const newShell = (): Shell => ({ faces: [], area: 0, volume: 0, isOpen: false, isMixed: false, sense: 1 });

/** In a solid, a closed shell faces inward if it lies within an odd number of others. Where that is in doubt, the file decides. */
function nestInSolid(mesh: ShellMesh, shells: readonly Shell[]): void {
  const nesting = new Nesting(mesh);
  for (const shell of shells) {
    if (shell.isOpen) continue;
    const others = (): Shell[] => shells.filter((other) => other !== shell);
    if (nesting.lies(shell, shell.sense * shell.volume > 0 ? "inside" : "outside", others)) shell.sense *= -1;
  }
}

/**
 * In a body that is not declared a solid, a closed shell within another is a cavity. But a file that gives both with
 * every face outward means two parts, one of which is sunk in the other.
 */
function nestAmongFaces(mesh: ShellMesh, closed: readonly Shell[]): void {
  const nesting = new Nesting(mesh);
  const isGivenOutward = ({ isMixed, volume }: Shell): boolean => !isMixed && volume > 0;
  for (const shell of closed) {
    // Only larger shells can enclose it. That also leaves out a duplicate of it, on which its rays would start.
    const around = (): Shell[] =>
      closed.filter(
        (other) =>
          Math.abs(other.volume) > 1.001 * Math.abs(shell.volume) && !(isGivenOutward(shell) && isGivenOutward(other)),
      );
    if (nesting.lies(shell, "inside", around)) shell.sense *= -1;
  }
}

/**
 * An open shell keeps the sense that most of its area has. A closed one faces outward, or inward if it is a cavity,
 * whether or not the body is a `solid`.
 */
export function orient(mesh: ShellMesh, solid: boolean): void {
  const { indices, points } = mesh;
  const count = mesh.starts.length - 1;
  const faces = faceOfEachTriangle(mesh);
  const isOpen = new Uint8Array(count);
  const pairs: number[] = [];
  let clashes = 0;
  forEachEdge(mesh, (halfEdges) => {
    const face = faces[(halfEdges[0] / 3) | 0];
    isOpen[face] |= halfEdges.length & 1;
    if (halfEdges.length !== 2) return;
    clashes += +(points[indices[halfEdges[0]]] === points[indices[halfEdges[1]]]);
    if (face !== faces[(halfEdges[1] / 3) | 0]) pairs.push(halfEdges[0], halfEdges[1]);
  });
  const sets = joinFaces(mesh, faces, pairs, clashes > 0);

  const { areas, volumes } = measures(mesh);
  const byRoot = new Map<number, Shell>();
  const senses = new Int8Array(count);
  for (let face = 0; face < count; face++) {
    if (mesh.starts[face] === mesh.starts[face + 1]) continue;
    const shell = cached(byRoot, sets.rootOf(face), newShell);
    senses[face] = sets.sense;
    shell.faces.push(face);
    shell.area += sets.sense * areas[face];
    shell.volume += sets.sense * volumes[face];
    shell.isOpen ||= isOpen[face] > 0;
    shell.isMixed ||= sets.sense < 0;
  }
  const shells = [...byRoot.values()];
  for (const shell of shells) shell.sense = Math.sign(solid || shell.isOpen ? shell.area : shell.volume) || 1;
  if (solid && shells.reduce((sum, { sense, volume }) => sum + sense * volume, 0) < 0)
    for (const shell of shells) shell.sense *= -1;
  const closed = shells.filter((shell) => !shell.isOpen);
  if (solid && shells.length > 1) nestInSolid(mesh, shells);
  else if (closed.length > 1) nestAmongFaces(mesh, closed);
  for (const shell of shells) for (const face of shell.faces) if (shell.sense * senses[face] < 0) turnOver(mesh, face);
}
