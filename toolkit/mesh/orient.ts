// Turns the faces of a body so that neighbours agree, and a solid faces outward. Files get this wrong
// in a face here and there, and IGES surfaces do not say it at all.

import { eachJoin, type ShellMesh } from "./half-edges.js";

function faceOfEachTriangle({ starts, indices }: ShellMesh): Int32Array {
  const faces = new Int32Array(indices.length / 3);
  for (let face = 1; face < starts.length - 1; face++) faces.fill(face, starts[face] / 3, starts[face + 1] / 3);
  return faces;
}

/** Each face's area, and six times the volume of its cone from the first vertex. */
function measures({ positions: p, indices, starts }: ShellMesh): { areas: number[]; volumes: number[] } {
  const [areas, volumes] = [0, 1].map(() => new Array<number>(starts.length - 1).fill(0));
  for (let at = 0, face = 0; at < indices.length; at += 3) {
    while (at >= starts[face + 1]) face++;
    const a = 3 * indices[at];
    const b = 3 * indices[at + 1];
    const c = 3 * indices[at + 2];
    const x = (p[b + 1] - p[a + 1]) * (p[c + 2] - p[a + 2]) - (p[b + 2] - p[a + 2]) * (p[c + 1] - p[a + 1]);
    const y = (p[b + 2] - p[a + 2]) * (p[c] - p[a]) - (p[b] - p[a]) * (p[c + 2] - p[a + 2]);
    const z = (p[b] - p[a]) * (p[c + 1] - p[a + 1]) - (p[b + 1] - p[a + 1]) * (p[c] - p[a]);
    areas[face] += Math.sqrt(x * x + y * y + z * z) / 2;
    volumes[face] += x * (p[a] - p[0]) + y * (p[a + 1] - p[1]) + z * (p[a + 2] - p[2]);
  }
  return { areas, volumes };
}

function turnOver({ indices, normals, starts }: ShellMesh, face: number): void {
  let first = Infinity;
  let last = -1;
  for (let at = starts[face]; at < starts[face + 1]; at++) {
    [first, last] = [Math.min(first, indices[at]), Math.max(last, indices[at])];
    if (at % 3 === 2) [indices[at - 1], indices[at]] = [indices[at], indices[at - 1]];
  }
  for (let at = 3 * first; at < 3 * last + 3; at++) normals[at] = -normals[at];
}

/** Sets of faces that hang together, with each face's sense against the root of its set. */
class Shells {
  readonly #parents: number[];
  readonly #senses: number[];
  readonly #sizes: number[];

  constructor(count: number) {
    this.#parents = Array.from({ length: count }, (_, face) => face);
    this.#senses = this.#parents.map(() => 1);
    this.#sizes = this.#parents.map(() => 1);
  }

  find(face: number): { root: number; sense: number } {
    let sense = 1;
    for (; this.#parents[face] !== face; face = this.#parents[face]) sense *= this.#senses[face];
    return { root: face, sense };
  }

  join(a: number, b: number, sense: number): void {
    const [small, large] = [this.find(a), this.find(b)].sort((x, y) => this.#sizes[x.root] - this.#sizes[y.root]);
    if (small.root === large.root) return;
    this.#parents[small.root] = large.root;
    this.#senses[small.root] = sense * small.sense * large.sense;
    this.#sizes[large.root] += this.#sizes[small.root];
  }
}

/**
 * Each shell keeps the sense that most of its area has, so a solid's voids stay voids. Of a body that
 * is no `solid`, a shell that happens to close faces outward. Returns whether a side may be left open.
 */
export function orient(mesh: ShellMesh, solid: boolean): boolean {
  const { indices, points } = mesh;
  const count = mesh.starts.length - 1;
  const faces = faceOfEachTriangle(mesh);
  const votes = new Map<number, number>();
  const isOpen = new Array<boolean>(count).fill(false);
  let clashes = 0;
  eachJoin(mesh, (sides) => {
    const a = faces[(sides[0] / 3) | 0];
    if (sides.length % 2 === 1) isOpen[a] = true;
    if (sides.length !== 2) return;
    const b = faces[(sides[1] / 3) | 0];
    const vote = points[indices[sides[0]]] === points[indices[sides[1]]] ? -1 : 1;
    if (vote < 0) clashes++;
    if (a !== b) votes.set(a * count + b, (votes.get(a * count + b) ?? 0) + vote);
  });
  const shells = new Shells(count);
  // The longest borders decide first, so that one folded sliver cannot turn half a solid over.
  for (const [key, vote] of [...votes].sort((a, b) => Math.abs(b[1]) - Math.abs(a[1])))
    if (vote !== 0) shells.join(Math.floor(key / count), key % count, Math.sign(vote));

  const { areas, volumes } = measures(mesh);
  const members = areas.map((_, face) => shells.find(face));
  const [shellAreas, shellVolumes] = [0, 1].map(() => areas.map(() => 0));
  members.forEach(({ root, sense }, face) => {
    shellAreas[root] += sense * areas[face];
    shellVolumes[root] += sense * volumes[face];
    isOpen[root] ||= isOpen[face];
  });
  const senses = shellAreas.map((area, root) => Math.sign(solid || isOpen[root] ? area : shellVolumes[root]) || 1);
  const outward = solid && shellVolumes.reduce((sum, volume, root) => sum + senses[root] * volume, 0) < 0 ? -1 : 1;
  members.forEach(({ root, sense }, face) => {
    if (outward * senses[root] * sense < 0) turnOver(mesh, face);
  });
  return clashes > 0 || isOpen.includes(true);
}
