// The vertices of one subpatch or face, evaluated on its surface, before they are welded into the mesh.

import { grown, Scratch } from "../../bindings/backend/scratch.js";
import { VERTEX, type BezierNet, type Rectangle } from "../bezier/net.js";
import type { MeshJob } from "./job.js";
import { NO_POINT } from "./points.js";

const valueScratch = /* @__PURE__ */ new Scratch();
const pointScratch = /* @__PURE__ */ new Scratch(Int32Array);

interface VertexSource {
  /** u and v of each. */
  readonly uvs: ArrayLike<number>;
  readonly vertexCount: number;
}

/** Its arrays are scratch buffers, which the next of its kind overwrites. */
export class SurfaceVertices {
  /** It may gain vertices, which `update` then evaluates. */
  readonly source: VertexSource;
  /** A `VERTEX` for each, on the surface itself. */
  values: Float64Array;
  /** The point of each, or `NO_POINT`. */
  points: Int32Array;
  readonly job: MeshJob;
  readonly net: BezierNet;
  readonly #bounds: Rectangle;
  /** How many have been evaluated. */
  count = 0;

  constructor(job: MeshJob, net: BezierNet, bounds: Rectangle, source: VertexSource) {
    this.job = job;
    this.net = net;
    this.#bounds = bounds;
    this.source = source;
    const capacity = Math.ceil(1.02 * source.vertexCount);
    this.values = valueScratch.take(VERTEX * capacity);
    this.points = pointScratch.take(capacity);
    this.update();
  }

  /** Evaluates the vertices that have been added. */
  update(): void {
    const { uvs, vertexCount: count } = this.source;
    if (count === this.count) return;
    this.values = grown(this.values, VERTEX * count);
    this.points = grown(this.points, count).fill(NO_POINT, this.count, count);
    this.job.evaluate(this.net, uvs, this.count, count, this.#bounds, this.values);
    this.count = count;
  }

  /** The vertex's point, which is made if it has none. */
  pointOf(vertex: number): number {
    if (this.points[vertex] === NO_POINT) this.points[vertex] = this.job.points.add(this.values, VERTEX * vertex);
    return this.points[vertex];
  }

  /** Replaces each point with the one that it has been merged into, as `areOnePoint` needs. */
  resolveMerges(): void {
    const { points } = this;
    for (let vertex = 0; vertex < this.count; vertex++)
      if (points[vertex] !== NO_POINT) points[vertex] = this.job.points.root(points[vertex]);
  }

  areOnePoint(a: number, b: number): boolean {
    return this.points[a] === this.points[b] && this.points[a] !== NO_POINT;
  }

  /** Whether two corners of a triangle are the same point, as at a pole. */
  hasTwoAtOnePoint(a: number, b: number, c: number): boolean {
    return this.areOnePoint(a, b) || this.areOnePoint(b, c) || this.areOnePoint(c, a);
  }

  hasNormal(vertex: number): boolean {
    const { values } = this;
    const at = VERTEX * vertex + 3;
    return Math.abs(values[at]) + Math.abs(values[at + 1]) + Math.abs(values[at + 2]) !== 0;
  }

  squaredDistance(a: number, b: number): number {
    const { values } = this;
    const x = values[VERTEX * a] - values[VERTEX * b];
    const y = values[VERTEX * a + 1] - values[VERTEX * b + 1];
    const z = values[VERTEX * a + 2] - values[VERTEX * b + 2];
    return x * x + y * y + z * z;
  }

  /** Twice a triangle's area, projected along the mean of its vertices' normals: negative if it faces against them. */
  signedArea(a: number, b: number, c: number): number {
    const { values } = this;
    a *= VERTEX;
    b *= VERTEX;
    c *= VERTEX;
    const x = values[b] - values[a];
    const y = values[b + 1] - values[a + 1];
    const z = values[b + 2] - values[a + 2];
    const px = values[c] - values[a];
    const py = values[c + 1] - values[a + 1];
    const pz = values[c + 2] - values[a + 2];
    return (
      ((y * pz - z * py) * (values[a + 3] + values[b + 3] + values[c + 3]) +
        (z * px - x * pz) * (values[a + 4] + values[b + 4] + values[c + 4]) +
        (x * py - y * px) * (values[a + 5] + values[b + 5] + values[c + 5])) /
      3
    );
  }
}
