// Meshes one trimmed face in three steps. Its boundary is refined until it follows the surface. The boundary is then
// triangulated in (u, v), again whenever this face or a neighbour splits an edge. Last, the inside is refined.
//
// The "stretch" is how much longer a step in v counts than one in u, in the metric of the Delaunay triangulation.

import type { Cuts, Rectangle } from "../bezier/net.js";
import { clampTo } from "../math/interval.js";
import { CellTree, logCounts } from "./cell-tree.js";
import type { FaceLoops, Segment } from "./face-loops.js";
import type { MeshJob } from "./job.js";
import type { MeshBuilder } from "./mesh-builder.js";
import { NO_POINT } from "./points.js";
import { Refinement } from "./refinement.js";
import { splitEncroached, resolveConflicts } from "./resolve-conflicts.js";
import type { SurfaceVertices } from "./surface-vertices.js";
import { previousOf, tooTangled } from "./triangulation.js";
import { INSIDE, UvTriangulation } from "./uv-triangulation.js";

/** The stretch is kept between this and its reciprocal. */
const MOST_STRETCH = 1e6;
/** A triangulation whose stretch proves wrong by more than this factor is made again. */
const STRETCH_SLACK = 3;
/** Rounds of splitting encroached chords. Each costs a triangulation, and more would remove only a few slivers. */
const MOST_GRADINGS = 5;
/**
 * n chords can cross n² times, and each crossing adds chords to the next triangulation. So all triangulations together
 * may have this many conflicts, and this many more for each chord of the first.
 */
const FREE_CONFLICTS = 2 ** 14;
const CONFLICTS_PER_CHORD = 32;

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
  return box.map((end, side) => (side % 2 ? Math.min(end, bounds[side]) : Math.max(end, bounds[side])));
}

interface Cells {
  bounds: Rectangle;
  cuts: Cuts;
}

export class TrimmedFace {
  readonly boundary: FaceLoops;
  readonly #job: MeshJob;
  #uv: UvTriangulation | undefined;
  /** The segments that `#uv` was made of. */
  #segments: readonly Segment[] = [];
  #cells: Cells | undefined;
  /** The boundary's version when `#uv` was made. */
  #triangulatedVersion = -1;
  /** If the face is flat, it gets extra vertices to remove its slivers. */
  readonly #graded: boolean;
  #gradings = 0;
  #conflictsLeft: number | undefined;
  #refined: { version: number; segments: Segment[] } | undefined;

  constructor(job: MeshJob, boundary: FaceLoops, graded: boolean) {
    this.#job = job;
    this.boundary = boundary;
    this.#graded = graded;
  }

  get isUpToDate(): boolean {
    return this.#triangulatedVersion === this.boundary.version;
  }

  /** Its edges miss its surface by a quarter of the model's size. Refining would take minutes, and fix nothing. */
  get #isOffSurface(): boolean {
    return this.boundary.chart.widestGap > this.#job.tolerances.size / 4;
  }

  /** Splits the segments until they follow the surface. That changes the boundaries of the neighbouring faces too. */
  refineBoundary(): Segment[] {
    const { boundary } = this;
    if (this.#refined?.version === boundary.version) return this.#refined.segments;
    let segments = boundary.segments();
    for (let round = 0; round < 32 && !this.#isOffSurface && boundary.refine(segments); round++)
      segments = boundary.segments();
    this.#refined = { version: boundary.version, segments };
    return segments;
  }

  /** The loops' bounds; or the whole domain, if the face may reach a seam or a pole, or lie outside the loops. */
  #boundsFor(segments: readonly Segment[], trimBounds: number[]): Rectangle {
    const { chart, inSpace } = this.boundary;
    const { domain, closed, poles } = chart;
    if (segments.length === 0) return domain;
    if (!inSpace || !(closed[0] || closed[1] || chart.hasPoles)) return trimBounds;
    for (let side = 0; side < 4; side++)
      if (trimBounds[side] === domain[side] && (closed[side >> 1] || poles[side] !== NO_POINT)) return domain;
    let area = 0;
    for (const { coedge, ends } of segments)
      area += (coedge.reversed ? -1 : 1) * (ends[0] - ends[2]) * (ends[1] + ends[3] - 2 * trimBounds[2]);
    return area > 0 ? trimBounds : domain;
  }

  /** Subdivides the surface over a rectangle. The last result is used again if its rectangle is about the same. */
  #cellsOver(bounds: Rectangle): Cells {
    const { chart } = this.boundary;
    let known = this.#cells;
    const least = [0, 0];
    for (let side = 0; side < 4; side++) {
      const width = bounds[side | 1] - bounds[side & 2];
      if (known && Math.abs(known.bounds[side] - bounds[side]) > 0.02 * width) known = undefined;
      // A full period needs more than two vertices.
      if (chart.closed[side >> 1] && width > 0.9 * chart.period(side >> 1)) least[side >> 1] = 2;
    }
    return (this.#cells = known ?? { bounds, cuts: this.#job.cuts(chart.net, bounds, least) });
  }

  /**
   * The stretch for a triangulation of `bounds`. It makes the cells over `measured` square, or where the surface is
   * flat, makes lengths proportional to those in space.
   */
  #stretchFor(bounds: Rectangle, measured: Rectangle): number {
    const { chart } = this.boundary;
    const width = measured[1] - measured[0];
    const height = measured[3] - measured[2];
    let alongU = 0;
    let alongV = 0;
    for (let k = chart.affine ? 2 : 0; k < 3; k++) {
      chart.tangentsAt(measured[0] + (0.2 + 0.3 * k) * width, measured[2] + (0.2 + 0.3 * k) * height);
      alongU += width * chart.speed(0);
      alongV += height * chart.speed(1);
    }
    if (!chart.affine && !this.#isOffSurface) {
      const cells = this.#cellsOver(measured);
      const logs = logCounts(cells.bounds, cells.cuts);
      const longer = Math.max(alongU, alongV);
      alongU = logs[0] > 0.1 ? Math.exp(logs[0]) : alongU / longer;
      alongV = logs[1] > 0.1 ? Math.exp(logs[1]) : alongV / longer;
    }
    const stretch = (alongV * ((bounds[3] - bounds[2]) / height)) / (alongU * ((bounds[1] - bounds[0]) / width));
    return clampTo(stretch || 1, 1 / MOST_STRETCH, MOST_STRETCH);
  }

  /** Triangulates the boundary. With `splitsEdges`, it splits edges in conflict, and is then out of date again. */
  triangulateBoundary(splitsEdges: boolean): void {
    const segments = (this.#segments = this.refineBoundary());
    this.#triangulatedVersion = this.boundary.version;
    const trimBounds = emptyBounds();
    for (const { ends } of segments) {
      widen(trimBounds, ends[0], ends[1]);
      widen(trimBounds, ends[2], ends[3]);
    }
    const bounds = this.#boundsFor(segments, trimBounds);
    this.#uv = undefined;
    if (!hasArea(bounds)) return;
    const stretch = this.#stretchFor(bounds, hasArea(trimBounds) ? trimBounds : bounds);
    this.#uv = new UvTriangulation(this.#job, this.boundary, segments, bounds, stretch);
    if (!splitsEdges || this.#isOffSurface) return;
    this.#conflictsLeft ??= FREE_CONFLICTS + CONFLICTS_PER_CHORD * segments.length;
    if ((this.#conflictsLeft -= this.#uv.conflicts.length) < 0) throw tooTangled();
    resolveConflicts(this.#job, this.#uv);
    if (this.#graded && this.boundary.chart.affine && this.isUpToDate && this.#gradings++ < MOST_GRADINGS)
      splitEncroached(this.#job, this.#uv);
  }

  /**
   * The first stretch is measured over the loops' bounds. A face that reaches a pole or goes round a seam may be far
   * larger than those, and under the wrong stretch its triangles are needles that no splitting brings within the
   * tolerance.
   */
  #restretched(uv: UvTriangulation): UvTriangulation {
    const { bounds, cdt } = uv;
    if (bounds !== this.boundary.chart.domain || this.boundary.chart.affine) return uv;
    const inside = boundsInside(uv);
    const stretch = hasArea(inside) ? this.#stretchFor(bounds, inside) : cdt.stretch;
    if (Math.max(stretch / cdt.stretch, cdt.stretch / stretch) <= STRETCH_SLACK) return uv;
    const again = new UvTriangulation(this.#job, this.boundary, this.#segments, bounds, stretch);
    again.classify();
    return again;
  }

  triangulate(builder: MeshBuilder): void {
    this.#uv?.classify();
    if (!this.#uv?.cdt.regions.includes(INSIDE)) return;
    const uv = this.#restretched(this.#uv);
    const { chart } = this.boundary;
    const { starts, regions } = uv.cdt;
    const refinement = new Refinement(this.#job, chart, uv);
    if (!chart.affine && !this.#isOffSurface) {
      const { bounds, cuts } = this.#cellsOver(boundsInside(uv));
      refinement.refine(new CellTree(bounds, cuts));
    } else if (chart.affine && this.#graded) refinement.removeSlivers();
    refinement.update();

    const { vertices } = refinement;
    const corners: number[] = [];
    for (let triangle = 0; triangle < regions.length; triangle++) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3 && regions[triangle] === INSIDE; edge++)
        corners.push(refinement.isOnCrease(starts[edge]) ? this.#creaseVertexCopy(vertices, uv, edge) : starts[edge]);
    }
    builder.start(vertices);
    builder.triangles(corners);
    this.#uv = this.#cells = this.#refined = undefined;
    this.#segments = [];
  }

  /** A copy of a vertex on a crease, with the normal of the triangle that `edge` belongs to. */
  #creaseVertexCopy(vertices: SurfaceVertices, { cdt, uvs }: UvTriangulation, edge: number): number {
    const vertex = cdt.starts[edge];
    const second = cdt.endOf(edge);
    const third = cdt.starts[previousOf(edge)];
    const point = vertices.pointOf(vertex);
    const copy = (uvs.push(uvs[2 * vertex], uvs[2 * vertex + 1]) >> 1) - 1;
    vertices.update();
    vertices.points[copy] = point;
    const { net, domain } = this.boundary.chart;
    const within = domain.map((end, side) =>
      side % 2 ? Math.max(...[vertex, second, third].map((corner) => uvs[2 * corner + (side >> 1)])) : end,
    );
    this.#job.evaluate(net, uvs, copy, copy + 1, within, vertices.values);
    return copy;
  }
}
