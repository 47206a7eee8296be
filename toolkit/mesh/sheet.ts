// A whole surface between its creases: one tree of cells, and the four edges around it.

import { notFinite } from "../../bindings/backend/not-finite.js";
import { privateArray } from "../../bindings/backend/scratch.js";
import { surfaceJet } from "../backend/ts/surface-jet.js";
import { VERTEX, type BezierNet, type Rectangle } from "../common/bezier-net.js";
import { CELL_SIZE, type CellTree } from "./cell-tree.js";
import { triangulateCells } from "./cell-triangles.js";
import { Edge } from "./edge.js";
import type { MeshJob } from "./job.js";
import type { MeshBuilder } from "./mesh-builder.js";
import { creasesOf, hasNoArea, isCollapsed, sidePoints, type Window } from "./net-shape.js";
import { PatchVertices } from "./patch-vertices.js";

/** For each side, the corners that it runs between. */
const SIDE_ENDS = [
  [0, 1],
  [1, 2],
  [3, 2],
  [0, 3],
];

export class Border extends Edge {
  /** Homogeneous, span after span. */
  readonly controlPoints: number[];
  readonly breaks: Float64Array;
  readonly collapsed: boolean;
  readonly #net: BezierNet;
  readonly #bounds: Rectangle;
  readonly #side: number;

  constructor(job: MeshJob, net: BezierNet, window: Window, bounds: Rectangle, side: number) {
    super(job.points);
    this.fixed = true;
    this.controlPoints = sidePoints(net, window, side);
    this.breaks = net.breaks[side % 2].subarray(window[2 * (side % 2)], window[2 * (side % 2) + 1] + 1);
    this.collapsed = isCollapsed(this.controlPoints, job.tolerances.reach);
    this.#net = net;
    this.#bounds = bounds;
    this.#side = side;
  }

  parametersAt(t: number): number[] {
    const own = this.#bounds[[2, 1, 3, 0][this.#side]];
    return this.#side % 2 ? [own, t] : [t, own];
  }

  positionAt(t: number, out: Float64Array): void {
    const [u, v] = this.parametersAt(t);
    surfaceJet(this.#net, u, v, this.#bounds, out);
  }
}

export class Sheet {
  readonly net: BezierNet;
  readonly bounds: Rectangle;
  readonly borders: Border[];
  readonly #job: MeshJob;
  readonly #corners: number[];
  #tree: CellTree | undefined;
  #vertices = new Float64Array(0);

  constructor(job: MeshJob, net: BezierNet, window: Window) {
    this.#job = job;
    this.net = net;
    this.bounds = window.map((span, k) => net.breaks[k >> 1][span]);
    this.borders = [0, 1, 2, 3].map((side) => new Border(job, net, window, this.bounds, side));
    this.#corners = [0, 1, 2, 3].map((k) => {
      const { controlPoints } = this.borders[k < 2 ? 0 : 2];
      const corner = k === 1 || k === 2 ? controlPoints.slice(-4) : controlPoints.slice(0, 4);
      if (!(corner[3] > 0)) throw notFinite(0, [this.bounds[+(k === 1 || k === 2)], this.bounds[2 + (k >> 1)]], 2);
      return job.points.corner(corner.map((x) => x / corner[3]));
    });
  }

  /** A loop needs more than two vertices, and the way from pole to pole more than its ends. */
  #leastHalvings(axis: number): number {
    const closes = (side: number): boolean =>
      !this.borders[side].collapsed && this.#corners[SIDE_ENDS[side][0]] === this.#corners[SIDE_ENDS[side][1]];
    const [first, second] = [this.borders[axis === 0 ? 3 : 0], this.borders[axis === 0 ? 1 : 2]];
    if (closes(axis) || closes(axis + 2)) return 2;
    if (first.collapsed && second.collapsed) return 1;
    return !first.collapsed && coincide(first, second, false, this.#job.tolerances.reach) ? 2 : 0;
  }

  /** Finds the cells, and gives each border a station for each vertex on it. */
  subdivide(): void {
    const job = this.#job;
    const tree = (this.#tree = job.cells(this.net, this.bounds, [this.#leastHalvings(0), this.#leastHalvings(1)]));
    const { uvs } = tree;
    job.spend(tree.cells.length / CELL_SIZE);
    const vertices = (this.#vertices = privateArray((VERTEX * uvs.length) / 2) as Float64Array<ArrayBuffer>);
    job.evaluate(this.net, uvs, 0, uvs.length / 2, this.bounds, vertices);
    this.borders.forEach((border, side) => {
      const [start, end] = SIDE_ENDS[side];
      if (border.collapsed) job.points.merge(this.#corners[start], this.#corners[end]);
      const along = [start];
      tree.collect(side, false, along);
      along.push(end);
      border.stations = along.map((vertex) => ({
        t: uvs[2 * vertex + (side % 2)],
        point:
          vertex < 4 || border.collapsed
            ? this.#corners[vertex < 4 ? vertex : start]
            : job.points.add(vertices, VERTEX * vertex),
        uvs: [],
        // A cell is within the limit of its triangles, but its side may be that far out on either hand.
        sag: 2 * job.tolerances.limit,
        pinned: true,
      }));
    });
  }

  /** Makes a vertex of each station that a neighbour has added, and notes the point of every vertex on a side. */
  #adopt(tree: CellTree, border: Border, side: number, from: number, to: number, points: number[]): void {
    if (to - from < 2) return;
    const { stations } = border;
    const axis = this.borders.indexOf(border) % 2;
    const index =
      tree.firstHalf(side) > 0 ? border.segmentAt(tree.uvs[2 * tree.middle(side) + axis]) : (from + to) >> 1;
    const [u, v] = border.parametersAt(stations[index].t);
    const first = tree.split(side, u, v);
    points.push(tree.middle(side), stations[index].point);
    this.#adopt(tree, border, first, from, index, points);
    this.#adopt(tree, border, first + 1, index, to, points);
  }

  /** Adds the triangles, once every border has all its stations. */
  triangulate(builder: MeshBuilder): void {
    const [job, tree] = [this.#job, this.#tree];
    if (!tree) return;
    const known = tree.uvs.length / 2;
    const pairs = this.#corners.flatMap((point, vertex) => [vertex, point]);
    this.borders.forEach((border, side) => void this.#adopt(tree, border, side, 0, border.stations.length - 1, pairs));
    const patch = new PatchVertices(job, this.net, this.bounds, tree.uvs, this.#vertices, known);
    for (let k = 0; k < pairs.length; k += 2) patch.points[pairs[k]] = pairs[k + 1];
    this.#tree = undefined;
    triangulateCells(tree, patch, builder);
  }
}

/** Whether two borders are one curve, parameter for parameter. */
export function coincide(a: Border, b: Border, reversed: boolean, reach: number): boolean {
  const [first, second, count] = [a.controlPoints, b.controlPoints, a.breaks.length - 1];
  if (first.length !== second.length || b.breaks.length !== count + 1) return false;
  const shareOf = ({ breaks }: Border, k: number): number => (breaks[k] - breaks[0]) / (breaks[count] - breaks[0]);
  for (let k = 1; k < count; k++)
    if (Math.abs(shareOf(a, k) - (reversed ? 1 - shareOf(b, count - k) : shareOf(b, k))) > 1e-12) return false;
  const start = reversed ? second.length - 4 : 0;
  for (let at = 0; at < first.length; at += 4) {
    const other = reversed ? start - at : at;
    const [wa, wb] = [first[at + 3] / first[3], second[other + 3] / second[start + 3]];
    if (Math.abs(wa - wb) > 1e-9 * Math.max(wa, 1)) return false;
    for (let c = 0; c < 3; c++)
      if (!(Math.abs(first[at + c] / first[3] - second[other + c] / second[start + 3]) <= reach * Math.max(wa, 1)))
        return false;
  }
  return true;
}

/** The sheets of a surface that have an area. */
export function sheetsOf(job: MeshJob, net: BezierNet): Sheet[] {
  const [us, vs] = [0, 1].map((axis) => [0, ...creasesOf(net, axis), net.breaks[axis].length - 1]);
  const sheets: Sheet[] = [];
  for (let i = 1; i < us.length; i++) {
    for (let j = 1; j < vs.length; j++) {
      const window = [us[i - 1], us[i], vs[j - 1], vs[j]];
      if (!hasNoArea(net, window, job.tolerances.reach)) sheets.push(new Sheet(job, net, window));
    }
  }
  return sheets;
}
