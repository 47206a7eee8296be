// Evaluates the patches' vertices on the kernel, and joins them into one mesh.

import type { Mesh } from "../../../bindings/backend/backend.js";
import type { Net } from "../../../bindings/backend/net.js";
import { normalOnSpan } from "../../../bindings/backend/ts/normal.js";
import { evaluateList } from "../../../bindings/spline/batch.js";
import { justBefore } from "../../common/knot-vector.js";
import { inFrame, type ModelFrame } from "../../common/model-frame.js";
import type { BackendOption } from "../../common/tolerance.js";
import { toParameters, type Patch } from "./cells.js";
import type { Sheet } from "./triangulate.js";

/** Normals that differ by more than half a degree meet at a crease. */
const SMOOTH = 0.99996;
/** Below this area of the tangents, over a span and in a frame's units, the normal needs its limit. */
const TRUSTED = 1e-9;

export class Welder {
  readonly #seams: boolean;
  readonly #options: BackendOption;
  readonly #positions: number[] = [];
  readonly #normals: number[] = [];
  readonly #uvs: number[] = [];
  readonly #indices: number[] = [];
  /** For each point its latest vertex, and for each vertex the one before at that point, or -1. */
  readonly #latest: Int32Array;
  readonly #earlier: number[] = [];
  /** The first vertex of the surface that is being added. */
  #own = 0;

  constructor(points: number, seams: boolean, options: BackendOption) {
    this.#latest = new Int32Array(points).fill(-1);
    this.#seams = seams;
    this.#options = options;
  }

  get indexCount(): number {
    return this.#indices.length;
  }

  #vertex(point: number, positions: ArrayLike<number>, at: number, normal: number[], u: number, v: number): number {
    const normals = this.#normals;
    const latest = this.#latest[point];
    for (let other = latest; other >= 0; other = this.#earlier[other]) {
      const smooth =
        normal[0] * normals[3 * other] + normal[1] * normals[3 * other + 1] + normal[2] * normals[3 * other + 2] >
        SMOOTH;
      if (
        smooth &&
        (!this.#seams || (other >= this.#own && this.#uvs[2 * other] === u && this.#uvs[2 * other + 1] === v))
      )
        return other;
    }
    for (let c = 0; c < 3; c++) {
      this.#positions.push(latest < 0 ? positions[at + c] : this.#positions[3 * latest + c]);
      normals.push(normal[c]);
    }
    this.#uvs.push(u, v);
    return (this.#latest[point] = this.#earlier.push(latest) - 1);
  }

  /** A measure of a triangle's area, negative if it faces away from its vertices' normals. */
  #facing(a: number, b: number, c: number): number {
    const p = this.#positions;
    let sum = 0;
    for (let i = 0, j = 1, k = 2; i < 3; i++, j = k, k = i - 1) {
      const product =
        (p[3 * b + j] - p[3 * a + j]) * (p[3 * c + k] - p[3 * a + k]) -
        (p[3 * b + k] - p[3 * a + k]) * (p[3 * c + j] - p[3 * a + j]);
      sum += product * (this.#normals[3 * a + i] + this.#normals[3 * b + i] + this.#normals[3 * c + i]);
    }
    return sum;
  }

  #addFaces({ faces, points }: Sheet, vertices: readonly number[]): void {
    const triangle = (a: number, b: number, c: number): void => {
      // At a pole two corners are one point.
      if (points[a] !== points[b] && points[b] !== points[c] && points[c] !== points[a])
        this.#indices.push(vertices[a], vertices[b], vertices[c]);
    };
    const facing = (a: number, b: number, c: number): number => this.#facing(vertices[a], vertices[b], vertices[c]);
    for (let at = 0; at < faces.length; at += 4) {
      const [a, b, c, d] = [faces[at], faces[at + 1], faces[at + 2], faces[at + 3]];
      // The diagonal whose smaller triangle is larger, which avoids a corner of 180 degrees or more.
      if (d < 0 || Math.min(facing(a, b, c), facing(a, c, d)) >= Math.min(facing(a, b, d), facing(b, c, d))) {
        triangle(a, b, c);
        if (d >= 0) triangle(a, c, d);
      } else {
        triangle(a, b, d);
        triangle(b, c, d);
      }
    }
  }

  /** Adds the sheets of one surface's patches. */
  add(net: Net, frame: ModelFrame, sheets: readonly (readonly [Patch, Sheet])[]): void {
    const uvs = new Float64Array(sheets.reduce((sum, [, { places }]) => sum + places.length, 0));
    const inside = uvs.slice();
    let at = 0;
    for (const [{ piece }, { places }] of sheets) {
      for (let k = 0; k < places.length; k += 2, at += 2) {
        [uvs[at], uvs[at + 1]] = toParameters(piece, places[k], places[k + 1]);
        // At a crease, the patch's own side of the knot.
        inside[at] =
          uvs[at] === piece.u1 && piece.u1 < net.axes[0].hi ? Math.max(justBefore(piece.u1), piece.u0) : uvs[at];
        inside[at + 1] =
          uvs[at + 1] === piece.v1 && piece.v1 < net.axes[1].hi
            ? Math.max(justBefore(piece.v1), piece.v0)
            : uvs[at + 1];
      }
    }
    const { backend } = this.#options;
    const local = inFrame(net, frame);
    const positions = evaluateList(net, inside, { backend });
    const [su, sv] = [
      [1, 0],
      [0, 1],
    ].map((derivative) => evaluateList(local, inside, { derivative, backend }));
    const trusted = TRUSTED * Math.max(1, frame.magnitude / frame.unit);
    const normal = [0.5, 0.5, 0.5];
    let i = 0;
    this.#own = this.#earlier.length;
    for (const [{ piece }, sheet] of sheets) {
      const [hu, hv] = [piece.u1 - piece.u0, piece.v1 - piece.v0];
      const vertices = sheet.points.map((point) => {
        const [x, y, z, u, v] = [3 * i, 3 * i + 1, 3 * i + 2, uvs[2 * i], uvs[2 * i + 1]];
        normal[0] = (su[y] * sv[z] - su[z] * sv[y]) * hu * hv;
        normal[1] = (su[z] * sv[x] - su[x] * sv[z]) * hu * hv;
        normal[2] = (su[x] * sv[y] - su[y] * sv[x]) * hu * hv;
        const size = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2);
        if (size > trusted && size < Infinity) for (let c = 0; c < 3; c++) normal[c] /= size;
        else normalOnSpan(net, net.axes[0].locate(piece.u0), net.axes[1].locate(piece.v0), u, v, normal, 0);
        return this.#vertex(point, positions, 3 * i++, normal, u, v);
      });
      this.#addFaces(sheet, vertices);
    }
  }

  /** Leaves out the vertices whose only triangles collapsed. */
  finish(): Mesh {
    const places = new Int32Array(this.#earlier.length).fill(-1);
    const used: number[] = [];
    const indices = new Uint32Array(this.#indices.length);
    this.#indices.forEach((vertex, at) => {
      if (places[vertex] < 0) places[vertex] = used.push(vertex) - 1;
      indices[at] = places[vertex];
    });
    const gather = (values: readonly number[], width: number): Float32Array => {
      const out = new Float32Array(used.length * width);
      for (let i = 0; i < used.length; i++)
        for (let c = 0; c < width; c++) out[i * width + c] = values[used[i] * width + c];
      return out;
    };
    return {
      positions: gather(this.#positions, 3),
      normals: gather(this.#normals, 3),
      uvs: gather(this.#uvs, 2),
      indices,
    };
  }
}
