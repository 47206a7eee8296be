// Between the two forms of a body: the linked objects of topology.ts, and the flat arrays of model.ts.

import type { Face } from "../face/face.js";
import { cached } from "../math/cached.js";
import type { FittedSurface } from "./fit-surface.js";
import type { BrepFace, IndexedBrep } from "./model.js";
import type { Edge, Loop, Vertex } from "./topology.js";

/** See `IndexedBrep.faces`. */
export interface LinkedFace extends FittedSurface {
  loops: readonly Loop[];
  trimmed: Face | undefined;
  entity: number;
}

export interface Shell {
  faces: LinkedFace[];
  isVoid: boolean;
}

/** Gives each thing the next number when it is first met. */
function numberOf<T>(numbers: Map<T, number>, thing: T): number {
  let number = numbers.get(thing);
  if (number === undefined) numbers.set(thing, (number = numbers.size));
  return number;
}

/** Faces and loops keep their order. Edges and vertices are numbered as the loops meet them. */
export function indexShells(shells: readonly Shell[], resolution = 0): IndexedBrep {
  const faces = shells.flatMap((shell) => shell.faces);
  const numbers = new Map<Edge, number>();
  const [edges, reversed, partners, owners, firstCoedges]: number[][] = [[], [], [], [], []];
  const [coedgeStarts, loopStarts, faceStarts] = [[0], [0], [0]];
  for (let face = 0; face < faces.length; face++) {
    for (const loop of faces[face].loops) {
      for (const coedge of loop) {
        const [edge, index] = [numberOf(numbers, coedge.edge), edges.length];
        if (edge === firstCoedges.length) firstCoedges.push(index);
        edges.push(edge);
        reversed.push(+coedge.reversed);
        owners.push(face);
        // It joins the edge's ring just after the first.
        partners.push(index);
        partners[index] = partners[firstCoedges[edge]];
        partners[firstCoedges[edge]] = index;
      }
      coedgeStarts.push(edges.length);
    }
    loopStarts.push(coedgeStarts.length - 1);
  }
  shells.forEach((shell, k) => faceStarts.push(faceStarts[k] + shell.faces.length));
  const linked = [...numbers.keys()];
  const vertexNumbers = new Map<Vertex, number>();
  const [ranges, ends, vertices]: number[][] = [[], [], []];
  for (const { from, to, start, end } of linked) {
    ranges.push(from, to);
    ends.push(numberOf(vertexNumbers, start), numberOf(vertexNumbers, end));
  }
  for (const vertex of vertexNumbers.keys()) vertices.push(vertex[0], vertex[1], vertex[2]);
  return {
    vertices: new Float64Array(vertices),
    edges: {
      bases: linked.map(({ basis }) => basis),
      ranges: new Float64Array(ranges),
      splines: linked.map(({ spline }) => spline),
      vertices: new Int32Array(ends),
      tolerances: new Float64Array(linked.map(({ gap }) => Math.max(resolution, gap))),
      coedges: new Int32Array(firstCoedges),
      entities: new Float64Array(linked.map(({ entity }) => entity)),
    },
    coedges: {
      edges: new Int32Array(edges),
      reversed: new Uint8Array(reversed),
      partners: new Int32Array(partners),
      faces: new Int32Array(owners),
      pcurves: new Array<undefined>(edges.length),
    },
    loops: { coedgeStarts: new Int32Array(coedgeStarts) },
    faces: {
      loopStarts: new Int32Array(loopStarts),
      bases: faces.map(({ basis }) => basis),
      reversed: new Uint8Array(faces.map((face) => +face.reversed)),
      splines: faces.map(({ spline }) => spline),
      trimmed: faces.map(({ trimmed }) => trimmed),
      entities: new Float64Array(faces.map(({ entity }) => entity)),
    },
    shells: { faceStarts: new Int32Array(faceStarts), voids: new Uint8Array(shells.map(({ isVoid }) => +isVoid)) },
  };
}

function linkedEdge({ edges, vertices }: IndexedBrep, k: number, known: Map<number, Vertex>): Edge {
  const [start, end] = Array.from(edges.vertices.subarray(2 * k, 2 * k + 2), (vertex) =>
    cached(known, vertex, () => Array.from(vertices.subarray(3 * vertex, 3 * vertex + 3))),
  );
  const [from, to] = edges.ranges.subarray(2 * k);
  const [basis, spline] = [edges.bases[k], edges.splines[k]];
  return { basis, from, to, spline, start, end, gap: edges.tolerances[k], entity: edges.entities[k] };
}

/** The loops of a face. Faces that are given the same maps share their edges and vertices. */
export function linkedLoops(
  { brep, face }: BrepFace,
  edges = new Map<number, Edge>(),
  vertices = new Map<number, Vertex>(),
): Loop[] {
  const { faces, loops, coedges } = brep;
  return Array.from(loops.coedgeStarts.subarray(faces.loopStarts[face], faces.loopStarts[face + 1]), (first, k) =>
    Array.from(coedges.edges.subarray(first, loops.coedgeStarts[faces.loopStarts[face] + k + 1]), (edge, i) => ({
      edge: cached(edges, edge, () => linkedEdge(brep, edge, vertices)),
      reversed: coedges.reversed[first + i] === 1,
    })),
  );
}

/** New objects, which the caller may change. */
export function linkedShells(brep: IndexedBrep): Shell[] {
  const { faces, shells } = brep;
  const [edges, vertices] = [new Map<number, Edge>(), new Map<number, Vertex>()];
  const linked = faces.bases.map((basis, face) => {
    const loops = linkedLoops({ brep, face }, edges, vertices);
    const trimmed = loops.length === 0 ? faces.trimmed[face] : undefined;
    const [reversed, spline] = [faces.reversed[face] === 1, faces.splines[face]];
    return { basis, reversed, spline, loops, trimmed, entity: faces.entities[face] };
  });
  return Array.from(shells.voids, (isVoid, k) => ({
    faces: linked.slice(shells.faceStarts[k], shells.faceStarts[k + 1]),
    isVoid: isVoid === 1,
  }));
}
