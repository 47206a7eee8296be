// Joins the triangles of sheets and faces into one welded mesh of floats.

import { VERTEX } from "../common/bezier-net.js";
import { cross, minus, unit } from "../common/vector.js";
import type { ShellMesh } from "./half-edges.js";
import { SMOOTH_COSINE } from "./net-shape.js";
import type { PatchVertices } from "./patch-vertices.js";
import { NO_POINT, type Points } from "./points.js";

/** A triangle this low, beside its largest coordinate, is a line but for rounding. */
const NO_HEIGHT = 1e-13;

function grown<T extends Float32Array | Uint32Array | Int32Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(Math.max(length, Math.ceil(1.5 * array.length)));
  larger.set(array);
  return larger;
}

export class MeshBuilder {
  #positions = new Float32Array(0);
  #normals = new Float32Array(0);
  #uvs = new Float32Array(0);
  #indices = new Uint32Array(0);
  #vertexCount = 0;
  indexCount = 0;
  readonly #points: Points;
  readonly #seams: boolean;
  readonly #origin: readonly number[];
  /** The vertices that each point has. */
  readonly #atPoint: (number[] | undefined)[] = [];
  /** The first vertex of the surface that is being added. */
  #own = 0;
  #patch: PatchVertices | undefined;
  /** For each vertex of the patch, 1 more than its number in the mesh; or 0. */
  #numbers = new Int32Array(0);
  /** Where each of a triangle's corners lies. */
  readonly #corners = new Float64Array(9);

  constructor(points: Points, seams: boolean, origin: readonly number[]) {
    this.#origin = origin;
    this.#points = points;
    this.#seams = seams;
  }

  /** Makes room for about this many more triangles. */
  reserve(triangles: number): void {
    this.#indices = grown(this.#indices, this.indexCount + 3 * triangles);
    this.#reserveVertices(Math.ceil(0.55 * triangles));
  }

  #reserveVertices(more: number): void {
    const count = this.#vertexCount + more;
    if (2 * count <= this.#uvs.length) return;
    this.#uvs = grown(this.#uvs, 2 * count + 64);
    this.#positions = grown(this.#positions, 3 * (this.#uvs.length >> 1) + 3);
    this.#normals = grown(this.#normals, this.#positions.length);
  }

  startSurface(): void {
    this.#own = this.#vertexCount;
  }

  start(patch: PatchVertices, triangles: number): void {
    this.#patch = patch;
    this.#numbers = grown(this.#numbers, patch.points.length).fill(0, 0, patch.points.length);
    this.#reset = patch.points.length;
    this.reserve(triangles);
  }

  /** How much of `#numbers` belongs to this patch, which may still gain vertices. */
  #reset = 0;

  #locate(patch: PatchVertices, vertex: number, at: number): void {
    const point = patch.points[vertex];
    const corners = this.#corners;
    if (point === NO_POINT) for (let c = 0; c < 3; c++) corners[at + c] = patch.values[VERTEX * vertex + c];
    else
      for (let c = 0, from = 3 * this.#points.root(point); c < 3; c++)
        corners[at + c] = this.#points.positions[from + c];
    for (let c = 0; c < 3; c++) corners[at + c] -= this.#origin[c];
  }

  /** The mesh's vertex for one of the patch's, whose position is at `at` among the corners. */
  #numberOf(patch: PatchVertices, vertex: number, at: number): number {
    if (this.#numbers[vertex] > 0) return this.#numbers[vertex] - 1;
    const { values, uvs } = patch;
    const from = VERTEX * vertex + 3;
    if (values[from] === 0 && values[from + 1] === 0 && values[from + 2] === 0) {
      const [a, b, c] = [0, 3, 6].map((k) => Array.from(this.#corners.subarray(k, k + 3)));
      values.set(unit(cross(minus(b, a), minus(c, a))), from);
    }
    const number = this.#vertexCount;
    if (patch.points[vertex] !== NO_POINT) {
      const others = (this.#atPoint[this.#points.root(patch.points[vertex])] ??= []);
      const normals = this.#normals;
      // A pole may have thousands, and it is the latest that can match.
      for (let k = others.length - 1; k >= Math.max(others.length - 64, 0); k--) {
        const other = others[k];
        const cosine =
          values[from] * normals[3 * other] +
          values[from + 1] * normals[3 * other + 1] +
          values[from + 2] * normals[3 * other + 2];
        const sameUv =
          this.#uvs[2 * other] === Math.fround(uvs[2 * vertex]) &&
          this.#uvs[2 * other + 1] === Math.fround(uvs[2 * vertex + 1]);
        if (cosine > SMOOTH_COSINE && (!this.#seams || (other >= this.#own && sameUv)))
          return (this.#numbers[vertex] = other + 1) - 1;
      }
      others.push(number);
    }
    this.#reserveVertices(1);
    for (let c = 0; c < 3; c++) {
      this.#positions[3 * number + c] = this.#corners[at + c];
      this.#normals[3 * number + c] = values[from + c];
    }
    this.#uvs[2 * number] = uvs[2 * vertex];
    this.#uvs[2 * number + 1] = uvs[2 * vertex + 1];
    this.#numbers[vertex] = ++this.#vertexCount;
    return number;
  }

  /** Whether the corners span an area, in doubles and still in floats. At a pole two of them are one point. */
  #hasArea(magnitude: number): boolean {
    const p = this.#corners;
    const x = p[3] - p[0];
    const y = p[4] - p[1];
    const z = p[5] - p[2];
    const px = p[6] - p[0];
    const py = p[7] - p[1];
    const pz = p[8] - p[2];
    const area = (y * pz - z * py) ** 2 + (z * px - x * pz) ** 2 + (x * py - y * px) ** 2;
    const scale = magnitude * magnitude * (x * x + y * y + z * z + px * px + py * py + pz * pz);
    if (area > 1e-12 * scale) return true;
    const [a, b, c] = [0, 3, 6].map((k) => Array.from(p.subarray(k, k + 3), Math.fround));
    return area > NO_HEIGHT * NO_HEIGHT * scale && cross(minus(b, a), minus(c, a)).some((part) => part !== 0);
  }

  /** Takes three vertices of the patch, counter-clockwise around their normals. */
  triangle(a: number, b: number, c: number): void {
    const patch = this.#patch;
    if (!patch) return;
    if (patch.points.length > this.#reset) {
      this.#numbers = grown(this.#numbers, patch.points.length).fill(0, this.#reset, patch.points.length);
      this.#reset = patch.points.length;
    }
    this.#locate(patch, a, 0);
    this.#locate(patch, b, 3);
    this.#locate(patch, c, 6);
    if (!this.#hasArea(patch.net.source.magnitude)) return;
    if (this.indexCount + 3 > this.#indices.length) this.#indices = grown(this.#indices, this.indexCount + 3);
    this.#indices[this.indexCount] = this.#numberOf(patch, a, 0);
    this.#indices[this.indexCount + 1] = this.#numberOf(patch, b, 3);
    this.#indices[this.indexCount + 2] = this.#numberOf(patch, c, 6);
    this.indexCount += 3;
  }

  finish(starts: Uint32Array): ShellMesh {
    const count = this.#vertexCount;
    const points = new Int32Array(count).fill(NO_POINT);
    this.#atPoint.forEach((vertices, point) => vertices?.forEach((vertex) => (points[vertex] = point)));
    return {
      starts,
      points,
      positions: this.#positions.slice(0, 3 * count),
      normals: this.#normals.slice(0, 3 * count),
      uvs: this.#uvs.slice(0, 2 * count),
      indices: this.#indices.slice(0, this.indexCount),
    };
  }
}
