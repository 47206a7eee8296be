// A trimmed face's loops as straight segments in (u, v), split until each follows the surface within the tolerances.
//
// Each segment is cut at seams and creases, and then shifted into the domain by whole periods. No segment is added to
// close a loop along a seam or a pole: those are sides of the domain, and the regions beside them are told apart by
// which side of the loops they lie on.

import { Scratch } from "../../bindings/backend/scratch.js";
import { LEAF_CELL, VERTEX } from "../bezier/net.js";
import { findRoot } from "../math/roots.js";
import { arcsOfPolygon } from "../region/arcs.js";
import { windingNumber } from "../region/winding.js";
import { dotAt } from "../math/vector.js";
import { firstAbove } from "../spline/knot-vector.js";
import type { Chart } from "./chart.js";
import type { EdgeVertex, MeshEdge } from "./edge.js";
import type { MeshJob } from "./job.js";
import { NO_POINT } from "./points.js";
import type { MeshCoedge } from "./trim-edges.js";

export interface Segment {
  coedge: MeshCoedge;
  /** Its ends, in the order of the edge's parameter, even if the coedge is reversed. */
  before: EdgeVertex;
  after: EdgeVertex;
  /** u and v at `before`, then at `after`. */
  ends: number[];
  /** It is the last of its loop. */
  closes: boolean;
}

/**
 * The fraction of the chordal tolerance that a segment may use. Refinement cannot split a segment, so if that used it
 * all, the triangle on it would take a dozen splits to pass.
 */
const SEGMENT_FRACTION = 0.85;

/** A face's bit in `acceptedBy`. Past the thirtieth face of an edge there is none, and segments are always tested. */
const bitOf = ({ slot }: MeshCoedge): number => (slot < 60 ? 1 << (slot >> 1) : 0);

const valueScratch = /* @__PURE__ */ new Scratch();

export class FaceLoops {
  readonly chart: Chart;
  readonly loops: readonly (readonly MeshCoedge[])[];
  /** The edges were given in space. Their (u, v) come from point inversion, so they hold only modulo a period. */
  readonly inSpace: boolean;
  readonly #job: MeshJob;
  readonly #edges: MeshEdge[] = [];

  constructor(job: MeshJob, chart: Chart, loops: readonly (readonly MeshCoedge[])[], inSpace: boolean) {
    this.#job = job;
    this.chart = chart;
    this.loops = loops;
    this.inSpace = inSpace;
    for (const loop of loops) for (const { edge } of loop) this.#edges.push(edge);
  }

  /** Whether a loop runs along some edge twice, as along a seam. */
  get hasSeamEdge(): boolean {
    return new Set(this.#edges).size < this.#edges.length;
  }

  /** Changes whenever any of its edges does. */
  get version(): number {
    let sum = 0;
    for (let k = 0; k < this.#edges.length; k++) sum += this.#edges[k].version;
    return sum;
  }

  #splitAtPole(edge: MeshEdge, pole: number): void {
    const { points, tolerances } = this.#job;
    const close = tolerances.chordalTolerance / 50;
    for (const before of edge.vertices.slice(0, -1)) {
      const after = edge.vertices[edge.segmentAt(before.t) + 1];
      const away = points.distanceToChord(pole, before.point, after.point);
      const endsAtPole = this.chart.poleAt(before.point) >= 0 || this.chart.poleAt(after.point) >= 0;
      if (endsAtPole || away > 1.25 * before.sag + close) continue;
      const { t, distance } = edge.nearest(before, after, pole);
      if (distance <= close) edge.insert(edge.vertexAt(t, before));
    }
  }

  /** Gives an edge a vertex where it passes over a pole, and splits the arcs of a loop of under three segments. */
  prepare(): void {
    for (const loop of this.loops) {
      if (this.inSpace && this.chart.hasPoles)
        for (const pole of this.chart.poles)
          if (pole !== NO_POINT) for (const { edge } of loop) this.#splitAtPole(edge, pole);
      if (loop.length < 3 && loop.reduce((sum, { edge }) => sum + edge.vertices.length - 1, 0) < 3)
        for (const { edge } of loop)
          if (edge.vertices[0].sag > 0) edge.splitSegment(edge.vertices[0], edge.vertices[1]);
    }
  }

  /** A segment's `ends`, shifted by whole periods so that they do not jump at a seam. */
  #unwrapped(slot: number, before: EdgeVertex, after: EdgeVertex): number[] {
    const { chart } = this;
    const ends = [before.uvs[slot], before.uvs[slot + 1], after.uvs[slot], after.uvs[slot + 1]];
    if (!this.inSpace || chart.affine) return ends;
    // Along a pole one parameter is arbitrary, so it is copied from the segment's other end.
    for (let end = 0; end < 4 && chart.hasPoles; end += 2) {
      const side = chart.poleAt((end === 0 ? before : after).point);
      if (side < 0) continue;
      ends[end + (side >> 1)] = chart.domain[side];
      ends[end + 1 - (side >> 1)] = ends[3 - end - (side >> 1)];
    }
    for (let axis = 0; axis < 2; axis++) {
      const turns = chart.closed[axis] ? Math.round((ends[axis] - ends[2 + axis]) / chart.period(axis)) : 0;
      // The end that lies on the seam is the one to move, so that it stays there exactly.
      const moves = turns === 0 ? -1 : ends[axis] === chart.domain[2 * axis + +(turns > 0)] ? axis : 2 + axis;
      if (moves < 0) continue;
      const way = moves === axis ? -turns : turns;
      ends[moves] =
        ends[moves] === chart.domain[2 * axis + +(way < 0)]
          ? chart.domain[2 * axis + +(way > 0)]
          : ends[moves] + way * chart.period(axis);
    }
    return ends;
  }

  /** A seam, a border or a crease that lies strictly between two parameters, or NaN. */
  #lineBetween(axis: number, a: number, b: number): number {
    const { domain, closed } = this.chart;
    const creases = this.chart.creases[axis];
    const lo = domain[2 * axis];
    const hi = domain[2 * axis + 1];
    const slack = 1e-11 * (hi - lo);
    const low = Math.min(a, b) + slack;
    const high = Math.max(a, b) - slack;
    const shift = closed[axis] ? Math.floor((low - lo) / (hi - lo)) * (hi - lo) : 0;
    const next = firstAbove(creases, low - shift);
    const line = shift + (low - shift < lo ? lo : next < creases.length ? creases[next] : hi);
    return line > low && line < high ? line : NaN;
  }

  /** Inserts a vertex where a segment crosses a line of constant u or v. False if an end moves onto it instead. */
  #splitAtLine({ edge, slot }: MeshCoedge, before: EdgeVertex, after: EdgeVertex, axis: number, line: number): boolean {
    const { chart } = this;
    const start = this.#unwrapped(slot, before, after);
    const period = chart.period(axis);
    let crossing = before;
    const missAt = (t: number): number => {
      crossing = edge.vertexAt(t, crossing);
      const miss = crossing.uvs[slot + axis] - line;
      return this.inSpace && chart.closed[axis] ? miss - Math.round(miss / period) * period : miss;
    };
    // The last vertex that the search has made is close enough.
    const tolerance = 1e-12 * (after.t - before.t);
    findRoot(missAt, before.t, after.t, start[axis] - line, start[2 + axis] - line, 1e-10 * period, tolerance);
    const exact = this.inSpace ? chart.inDomain(axis, line) : line;
    const { points, tolerances } = this.#job;
    // A new vertex very near an end would make a sliver, so that end is taken to lie on the line.
    const close = [before, after].find(
      ({ point, pinned }) =>
        !(pinned && !this.inSpace) && points.distance(point, crossing.point) <= tolerances.chordalTolerance / 1000,
    );
    crossing.uvs[slot + axis] = exact;
    if (!close && edge.insert(crossing)) return true;
    (close ?? (crossing.t - before.t < after.t - crossing.t ? before : after)).uvs[slot + axis] = exact;
    edge.version++;
    return false;
  }

  /** Adds the segments of one coedge, cut at every seam, border and crease, and shifted into the domain. */
  #segmentsOf(coedge: MeshCoedge, out: Segment[]): void {
    const { chart } = this;
    const { vertices } = coedge.edge;
    // Such a face has no seam or crease to cross, and point inversion keeps its (u, v) in the domain.
    const isPlain = this.inSpace && !chart.hasCreases && !chart.closed[0] && !chart.closed[1];
    for (let k = 1, cuts = 0; k < vertices.length; k++) {
      const before = vertices[k - 1];
      const after = vertices[k];
      const ends = this.#unwrapped(coedge.slot, before, after);
      let crosses = false;
      for (let axis = 0; axis < 2 && !crosses && !isPlain; axis++) {
        const line = this.#lineBetween(axis, ends[axis], ends[2 + axis]);
        if (Number.isNaN(line) || ++cuts > 4 * vertices.length + 64) continue;
        if (this.#splitAtLine(coedge, before, after, axis, line)) this.#job.spend(1);
        crosses = true;
      }
      if (crosses) {
        k--;
        continue;
      }
      for (let axis = 0; axis < 2 && !isPlain; axis++) {
        const lo = chart.domain[2 * axis];
        const hi = chart.domain[2 * axis + 1];
        const middle = ends[axis] / 2 + ends[2 + axis] / 2;
        const shift =
          chart.closed[axis] && (middle < lo || middle > hi) ? Math.floor((middle - lo) / (hi - lo)) * (hi - lo) : 0;
        for (let end = axis; end < 4; end += 2) ends[end] = Math.min(Math.max(ends[end] - shift, lo), hi);
      }
      out.push({ coedge, before, after, ends, closes: false });
    }
  }

  /** The segments of all loops, each loop in its direction. */
  segments(): Segment[] {
    const segments: Segment[] = [];
    for (const loop of this.loops) {
      for (const coedge of loop) {
        const from = segments.length;
        this.#segmentsOf(coedge, segments);
        for (let i = from, j = segments.length - 1; i < j && coedge.reversed; i++, j--) {
          const first = segments[i];
          segments[i] = segments[j];
          segments[j] = first;
        }
      }
      if (segments.length > 0) segments[segments.length - 1].closes = true;
    }
    return segments;
  }

  /**
   * Halves each segment if the surface is not flat enough over its bounding box in (u, v), or the normals at its ends
   * differ by more than the angle. Returns whether any was split.
   */
  refine(segments: readonly Segment[]): boolean {
    const { chart } = this;
    if (chart.affine) return false;
    const job = this.#job;
    const { chordalTolerance, angle, smallest } = job.tolerances;
    const untested: Segment[] = [];
    const rectangles: number[] = [];
    const uvs: number[] = [];
    for (const segment of segments) {
      if (segment.before.acceptedBy & bitOf(segment.coedge)) continue;
      const { ends } = segment;
      const du = ends[2] - ends[0];
      const dv = ends[3] - ends[1];
      untested.push(segment);
      rectangles.push(ends[du < 0 ? 2 : 0], ends[du < 0 ? 0 : 2], ends[dv < 0 ? 3 : 1], ends[dv < 0 ? 1 : 3]);
      // Normals are taken a little inside the ends, where a crease or a pole would make them ambiguous.
      if (angle < Infinity)
        uvs.push(ends[0] + 1e-4 * du, ends[1] + 1e-4 * dv, ends[2] - 1e-4 * du, ends[3] - 1e-4 * dv);
    }
    if (untested.length === 0) return false;
    const splitAxes = job.testFlatness(chart.net, rectangles, SEGMENT_FRACTION * chordalTolerance);
    const values = valueScratch.take(VERTEX * (uvs.length >> 1));
    job.evaluate(chart.net, uvs, 0, uvs.length >> 1, chart.domain, values);
    const leastCosine = Math.cos(Math.min(angle, Math.PI));
    let split = false;
    for (let k = 0; k < untested.length; k++) {
      const { coedge, before, after } = untested[k];
      const length = job.points.distance(before.point, after.point);
      const at = 2 * VERTEX * k + 3;
      const cosine = angle < Infinity ? dotAt(values, at, values, at + VERTEX) : 1;
      const fails =
        (splitAxes[k] !== LEAF_CELL && length > chordalTolerance / 4) || (cosine < leastCosine && length > smallest);
      if (fails && coedge.edge.splitSegment(before, after)) {
        job.spend(1);
        split = true;
      } else if (!fails) before.acceptedBy |= bitOf(coedge);
    }
    return split;
  }

  /** Whether (u, v) is inside by the even-odd rule. It uses the loops as given, which may run past a seam. */
  encloses(u: number, v: number): boolean {
    const { chart } = this;
    const sides = this.loops.flatMap((loop) =>
      arcsOfPolygon(loop.flatMap(({ edge }) => edge.vertices.map(({ uvs }) => [uvs[0], uvs[1]]))),
    );
    const [uPeriod, vPeriod] = [0, 1].map((axis) => (chart.closed[axis] ? chart.period(axis) : 0));
    return windingNumber(sides, u, v, uPeriod, vPeriod) % 2 !== 0;
  }
}
