// The two kinds of trimming edge: a curve in a face's (u, v), and a curve in space that faces share.

import type { Net } from "../../bindings/backend/net.js";
import { curvePoint } from "../spline/curve-point.js";
import { controlBoxOf } from "../spline/model-frame.js";
import type { Chart } from "./chart.js";
import { divideEdge } from "./divide-edge.js";
import { MeshEdge, type EdgeCurve, type EdgeVertex } from "./edge.js";
import type { MeshJob } from "./job.js";
import type { Points } from "./points.js";

/** One use of an edge by a loop. */
export interface MeshCoedge {
  edge: MeshEdge;
  /** Where this face's u lies among each vertex's `uvs`. */
  slot: number;
  reversed: boolean;
}

const MOST_TURNS = 256;

const position = /* @__PURE__ */ new Float64Array(3);

/** A trim of a `Face`. Its parameters are kept as they come, even outside the domain. */
export class PcurveEdge implements EdgeCurve {
  readonly edge: MeshEdge;
  readonly #chart: Chart;
  readonly #curve: Net;

  constructor(job: MeshJob, chart: Chart, curve: Net) {
    this.edge = new MeshEdge(job.points, this);
    this.#chart = chart;
    this.#curve = curve;
    // Each turn costs a cut at the seam, and one more crossing for every point that is tested against the loop.
    for (let axis = 0; axis < 2; axis++) {
      const box = chart.closed[axis] && controlBoxOf([curve]);
      if (box && box.max[axis] - box.min[axis] > MOST_TURNS * chart.period(axis))
        throw new RangeError(`a loop must go round its surface at most ${MOST_TURNS} times`);
    }
    // A trim that is straight in (u, v) still bends in space, so it is sampled by the spans of the surface.
    const samples = chart.affine ? 0 : Math.min(8 * (chart.net.breaks[0].length + chart.net.breaks[1].length - 2), 64);
    this.edge.vertices = divideEdge(job, this, curve, curve.axes[0].lo, curve.axes[0].hi, samples);
    for (const vertex of this.edge.vertices) {
      if (vertex.pinned) {
        this.positionAt(vertex.t, position);
        vertex.point = job.points.corner(position);
      }
      this.edge.complete(vertex, undefined);
    }
  }

  locate({ t, uvs }: EdgeVertex): void {
    const uv = curvePoint(this.#curve, t);
    // A trim along a border or a crease must not stray to either side of it by rounding.
    for (let axis = 0; axis < 2; axis++) {
      const u = uv[axis];
      const line = this.#chart.nearestLine(axis, u);
      uvs[axis] = Math.abs(u - line) <= 1e-12 * this.#chart.period(axis) + 8 * Number.EPSILON * Math.abs(u) ? line : u;
    }
  }

  positionAt(t: number, out: Float64Array): void {
    const uv = curvePoint(this.#curve, t);
    const point = this.#chart.tangentsAt(uv[0], uv[1]);
    for (let c = 0; c < 3; c++) out[c] = point[c];
  }
}

/** An edge of a body. Its vertices lie on its own curve, and are inverted on each face that uses it. */
export class SpaceEdge implements EdgeCurve {
  readonly edge: MeshEdge;
  readonly curve: Net;
  /** Those of the faces that use it, once each. */
  readonly charts: Chart[];
  /** How many of its coedges are being meshed. */
  coedges = 0;
  readonly #points: Points;
  readonly #start: number;
  readonly #end: number;

  /** `start` and `end` are the points at its ends. */
  constructor(job: MeshJob, curve: Net, start: number, end: number, chart: Chart) {
    this.edge = new MeshEdge(job.points, this);
    this.curve = curve;
    this.charts = [chart];
    this.#points = job.points;
    this.#start = start;
    this.#end = end;
  }

  /** Finds its vertices, once every face that uses the edge is known. */
  divide(job: MeshJob): void {
    const { lo, hi } = this.curve.axes[0];
    const vertices = (this.edge.vertices = divideEdge(job, this, this.curve, lo, hi, 0));
    const last = vertices.length - 1;
    vertices[0].point = this.#start;
    vertices[last].point = this.#end;
    // From the middle outward: an end may lie at a pole or on a seam, where only a point further in tells its (u, v).
    const middle = last >> 1;
    const needsMidpoint = last === 1 && this.charts.some(({ hasPoles, closed }) => hasPoles || closed[0] || closed[1]);
    let near = needsMidpoint ? this.edge.vertexAt(lo / 2 + hi / 2, undefined) : undefined;
    for (let i = middle; i <= last; i++) {
      this.edge.complete(vertices[i], near);
      if (!needsMidpoint) near = vertices[i];
    }
    for (let i = middle - 1; i >= 0; i--) this.edge.complete(vertices[i], vertices[i + 1]);
  }

  locate({ point, uvs }: EdgeVertex, near: EdgeVertex | undefined): void {
    const { charts } = this;
    for (let k = 0; k < charts.length; k++) charts[k].invert(this.#points.positions, 3 * point, near?.uvs, uvs, 2 * k);
  }

  positionAt(t: number, out: Float64Array): void {
    curvePoint(this.curve, t, out);
  }
}
