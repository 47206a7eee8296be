// An untrimmed surface is cut at its creases into subpatches. Each is smooth, and has one tree of cells and four
// borders. The sides are numbered 0 to 3 for v0, u1, v1 and u0.

import { notFinite } from "../../bindings/backend/not-finite.js";
import { curveDerivatives } from "../bezier/derivatives.js";
import { spanWithin, type BezierNet, type Cuts, type Rectangle } from "../bezier/net.js";
import { creasesOf, hasNoArea, isCollapsed, sidePoints, type SpanRanges } from "../bezier/net-shape.js";
import { cellCountOf, CellTree, cutsOnSides } from "./cell-tree.js";
import { triangulateCells } from "./cell-triangles.js";
import { MeshEdge, edgeVertexOf, type EdgeCurve, type EdgeVertex } from "./edge.js";
import type { MeshJob } from "./job.js";
import type { MeshBuilder } from "./mesh-builder.js";
import { SurfaceVertices } from "./surface-vertices.js";

/** For each side, the corners that it runs between. */
const SIDE_ENDS = [
  [0, 1],
  [1, 2],
  [3, 2],
  [0, 3],
];

/** For each side, the index of its constant parameter in a `Rectangle`. */
const SIDE_LEVELS = [2, 1, 3, 0];

const derivatives = /* @__PURE__ */ new Float64Array(12);

export class Border implements EdgeCurve {
  readonly edge: MeshEdge;
  /** Homogeneous, span after span. */
  readonly controlPoints: number[];
  readonly breaks: Float64Array;
  readonly collapsed: boolean;
  /** The axis that it runs along, and its parameter on the other. */
  readonly axis: number;
  readonly level: number;

  constructor(job: MeshJob, net: BezierNet, spans: SpanRanges, bounds: Rectangle, side: number) {
    this.edge = new MeshEdge(job.points, this);
    this.edge.fixed = true;
    this.controlPoints = sidePoints(net, spans, side);
    this.breaks = net.breaks[side % 2].subarray(spans[2 * (side % 2)], spans[2 * (side % 2) + 1] + 1);
    this.collapsed = isCollapsed(this.controlPoints, job.tolerances.sewingTolerance);
    this.axis = side % 2;
    this.level = bounds[SIDE_LEVELS[side]];
  }

  locate(): void {
    // A border's vertices need no `uvs`: their parameters are t and `level`.
  }

  derivativesAt(t: number): Float64Array {
    const { breaks, controlPoints } = this;
    const span = spanWithin(breaks, t, Infinity);
    const degree = (controlPoints.length / (4 * (breaks.length - 1)) - 1) | 0;
    const fraction = (t - breaks[span]) / (breaks[span + 1] - breaks[span]);
    curveDerivatives(controlPoints, 4, fraction, derivatives, 4 * span * (degree + 1), degree);
    for (let c = 4; c < 7; c++) derivatives[c] /= breaks[span + 1] - breaks[span];
    return derivatives;
  }

  positionAt(t: number, out: Float64Array): void {
    this.derivativesAt(t);
    for (let c = 0; c < 3; c++) out[c] = derivatives[c];
  }
}

export class Subpatch {
  readonly net: BezierNet;
  readonly bounds: Rectangle;
  readonly borders: Border[];
  readonly #job: MeshJob;
  readonly #corners: number[];
  #cuts: Cuts | undefined;

  constructor(job: MeshJob, net: BezierNet, spans: SpanRanges) {
    this.#job = job;
    this.net = net;
    this.bounds = spans.map((span, k) => net.breaks[k >> 1][span]);
    this.borders = [0, 1, 2, 3].map((side) => new Border(job, net, spans, this.bounds, side));
    this.#corners = [0, 1, 2, 3].map((k) => {
      const { controlPoints } = this.borders[k < 2 ? 0 : 2];
      const corner = k === 1 || k === 2 ? controlPoints.slice(-4) : controlPoints.slice(0, 4);
      if (!(corner[3] > 0)) throw notFinite(0, [this.bounds[+(k === 1 || k === 2)], this.bounds[2 + (k >> 1)]], 2);
      return job.points.corner(Float64Array.from(corner, (x) => x / corner[3]));
    });
  }

  /** A closed curve needs more than two vertices, and one from pole to pole needs more than its ends. */
  #leastHalvings(axis: number): number {
    const closes = (side: number): boolean =>
      !this.borders[side].collapsed && this.#corners[SIDE_ENDS[side][0]] === this.#corners[SIDE_ENDS[side][1]];
    const first = this.borders[axis === 0 ? 3 : 0];
    const second = this.borders[axis === 0 ? 1 : 2];
    if (closes(axis) || closes(axis + 2)) return 2;
    if (first.collapsed && second.collapsed) return 1;
    return !first.collapsed && coincide(first, second, false, this.#job.tolerances.sewingTolerance) ? 2 : 0;
  }

  /** Finds the cells, and gives each border's edge a vertex for each of their corners on it. */
  subdivide(): void {
    const job = this.#job;
    const { net, bounds, borders } = this;
    const cuts = (this.#cuts = job.cuts(net, bounds, [this.#leastHalvings(0), this.#leastHalvings(1)]));
    job.spend(cellCountOf(cuts));
    // A cell is within the chordal tolerance of its triangles, but its side may stray that far in both directions.
    const sag = 2 * job.tolerances.chordalTolerance;
    cutsOnSides(bounds, cuts).forEach((inner, side) => {
      const border = borders[side];
      const start = this.#corners[SIDE_ENDS[side][0]];
      const end = this.#corners[SIDE_ENDS[side][1]];
      if (border.collapsed) job.points.merge(start, end);
      const vertexOf = (t: number, point: number): EdgeVertex => edgeVertexOf(t, sag, true, point);
      border.edge.vertices = [vertexOf(bounds[2 * (side % 2)], start)];
      for (const t of inner)
        border.edge.vertices.push(vertexOf(t, border.collapsed ? start : job.points.add(border.derivativesAt(t))));
      border.edge.vertices.push(vertexOf(bounds[2 * (side % 2) + 1], end));
    });
  }

  /**
   * Splits a side of the tree at the border's edge vertices between `from` and `to`, among which are those that sewing
   * has added. Adds each vertex of the tree on that side to `points`, followed by its point.
   */
  #addBorderVertices(tree: CellTree, border: Border, side: number, from: number, to: number, points: number[]): void {
    if (to - from < 2) return;
    const { vertices } = border.edge;
    const isCut = tree.firstHalf(side) > 0;
    const index = isCut ? border.edge.segmentAt(tree.uvs[2 * tree.middle(side) + border.axis]) : (from + to) >> 1;
    const { t } = vertices[index];
    const first = border.axis === 0 ? tree.split(side, t, border.level) : tree.split(side, border.level, t);
    points.push(tree.middle(side), vertices[index].point);
    this.#addBorderVertices(tree, border, first, from, index, points);
    this.#addBorderVertices(tree, border, first + 1, index, to, points);
  }

  /** Adds the triangles. The borders must have been sewn. */
  triangulate(builder: MeshBuilder): void {
    if (!this.#cuts) return;
    const tree = new CellTree(this.bounds, this.#cuts);
    const pairs: number[] = [];
    this.#corners.forEach((point, vertex) => pairs.push(vertex, point));
    this.borders.forEach(
      (border, side) => void this.#addBorderVertices(tree, border, side, 0, border.edge.vertices.length - 1, pairs),
    );
    const vertices = new SurfaceVertices(this.#job, this.net, this.bounds, tree);
    for (let k = 0; k < pairs.length; k += 2) vertices.points[pairs[k]] = pairs[k + 1];
    this.#cuts = undefined;
    triangulateCells(tree, vertices, builder);
  }
}

/** Whether two borders are one curve, parameter for parameter. */
export function coincide(a: Border, b: Border, reversed: boolean, sewingTolerance: number): boolean {
  const first = a.controlPoints;
  const second = b.controlPoints;
  const count = a.breaks.length - 1;
  if (first.length !== second.length || b.breaks.length !== count + 1) return false;
  const fractionOf = ({ breaks }: Border, k: number): number => (breaks[k] - breaks[0]) / (breaks[count] - breaks[0]);
  for (let k = 1; k < count; k++)
    if (Math.abs(fractionOf(a, k) - (reversed ? 1 - fractionOf(b, count - k) : fractionOf(b, k))) > 1e-12) return false;
  const start = reversed ? second.length - 4 : 0;
  for (let at = 0; at < first.length; at += 4) {
    const other = reversed ? start - at : at;
    const wa = first[at + 3] / first[3];
    const wb = second[other + 3] / second[start + 3];
    if (Math.abs(wa - wb) > 1e-9 * Math.max(wa, 1)) return false;
    const slack = sewingTolerance * Math.max(wa, 1);
    for (let c = 0; c < 3; c++)
      if (!(Math.abs(first[at + c] / first[3] - second[other + c] / second[start + 3]) <= slack)) return false;
  }
  return true;
}

/** The subpatches of a surface, without those that have no area. */
export function subpatchesOf(job: MeshJob, net: BezierNet): Subpatch[] {
  const [us, vs] = [0, 1].map((axis) => [0, ...creasesOf(net, axis), net.breaks[axis].length - 1]);
  const subpatches: Subpatch[] = [];
  for (let i = 1; i < us.length; i++) {
    for (let j = 1; j < vs.length; j++) {
      const spans = [us[i - 1], us[i], vs[j - 1], vs[j]];
      if (!hasNoArea(net, spans, job.tolerances.sewingTolerance)) subpatches.push(new Subpatch(job, net, spans));
    }
  }
  return subpatches;
}
