// The two kinds of trimming edge: a curve in a face's (u, v), and a curve in space that faces share.

import type { Net } from "../../bindings/backend/net.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { curvePoint } from "../spline/curve-point.js";
import { controlBoxOf } from "../spline/model-frame.js";
import type { Chart } from "./chart.js";
import { divideEdge } from "./divide-edge.js";
import { MeshEdge, type EdgeCurve, type EdgeVertex } from "./edge.js";
import type { MeshJob } from "./job.js";

/** An edge as one loop runs along it. */
export interface MeshCoedge {
  edge: MeshEdge;
  /** Where this face's u lies among each station's `uvs`. */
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
    // Each turn is cut at the seam, and counted again for every point that is tested.
    for (let axis = 0; axis < 2; axis++) {
      const box = chart.closed[axis] && controlBoxOf([curve]);
      if (box && box.max[axis] - box.min[axis] > MOST_TURNS * chart.period(axis))
        throw new RangeError(`a loop must go round its surface at most ${MOST_TURNS} times`);
    }
    // A straight trim bends with its surface.
    const samples = chart.affine ? 0 : Math.min(8 * (chart.net.breaks[0].length + chart.net.breaks[1].length - 2), 64);
    this.edge.vertices = divideEdge(job, this, curve, curve.axes[0].lo, curve.axes[0].hi, samples);
    for (const station of this.edge.vertices) {
      if (station.pinned) {
        this.positionAt(station.t, position);
        station.point = job.points.corner(position);
      }
      this.edge.complete(station, undefined);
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
    const jet = this.#chart.jetAt(uv[0], uv[1]);
    for (let c = 0; c < 3; c++) out[c] = jet[c];
  }
}

/** An edge of a solid or a shell, as CAD files give it. */
export interface EdgeInSpace {
  curve: Curve;
  /** The curve's parameters at the edge's ends. `from` is the lesser. */
  from: number;
  to: number;
  /** The positions there. Edges that meet have the very same array. */
  start: readonly number[];
  end: readonly number[];
}

export class SpaceEdge implements EdgeCurve {
  readonly edge: MeshEdge;
  /** The faces that use it, once each. */
  readonly charts: Chart[];
  /** How often a loop runs along it. */
  uses = 0;
  readonly given: EdgeInSpace;
  readonly #curve: Net;

  constructor(job: MeshJob, given: EdgeInSpace, chart: Chart) {
    this.edge = new MeshEdge(job.points, this);
    this.charts = [chart];
    this.given = given;
    this.#curve = given.curve.shape.net;
  }

  /** Finds the stations, once every face that uses the edge is known. */
  divide(job: MeshJob, start: number, end: number): void {
    const { from, to } = this.given;
    const stations = (this.edge.vertices = divideEdge(job, this, this.#curve, from, to, 0));
    const last = stations.length - 1;
    stations[0].point = start;
    stations[last].point = end;
    // From the middle outward: an end may lie at a pole or on a seam, where its neighbour must show the way.
    const middle = last >> 1;
    const needsWay = last === 1 && this.charts.some(({ hasPoles, closed }) => hasPoles || closed[0] || closed[1]);
    let near = needsWay ? this.edge.vertexAt(from / 2 + to / 2, undefined) : undefined;
    for (let i = middle; i <= last; i++) {
      this.edge.complete(stations[i], near);
      if (!needsWay) near = stations[i];
    }
    for (let i = middle - 1; i >= 0; i--) this.edge.complete(stations[i], stations[i + 1]);
  }

  locate({ point, uvs }: EdgeVertex, near: EdgeVertex | undefined): void {
    const { charts } = this;
    for (let k = 0; k < charts.length; k++) charts[k].project(point, near?.uvs, uvs, 2 * k);
  }

  positionAt(t: number, out: Float64Array): void {
    curvePoint(this.#curve, t, out);
  }
}
