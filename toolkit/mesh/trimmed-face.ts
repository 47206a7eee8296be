// One trimmed face on its way to triangles.

import type { Cuts, Rectangle } from "../common/bezier-net.js";
import { CELL_SIZE, CellTree } from "./cell-tree.js";
import { Filler } from "./fill.js";
import type { MeshJob } from "./job.js";
import { INSIDE, Layout } from "./layout.js";
import type { MeshBuilder } from "./mesh-builder.js";
import type { Outline, Segment } from "./outline.js";
import type { PatchVertices } from "./patch-vertices.js";
import { NO_POINT } from "./points.js";
import { previousOf } from "./triangulation.js";
import { splitEncroached, untangle } from "./untangle.js";

/** The stretch of a layout is kept within this factor, either way. */
const MOST_STRETCH = 1e6;
/** Each costs a layout, and the last few would part only a few slivers. */
const MOST_GRADINGS = 5;

const bounded = (stretch: number): number => Math.min(Math.max(stretch || 1, 1 / MOST_STRETCH), MOST_STRETCH);

const emptyBounds = (): number[] => [Infinity, -Infinity, Infinity, -Infinity];

function widen(bounds: number[], u: number, v: number): void {
  if (u < bounds[0]) bounds[0] = u;
  if (u > bounds[1]) bounds[1] = u;
  if (v < bounds[2]) bounds[2] = v;
  if (v > bounds[3]) bounds[3] = v;
}

export class TrimmedFace {
  readonly outline: Outline;
  readonly #job: MeshJob;
  #layout: Layout | undefined;
  #cells: { bounds: Rectangle; cuts: Cuts } | undefined;
  /** The outline's version when the layout was made. */
  #laidOut = -1;
  /** A flat face gets more vertices, to part its slivers. */
  readonly #graded: boolean;
  #gradings = 0;
  #fitted: { version: number; segments: Segment[] } | undefined;

  constructor(job: MeshJob, outline: Outline, graded: boolean) {
    this.#job = job;
    this.outline = outline;
    this.#graded = graded;
  }

  get isSettled(): boolean {
    return this.#laidOut === this.outline.version;
  }

  /** Cuts and halves segments until they fit the surface. Other faces' edges change with them. */
  fit(): Segment[] {
    const { outline } = this;
    if (this.#fitted?.version === outline.version) return this.#fitted.segments;
    let segments = outline.segments();
    for (let round = 0; round < 32 && outline.refine(segments); round++) segments = outline.segments();
    this.#fitted = { version: outline.version, segments };
    return segments;
  }

  /** The box around the loops, unless the face may reach a seam or a pole, or lie outside them. */
  #boundsFor(segments: readonly Segment[], own: number[]): Rectangle {
    const { chart, inSpace } = this.outline;
    const { domain } = chart;
    if (segments.length === 0) return domain;
    if (!inSpace || !(chart.closed.includes(true) || chart.hasPoles)) return own;
    let area = 0;
    for (const { use, ends } of segments)
      area += (use.reversed ? -1 : 1) * (ends[0] - ends[2]) * (ends[1] + ends[3] - 2 * own[2]);
    const touches = own.some(
      (end, side) => end === domain[side] && (chart.closed[side >> 1] || chart.poles[side] !== NO_POINT),
    );
    return area > 0 && !touches ? own : domain;
  }

  #cellsOver(bounds: Rectangle): CellTree {
    const known = this.#cells;
    const covers = (side: number): boolean =>
      Math.abs((known?.bounds[side] ?? NaN) - bounds[side]) <= 0.02 * (bounds[side | 1] - bounds[side & 2]);
    if (known && [0, 1, 2, 3].every(covers)) return new CellTree(known.bounds, known.cuts);
    const { chart } = this.outline;
    // All the way round needs more than two vertices.
    const least = [0, 1].map((axis) =>
      chart.closed[axis] && bounds[2 * axis + 1] - bounds[2 * axis] > 0.9 * chart.period(axis) ? 2 : 0,
    );
    this.#cells = { bounds, cuts: this.#job.cuts(chart.net, bounds, least) };
    return new CellTree(bounds, this.#cells.cuts);
  }

  /**
   * How much more a step in v should count than one in u, over `bounds`: so that the cells over `own`
   * look square, or where the surface is flat, so that it looks as it does in space.
   */
  #stretchFor(bounds: Rectangle, own: Rectangle): number {
    const { chart } = this.outline;
    if (chart.affine) {
      const jet = chart.jetAt(own[0], own[2]);
      const alongU = (bounds[1] - bounds[0]) * Math.hypot(jet[3], jet[4], jet[5]);
      return bounded(((bounds[3] - bounds[2]) * Math.hypot(jet[6], jet[7], jet[8])) / alongU);
    }
    const widths = [own[1] - own[0], own[3] - own[2]];
    const lengths = [0, 0];
    for (const share of [0.2, 0.5, 0.8]) {
      const jet = chart.jetAt(own[0] + share * widths[0], own[2] + share * widths[1]);
      for (let axis = 0; axis < 2; axis++)
        lengths[axis] += widths[axis] * Math.hypot(jet[3 + 3 * axis], jet[4 + 3 * axis], jet[5 + 3 * axis]);
    }
    const { uvs, cells, count } = this.#cellsOver(own);
    const [alongU, alongV] = [0, 1].map((axis) => {
      let sum = 0;
      // Weighted by area, or the many small cells along one fold would decide for the whole face.
      for (let at = 0; at < count * CELL_SIZE; at += CELL_SIZE) {
        const share = (own: number): number => (uvs[2 * cells[at + 2] + own] - uvs[2 * cells[at] + own]) / widths[own];
        sum -= share(0) * share(1) * Math.log(share(axis));
      }
      const across = sum > 0.1 ? Math.exp(sum) : 0;
      return (
        (Math.max(across, lengths[axis] / Math.max(...lengths)) * (bounds[2 * axis + 1] - bounds[2 * axis])) /
        widths[axis]
      );
    });
    return bounded(alongV / alongU);
  }

  /** Lays the face out. With `splits`, it then splits the edges that are in each other's way, which unsettles it again. */
  layOut(splits: boolean): void {
    const segments = this.fit();
    this.#laidOut = this.outline.version;
    const own = emptyBounds();
    for (const { ends } of segments) {
      widen(own, ends[0], ends[1]);
      widen(own, ends[2], ends[3]);
    }
    const bounds = this.#boundsFor(segments, own);
    const spans = (box: Rectangle): boolean => box[0] < box[1] && box[2] < box[3];
    this.#layout = spans(bounds)
      ? new Layout(this.#job, this.outline, segments, bounds, this.#stretchFor(bounds, spans(own) ? own : bounds))
      : undefined;
    if (!this.#layout || !splits) return;
    untangle(this.#job, this.#layout);
    if (this.#graded && this.outline.chart.affine && this.isSettled && this.#gradings++ < MOST_GRADINGS)
      splitEncroached(this.#job, this.#layout);
  }

  /** The layout with its regions, or undefined for a face without area. */
  classified(): Layout | undefined {
    this.#layout?.classify();
    return this.#layout;
  }

  triangulate(builder: MeshBuilder): void {
    const layout = this.classified();
    if (!layout) return;
    const { chart } = this.outline;
    const { starts, regions } = layout.mesh;
    const inside = emptyBounds();
    for (let edge = 0; edge < starts.length; edge++)
      if (regions[(edge / 3) | 0] === INSIDE)
        widen(inside, layout.uvs[2 * starts[edge]], layout.uvs[2 * starts[edge] + 1]);
    if (inside[0] === Infinity) return;
    const filler = new Filler(this.#job, chart, layout);
    if (!chart.affine) {
      filler.seed(
        this.#cellsOver(inside.map((end, side) => (side % 2 ? Math.min : Math.max)(end, layout.bounds[side]))),
      );
      filler.refine();
    } else if (this.#graded) filler.removeSlivers();
    filler.update();

    const { patch } = filler;
    const corners: number[] = [];
    const creased = chart.creases.some(({ length }) => length > 0);
    for (let edge = 0; edge < starts.length; edge++) {
      if (regions[(edge / 3) | 0] === INSIDE)
        corners.push(
          creased && filler.isOnCrease(starts[edge]) ? this.#sidedVertex(patch, layout, edge) : starts[edge],
        );
    }
    builder.start(patch);
    builder.triangles(corners);
    this.#layout = this.#cells = this.#fitted = undefined;
  }

  /** A copy of a vertex on a crease, with the normal of the triangle that `edge` belongs to. */
  #sidedVertex(patch: PatchVertices, { mesh, uvs }: Layout, edge: number): number {
    const vertex = mesh.starts[edge];
    const second = mesh.endOf(edge);
    const third = mesh.starts[previousOf(edge)];
    const point = patch.pointOf(vertex);
    const copy = (uvs.push(uvs[2 * vertex], uvs[2 * vertex + 1]) >> 1) - 1;
    patch.update();
    patch.points[copy] = point;
    const { net, domain } = this.outline.chart;
    const within = domain.map((end, side) =>
      side % 2 ? Math.max(...[vertex, second, third].map((own) => uvs[2 * own + (side >> 1)])) : end,
    );
    this.#job.evaluate(net, uvs, copy, copy + 1, within, patch.values);
    return copy;
  }
}
