// Joins the triangles of subpatches and faces into one welded mesh of floats. A `vertex` here is one of the current
// `SurfaceVertices`, and an `index` is that of a vertex of the mesh.

import { grown, Scratch } from "../../bindings/backend/scratch.js";
import { VERTEX } from "../bezier/net.js";
import { SMOOTH_COSINE } from "../bezier/net-shape.js";
import { cross, minus, unit, vectorAt } from "../math/vector.js";
import type { ShellMesh } from "./half-edges.js";
import { NO_POINT, type Points } from "./points.js";
import type { SurfaceVertices } from "./surface-vertices.js";

/** A triangle whose height is under this fraction of the largest coordinate is a line but for rounding. */
const NO_HEIGHT = 1e-13;

/** One whose height is over this fraction is sure to keep an area when rounded to floats. */
const SAFE_HEIGHT = 1e-6;

const positionScratch = /* @__PURE__ */ new Scratch<Float32Array>(Float32Array);
const normalScratch = /* @__PURE__ */ new Scratch<Float32Array>(Float32Array);
const uvScratch = /* @__PURE__ */ new Scratch<Float32Array>(Float32Array);
const indexScratch = /* @__PURE__ */ new Scratch<Uint32Array>(Uint32Array);
const linkScratch = /* @__PURE__ */ new Scratch<Int32Array>(Int32Array);
const meshIndexScratch = /* @__PURE__ */ new Scratch(Int32Array);
const corners = /* @__PURE__ */ new Float64Array(9);

/** The normal of the triangle in `corners`, for a vertex where the surface has none. */
function normalOfCorners(): number[] {
  const [a, b, c] = [0, 3, 6].map((k) => vectorAt(corners, k));
  const normal = cross(minus(b, a), minus(c, a));
  return normal.some((part) => part !== 0) ? unit(normal) : [0, 0, 1];
}

export interface BuilderOptions {
  seams: boolean;
  /** The point that becomes (0, 0, 0), before positions are rounded to floats. */
  origin?: readonly number[];
  /** Keeps triangles with collinear corners, since dropping one leaves a slit in a solid. The mesh then has `points`. */
  keepsLines?: boolean;
}

export class MeshBuilder {
  #positions: Float32Array;
  #normals: Float32Array;
  #uvs: Float32Array;
  #indices: Uint32Array;
  #vertexCount = 0;
  indexCount = 0;
  readonly #points: Points;
  readonly #seams: boolean;
  readonly #keepsLines: boolean;
  readonly #origin: readonly number[];
  /**
   * The mesh's vertices at each point, as linked lists. `#latest` has the head for each point. `#links` has two numbers
   * for each index: its point, and the previous index at that point. -1 is none.
   */
  readonly #latest: number[] = [];
  #links: Int32Array;
  /** The first index of the surface that is being added. With `seams`, earlier ones are not welded to. */
  #surfaceStart = 0;
  #vertices!: SurfaceVertices;
  /** The square of the height above which a triangle of the current vertices is sure to keep an area. */
  #safeHeightSquared = 0.5;
  /** For each vertex, its index in the mesh plus 1; or 0 if it is not there yet. */
  #meshIndices: Int32Array = meshIndexScratch.take(0);
  /** How much of `#meshIndices` is in use. The current vertices may still grow in number. */
  #reserved = 0;

  /** `triangles` is about how many there will be. */
  constructor(points: Points, { seams, origin = [0, 0, 0], keepsLines = false }: BuilderOptions, triangles: number) {
    this.#keepsLines = keepsLines;
    const vertices = Math.ceil(0.55 * triangles) + 64;
    this.#positions = positionScratch.borrow(3 * vertices);
    this.#normals = normalScratch.borrow(3 * vertices);
    this.#uvs = uvScratch.borrow(2 * vertices);
    this.#links = linkScratch.borrow(2 * vertices);
    this.#indices = indexScratch.borrow(3 * triangles);
    this.#origin = origin;
    this.#points = points;
    this.#seams = seams;
  }

  #reserveVertices(more: number): void {
    const count = this.#vertexCount + more;
    this.#uvs = grown(this.#uvs, 2 * count);
    this.#links = grown(this.#links, 2 * count);
    this.#positions = grown(this.#positions, 3 * count);
    this.#normals = grown(this.#normals, 3 * count);
  }

  startSurface(): void {
    this.#surfaceStart = this.#vertexCount;
  }

  start(vertices: SurfaceVertices): void {
    this.#vertices = vertices;
    vertices.resolveMerges();
    while (this.#latest.length < this.#points.count) this.#latest.push(-1);
    this.#safeHeightSquared =
      (SAFE_HEIGHT * vertices.net.source.magnitude + 8 * vertices.job.tolerances.sewingTolerance) ** 2;
    this.#meshIndices = meshIndexScratch.take(vertices.count);
    this.#reserved = 0;
    this.#reserveForNew();
  }

  /** Grows the arrays for the vertices that are new since the last call. */
  #reserveForNew(): void {
    const { count } = this.#vertices;
    this.#meshIndices = grown(this.#meshIndices, count).fill(0, this.#reserved, count);
    this.#reserveVertices(count - this.#reserved);
    this.#reserved = count;
  }

  /** Adds in one pass every vertex that needs no welding. Call it only if the triangles will use them all. */
  addInnerVertices(): void {
    const { values, source, points, count } = this.#vertices;
    const { uvs } = source;
    const [x, y, z] = this.#origin;
    const positions = this.#positions;
    const normals = this.#normals;
    const meshUvs = this.#uvs;
    const meshIndices = this.#meshIndices;
    let index = this.#vertexCount;
    for (let vertex = 0, at = 0; vertex < count; vertex++, at += VERTEX) {
      if (points[vertex] !== NO_POINT || (values[at + 3] === 0 && values[at + 4] === 0 && values[at + 5] === 0))
        continue;
      positions[3 * index] = values[at] - x;
      positions[3 * index + 1] = values[at + 1] - y;
      positions[3 * index + 2] = values[at + 2] - z;
      normals[3 * index] = values[at + 3];
      normals[3 * index + 1] = values[at + 4];
      normals[3 * index + 2] = values[at + 5];
      meshUvs[2 * index] = uvs[2 * vertex];
      meshUvs[2 * index + 1] = uvs[2 * vertex + 1];
      this.#links[2 * index] = NO_POINT;
      meshIndices[vertex] = ++index;
    }
    this.#vertexCount = index;
  }

  #loadCorner(vertices: SurfaceVertices, vertex: number, at: number): void {
    const point = vertices.points[vertex];
    if (point === NO_POINT) for (let c = 0; c < 3; c++) corners[at + c] = vertices.values[VERTEX * vertex + c];
    else for (let c = 0; c < 3; c++) corners[at + c] = this.#points.positions[3 * point + c];
    for (let c = 0; c < 3; c++) corners[at + c] -= this.#origin[c];
  }

  /**
   * The index of a vertex, whose position is at `at` in `corners`. It is welded to one with the same point and about
   * the same normal, and with `seams` the same (u, v). Otherwise it is added.
   */
  #indexOf(vertices: SurfaceVertices, vertex: number, at: number): number {
    if (this.#meshIndices[vertex] > 0) return this.#meshIndices[vertex] - 1;
    const { values } = vertices;
    const { uvs } = vertices.source;
    const from = VERTEX * vertex + 3;
    if (!vertices.hasNormal(vertex)) values.set(normalOfCorners(), from);
    const index = this.#vertexCount;
    const point = vertices.points[vertex];
    if (point !== NO_POINT) {
      const normals = this.#normals;
      // A pole may have thousands of vertices, so only the latest are tried, among which a match would be.
      const first = this.#seams ? this.#surfaceStart : 0;
      for (let k = 0, other = this.#latest[point]; k < 64 && other >= first; k++, other = this.#links[2 * other + 1]) {
        const cosine =
          values[from] * normals[3 * other] +
          values[from + 1] * normals[3 * other + 1] +
          values[from + 2] * normals[3 * other + 2];
        const sameUv =
          this.#uvs[2 * other] === Math.fround(uvs[2 * vertex]) &&
          this.#uvs[2 * other + 1] === Math.fround(uvs[2 * vertex + 1]);
        if (cosine > SMOOTH_COSINE && (!this.#seams || sameUv)) return (this.#meshIndices[vertex] = other + 1) - 1;
      }
      this.#links[2 * index] = point;
      this.#links[2 * index + 1] = this.#latest[point];
      this.#latest[point] = index;
    } else this.#links[2 * index] = NO_POINT;
    for (let c = 0; c < 3; c++) {
      this.#positions[3 * index + c] = corners[at + c];
      this.#normals[3 * index + c] = values[from + c];
    }
    this.#uvs[2 * index] = uvs[2 * vertex];
    this.#uvs[2 * index + 1] = uvs[2 * vertex + 1];
    this.#meshIndices[vertex] = ++this.#vertexCount;
    return index;
  }

  /** Whether the corners span an area, in doubles and still in floats. At a pole two of them are one point. */
  #hasArea(magnitude: number): boolean {
    const p = corners;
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

  /** Whether `triangle`'s checks can be skipped, given twice the area and a bound on the longest side squared. */
  isSurelyNondegenerate(area: number, square: number): boolean {
    return area > 0 && area * area > this.#safeHeightSquared * square;
  }

  #uncheckedIndexOf(vertex: number): number {
    const known = this.#meshIndices[vertex];
    if (known > 0) return known - 1;
    this.#loadCorner(this.#vertices, vertex, 0);
    return this.#indexOf(this.#vertices, vertex, 0);
  }

  /** As `triangle`, for one that `isSurelyNondegenerate`. */
  uncheckedTriangle(a: number, b: number, c: number): void {
    const at = this.indexCount;
    if (at + 3 > this.#indices.length) this.#indices = grown(this.#indices, at + 3);
    this.#indices[at] = this.#uncheckedIndexOf(a);
    this.#indices[at + 1] = this.#uncheckedIndexOf(b);
    this.#indices[at + 2] = this.#uncheckedIndexOf(c);
    this.indexCount = at + 3;
  }

  /** Adds triangles, as three vertices each. These may include vertices that are new since `start`. */
  triangles(triples: readonly number[]): void {
    const vertices = this.#vertices;
    this.#reserveForNew();
    for (let at = 0; at < triples.length; at += 3) {
      const a = triples[at];
      const b = triples[at + 1];
      const c = triples[at + 2];
      const { points } = vertices;
      const isInner = !this.#keepsLines && points[a] === NO_POINT && points[b] === NO_POINT && points[c] === NO_POINT;
      const square = isInner ? 2 * (vertices.squaredDistance(a, b) + vertices.squaredDistance(b, c)) : 0;
      if (isInner && this.isSurelyNondegenerate(vertices.signedArea(a, b, c), square)) this.uncheckedTriangle(a, b, c);
      else this.triangle(a, b, c);
    }
  }

  /** Adds a triangle, unless it is degenerate. Its vertices run counter-clockwise around their normals. */
  triangle(a: number, b: number, c: number): void {
    const vertices = this.#vertices;
    if (vertices.hasTwoAtOnePoint(a, b, c)) return;
    if (this.#keepsLines && vertices.hasNormal(a) && vertices.hasNormal(b) && vertices.hasNormal(c))
      return void this.uncheckedTriangle(a, b, c);
    this.#loadCorner(vertices, a, 0);
    this.#loadCorner(vertices, b, 3);
    this.#loadCorner(vertices, c, 6);
    if (!this.#keepsLines && !this.#hasArea(vertices.net.source.magnitude)) return;
    if (this.indexCount + 3 > this.#indices.length) this.#indices = grown(this.#indices, this.indexCount + 3);
    this.#indices[this.indexCount] = this.#indexOf(vertices, a, 0);
    this.#indices[this.indexCount + 1] = this.#indexOf(vertices, b, 3);
    this.#indices[this.indexCount + 2] = this.#indexOf(vertices, c, 6);
    this.indexCount += 3;
  }

  finish(starts: Uint32Array): ShellMesh {
    const count = this.#vertexCount;
    const points = new Int32Array(this.#keepsLines ? count : 0);
    for (let vertex = 0; vertex < points.length; vertex++) points[vertex] = this.#links[2 * vertex];
    positionScratch.giveBack(this.#positions);
    normalScratch.giveBack(this.#normals);
    uvScratch.giveBack(this.#uvs);
    linkScratch.giveBack(this.#links);
    indexScratch.giveBack(this.#indices);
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
