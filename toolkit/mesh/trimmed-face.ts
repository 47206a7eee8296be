// One trimmed face on its way to triangles.

import type { Cuts, Rectangle } from "../bezier/net.js";
import { CellTree, logCounts } from "./cell-tree.js";
import type { FaceLoops, Segment } from "./face-loops.js";
import type { MeshJob } from "./job.js";
import type { MeshBuilder } from "./mesh-builder.js";
import { NO_POINT } from "./points.js";
import { Refinement } from "./refinement.js";
import { splitEncroached, untangle } from "./resolve-conflicts.js";
import type { SurfaceVertices } from "./surface-vertices.js";
import { previousOf, tooTangled } from "./triangulation.js";
import { INSIDE, UvTriangulation } from "./uv-triangulation.js";

/** The stretch of a layout is kept within this factor, either way. */
const MOST_STRETCH = 1e6;
/** A layout whose stretch proves wrong by more than this factor is made again. */
const STRETCH_SLACK = 3;
/** Each costs a layout, and the last few would part only a few slivers. */
const MOST_GRADINGS = 5;
/**
 * n chords can cross n² times, and each crossing adds chords for the next layout. So the tangles of all layouts may be
 * this many, and this many more for each chord of the first.
 */
const FREE_TANGLES = 2 ** 14;
const TANGLES_PER_CHORD = 32;

const bounded = (stretch: number): number => Math.min(Math.max(stretch || 1, 1 / MOST_STRETCH), MOST_STRETCH);

const emptyBounds = (): number[] => [Infinity, -Infinity, Infinity, -Infinity];

function widen(bounds: number[], u: number, v: number): void {
  if (u < bounds[0]) bounds[0] = u;
  if (u > bounds[1]) bounds[1] = u;
  if (v < bounds[2]) bounds[2] = v;
  if (v > bounds[3]) bounds[3] = v;
}

const hasArea = (box: Rectangle): boolean => box[0] < box[1] && box[2] < box[3];

/** The box around the triangles that are inside. */
function boundsInside({ cdt: { starts, regions }, uvs, bounds }: UvTriangulation): Rectangle {
  const box = emptyBounds();
  for (let edge = 0; edge < starts.length; edge++)
    if (regions[(edge / 3) | 0] === INSIDE) widen(box, uvs[2 * starts[edge]], uvs[2 * starts[edge] + 1]);
  return [
    Math.max(box[0], bounds[0]),
    Math.min(box[1], bounds[1]),
    Math.max(box[2], bounds[2]),
    Math.min(box[3], bounds[3]),
  ];
}

interface Cells {
  bounds: Rectangle;
  cuts: Cuts;
}

export class TrimmedFace {
  readonly boundary: FaceLoops;
  readonly #job: MeshJob;
  #layout: UvTriangulation | undefined;
  /** Those that the layout was made of. */
  #segments: readonly Segment[] = [];
  #cells: Cells | undefined;
  /** The outline's version when the layout was made. */
  #laidOut = -1;
  /** A flat face gets more vertices, to part its slivers. */
  readonly #graded: boolean;
  #gradings = 0;
  #tanglesLeft: number | undefined;
  #fitted: { version: number; segments: Segment[] } | undefined;

  constructor(job: MeshJob, outline: FaceLoops, graded: boolean) {
    this.#job = job;
    this.boundary = outline;
    this.#graded = graded;
  }

  get isUpToDate(): boolean {
    return this.#laidOut === this.boundary.version;
  }

  /** Its edges miss its surface by a quarter of the model's size. To follow that surface would take minutes, and mend nothing. */
  get #isOffSurface(): boolean {
    return this.boundary.chart.widestGap > this.#job.tolerances.size / 4;
  }

  /** Cuts and halves segments until they fit the surface. Other faces' edges change with them. */
  refineBoundary(): Segment[] {
    const { boundary: outline } = this;
    if (this.#fitted?.version === outline.version) return this.#fitted.segments;
    let segments = outline.segments();
    for (let round = 0; round < 32 && !this.#isOffSurface && outline.refine(segments); round++)
      segments = outline.segments();
    this.#fitted = { version: outline.version, segments };
    return segments;
  }

  /** The box around the loops, unless the face may reach a seam or a pole, or lie outside them. */
  #boundsFor(segments: readonly Segment[], own: number[]): Rectangle {
    const { chart, inSpace } = this.boundary;
    const { domain, closed, poles } = chart;
    if (segments.length === 0) return domain;
    if (!inSpace || !(closed[0] || closed[1] || chart.hasPoles)) return own;
    for (let side = 0; side < 4; side++)
      if (own[side] === domain[side] && (closed[side >> 1] || poles[side] !== NO_POINT)) return domain;
    let area = 0;
    for (const { coedge: use, ends } of segments)
      area += (use.reversed ? -1 : 1) * (ends[0] - ends[2]) * (ends[1] + ends[3] - 2 * own[2]);
    return area > 0 ? own : domain;
  }

  /** The last ones will do if their rectangle is about the same. */
  #cellsOver(bounds: Rectangle): Cells {
    const { chart } = this.boundary;
    let known = this.#cells;
    const least = [0, 0];
    for (let side = 0; side < 4; side++) {
      const width = bounds[side | 1] - bounds[side & 2];
      if (known && Math.abs(known.bounds[side] - bounds[side]) > 0.02 * width) known = undefined;
      // All the way round needs more than two vertices.
      if (chart.closed[side >> 1] && width > 0.9 * chart.period(side >> 1)) least[side >> 1] = 2;
    }
    return (this.#cells = known ?? { bounds, cuts: this.#job.cuts(chart.net, bounds, least) });
  }

  /**
   * How much more a step in v should count than one in u, over `bounds`: so that the cells over `own`
   * look square, or where the surface is flat, so that it looks as it does in space.
   */
  #stretchFor(bounds: Rectangle, own: Rectangle): number {
    const { chart } = this.boundary;
    const width = own[1] - own[0];
    const height = own[3] - own[2];
    let alongU = 0;
    let alongV = 0;
    for (let k = chart.affine ? 2 : 0; k < 3; k++) {
      chart.jetAt(own[0] + (0.2 + 0.3 * k) * width, own[2] + (0.2 + 0.3 * k) * height);
      alongU += width * chart.speed(0);
      alongV += height * chart.speed(1);
    }
    if (!chart.affine && !this.#isOffSurface) {
      const cells = this.#cellsOver(own);
      const logs = logCounts(cells.bounds, cells.cuts);
      const longer = Math.max(alongU, alongV);
      alongU = logs[0] > 0.1 ? Math.exp(logs[0]) : alongU / longer;
      alongV = logs[1] > 0.1 ? Math.exp(logs[1]) : alongV / longer;
    }
    return bounded((alongV * ((bounds[3] - bounds[2]) / height)) / (alongU * ((bounds[1] - bounds[0]) / width)));
  }

  /** Lays the face out. With `splits`, it then splits the edges that are in each other's way, which unsettles it again. */
  triangulateBoundary(splits: boolean): void {
    const segments = (this.#segments = this.refineBoundary());
    this.#laidOut = this.boundary.version;
    const own = emptyBounds();
    for (const { ends } of segments) {
      widen(own, ends[0], ends[1]);
      widen(own, ends[2], ends[3]);
    }
    const bounds = this.#boundsFor(segments, own);
    this.#layout = hasArea(bounds)
      ? new UvTriangulation(
          this.#job,
          this.boundary,
          segments,
          bounds,
          this.#stretchFor(bounds, hasArea(own) ? own : bounds),
        )
      : undefined;
    if (!this.#layout || !splits || this.#isOffSurface) return;
    this.#tanglesLeft ??= FREE_TANGLES + TANGLES_PER_CHORD * segments.length;
    if ((this.#tanglesLeft -= this.#layout.tangles.length) < 0) throw tooTangled();
    untangle(this.#job, this.#layout);
    if (this.#graded && this.boundary.chart.affine && this.isUpToDate && this.#gradings++ < MOST_GRADINGS)
      splitEncroached(this.#job, this.#layout);
  }

  /** The layout with its regions, or undefined for a face without area. */
  classified(): UvTriangulation | undefined {
    this.#layout?.classify();
    return this.#layout;
  }

  /**
   * The first stretch is judged over the loops. A face that runs on to a pole or round a seam may be far larger than they,
   * and under the wrong stretch its triangles are needles that no splitting brings within the tolerance.
   */
  #restretched(layout: UvTriangulation): UvTriangulation {
    const { bounds, cdt: mesh } = layout;
    if (bounds !== this.boundary.chart.domain || this.boundary.chart.affine) return layout;
    const inside = boundsInside(layout);
    const stretch = hasArea(inside) ? this.#stretchFor(bounds, inside) : mesh.stretch;
    if (Math.max(stretch / mesh.stretch, mesh.stretch / stretch) <= STRETCH_SLACK) return layout;
    const again = new UvTriangulation(this.#job, this.boundary, this.#segments, bounds, stretch);
    again.classify();
    return again;
  }

  triangulate(builder: MeshBuilder): void {
    const first = this.classified();
    if (!first?.cdt.regions.includes(INSIDE)) return;
    const layout = this.#restretched(first);
    const { chart } = this.boundary;
    const { starts, regions } = layout.cdt;
    const filler = new Refinement(this.#job, chart, layout);
    if (!chart.affine && !this.#isOffSurface) {
      const { bounds, cuts } = this.#cellsOver(boundsInside(layout));
      filler.fill(new CellTree(bounds, cuts));
    } else if (chart.affine && this.#graded) filler.removeSlivers();
    filler.update();

    const { patch } = filler;
    const corners: number[] = [];
    for (let triangle = 0; triangle < regions.length; triangle++) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3 && regions[triangle] === INSIDE; edge++)
        corners.push(filler.isOnCrease(starts[edge]) ? this.#sidedVertex(patch, layout, edge) : starts[edge]);
    }
    builder.start(patch);
    builder.triangles(corners);
    this.#layout = this.#cells = this.#fitted = undefined;
    this.#segments = [];
  }

  /** A copy of a vertex on a crease, with the normal of the triangle that `edge` belongs to. */
  #sidedVertex(patch: SurfaceVertices, { cdt: mesh, uvs }: UvTriangulation, edge: number): number {
    const vertex = mesh.starts[edge];
    const second = mesh.endOf(edge);
    const third = mesh.starts[previousOf(edge)];
    const point = patch.pointOf(vertex);
    const copy = (uvs.push(uvs[2 * vertex], uvs[2 * vertex + 1]) >> 1) - 1;
    patch.update();
    patch.points[copy] = point;
    const { net, domain } = this.boundary.chart;
    const within = domain.map((end, side) =>
      side % 2 ? Math.max(...[vertex, second, third].map((own) => uvs[2 * own + (side >> 1)])) : end,
    );
    this.#job.evaluate(net, uvs, copy, copy + 1, within, patch.values);
    return copy;
  }
}
