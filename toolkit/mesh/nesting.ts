// Whether one shell of a mesh lies within others, by the parity of a ray's crossings.

import { Box } from "../math/box.js";
import { vertexRangeOf, type ShellMesh } from "./half-edges.js";
import { nextOf } from "./triangulation.js";

interface Shell {
  faces: readonly number[];
}

/** How many boxes and triangles the rays of one mesh may test. After that, `lies` is always false. */
const MOST_TESTS = 2 ** 27;
/** The barycentric coordinates of a ray's start. They are uneven, so it seldom meets an edge of a regular shape. */
const START = [0.2137, 0.3301, 0.4562];
const RAYS = 6;

export class Nesting {
  readonly #mesh: ShellMesh;
  /** One for each face. */
  readonly #boxes: Box[];
  #tests = 0;

  constructor(mesh: ShellMesh) {
    this.#mesh = mesh;
    this.#boxes = Array.from({ length: mesh.starts.length - 1 }, (_, face) => {
      const [first, end] = vertexRangeOf(mesh, face);
      return new Box().add(mesh.positions.subarray(3 * first, 3 * end));
    });
  }

  /** A point on a shell. `fraction` picks one of its faces, and one of that face's triangles. */
  #pointOn({ faces }: Shell, fraction: number): number[] {
    const { positions, indices, starts } = this.#mesh;
    const face = faces[Math.floor(fraction * faces.length)];
    const first = starts[face] + 3 * Math.floor((fraction * (starts[face + 1] - starts[face])) / 3);
    return [0, 1, 2].map((c) =>
      START.reduce((sum, weight, k) => sum + weight * positions[3 * indices[first + k] + c], 0),
    );
  }

  /** How often a face crosses the ray from a point along an axis, in the `direction` 1 or -1. */
  #crossings(face: number, point: readonly number[], axis: number, direction: number): number {
    const { positions: p, indices, starts } = this.#mesh;
    const x = (axis + 1) % 3;
    const y = (axis + 2) % 3;
    const { min, max } = this.#boxes[face];
    this.#tests++;
    if (point[x] < min[x] || point[x] > max[x] || point[y] < min[y] || point[y] > max[y]) return 0;
    this.#tests += (starts[face + 1] - starts[face]) / 3;
    let crossings = 0;
    for (let first = starts[face]; first < starts[face + 1]; first += 3) {
      // Seen along the ray, the area between a side and the point is the opposite corner's barycentric weight.
      let turns = 0;
      let height = 0;
      for (let k = 0; k < 3; k++) {
        const a = 3 * indices[first + k];
        const b = 3 * indices[nextOf(first + k)];
        const area = (p[a + x] - point[x]) * (p[b + y] - point[y]) - (p[a + y] - point[y]) * (p[b + x] - point[x]);
        turns += Math.sign(area);
        height += area * (p[3 * indices[first + ((k + 2) % 3)] + axis] - point[axis]);
      }
      if (Math.abs(turns) === 3 && direction * turns * height > 0) crossings++;
    }
    return crossings;
  }

  /** True only if rays in all six directions agree: a shell may touch or cut the others, and those may have cracks. */
  lies(shell: Shell, where: "inside" | "outside", others: () => readonly Shell[]): boolean {
    if (this.#tests > MOST_TESTS) return false;
    const shells = others();
    this.#tests += this.#boxes.length;
    for (let ray = 0; ray < RAYS; ray++) {
      const point = this.#pointOn(shell, (ray + 0.5) / RAYS);
      let crossings = 0;
      for (const { faces } of shells)
        for (const face of faces) crossings += this.#crossings(face, point, ray % 3, ray < 3 ? 1 : -1);
      if ((crossings % 2 === 1) !== (where === "inside")) return false;
    }
    return true;
  }
}
