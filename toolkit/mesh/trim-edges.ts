// The two kinds of trimming edge: a curve in a face's (u, v), and a curve in space that faces share.

import type { Curve } from "../../bindings/spline/curve.js";
import { JET } from "../backend/ts/surface-jet.js";
import { firstAbove } from "../common/knot-vector.js";
import { controlBoxOf } from "../common/model-frame.js";
import type { Chart } from "./chart.js";
import { divideEdge } from "./divide-edge.js";
import { Edge, type Station } from "./edge.js";
import type { MeshJob } from "./job.js";

/** An edge as one loop runs along it. */
export interface EdgeUse {
  edge: Edge;
  /** Where this face's u lies among each station's `uvs`. */
  slot: number;
  reversed: boolean;
}

const MOST_TURNS = 256;

const uv = [0.5, 0.5];

/** A trim of a `Face`. Its parameters are kept as they come, even outside the domain. */
export class ParameterEdge extends Edge {
  readonly #chart: Chart;
  readonly #curve: Curve;

  constructor(job: MeshJob, chart: Chart, curve: Curve) {
    super(job.points);
    this.#chart = chart;
    this.#curve = curve;
    const { net } = curve.shape;
    const { min, max } = controlBoxOf([net]);
    // Each turn is cut at the seam, and counted again for every point that is tested.
    if (chart.closed.some((closed, axis) => closed && max[axis] - min[axis] > MOST_TURNS * chart.period(axis)))
      throw new RangeError(`a loop must go round its surface at most ${MOST_TURNS} times`);
    // A straight trim bends with its surface.
    const samples = chart.affine ? 0 : Math.min(8 * (chart.net.breaks[0].length + chart.net.breaks[1].length - 2), 64);
    const position = new Float64Array(JET);
    this.stations = divideEdge(job, this, net, net.axes[0].lo, net.axes[0].hi, samples).map(({ t, sag, pinned }) => {
      this.positionAt(t, position);
      const point = pinned ? job.points.corner(position) : job.points.add(position);
      return { t, point, uvs: this.parametersAt(t), sag, pinned };
    });
  }

  parametersAt(t: number): number[] {
    const { domain, creases } = this.#chart;
    // A trim along a border or a crease must not stray to either side of it by rounding.
    return this.#curve.point(t).map((u, axis) => {
      const slack = 1e-12 * this.#chart.period(axis) + 8 * Number.EPSILON * Math.abs(u);
      const lines = [domain[2 * axis], domain[2 * axis + 1], creases[axis][firstAbove(creases[axis], u - slack)]];
      return lines.find((line) => Math.abs(u - line) <= slack) ?? u;
    });
  }

  positionAt(t: number, out: Float64Array): void {
    this.#curve.point(t, uv);
    this.#chart.jetAt(uv[0], uv[1], out);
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

export class SpaceEdge extends Edge {
  /** The faces that use it, once each. */
  readonly charts: Chart[] = [];
  /** How often a loop runs along it. */
  uses = 0;
  readonly #given: EdgeInSpace;

  constructor(job: MeshJob, given: EdgeInSpace) {
    super(job.points);
    this.#given = given;
  }

  /** Finds the stations, once every face that uses the edge is known. */
  divide(job: MeshJob, start: number, end: number): void {
    const { curve, from, to } = this.#given;
    const places = divideEdge(job, this, curve.shape.net, from, to, 0);
    const last = places.length - 1;
    // From the middle outward: an end may lie at a pole or on a seam, where its neighbour must show the way.
    const middle = last >> 1;
    const first =
      last === 1 && this.charts.some(({ affine }) => !affine)
        ? this.stationAt(from / 2 + to / 2, undefined)
        : undefined;
    const stations = (this.stations = new Array<Station>(last + 1));
    const place = (i: number, near: Station | undefined): void => {
      stations[i] = this.stationAt(places[i].t, near, i === 0 ? start : i === last ? end : undefined);
      stations[i].sag = places[i].sag;
      stations[i].pinned = places[i].pinned;
    };
    for (let i = middle; i <= last; i++) place(i, first ?? (i > middle ? stations[i - 1] : undefined));
    for (let i = middle - 1; i >= 0; i--) place(i, stations[i + 1]);
  }

  parametersAt(_: number, point: number, near: Station | undefined): number[] {
    const uvs: number[] = [];
    for (const chart of this.charts) chart.project(point, near?.uvs, uvs);
    return uvs;
  }

  positionAt(t: number, out: Float64Array): void {
    this.#given.curve.point(t, out);
  }
}
