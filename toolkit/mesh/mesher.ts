// The one mesher, for whole surfaces, faces trimmed in (u, v), and faces whose edges are given in space.
//
// Edges come first. Once each has all its vertices, every surface and face is filled on its own.

import { Net } from "../../bindings/backend/net.js";
import type { Curve } from "../../bindings/spline/curve.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { bezierNetOf } from "../bezier/net.js";
import { Face } from "../face/face.js";
import { Chart } from "./chart.js";
import type { MeshEdge } from "./edge.js";
import { FaceLoops } from "./face-loops.js";
import type { ShellMesh } from "./half-edges.js";
import type { MeshJob } from "./job.js";
import { LooseEdges } from "./loose-edges.js";
import { pairBorders } from "./matching-borders.js";
import { MeshBuilder, type BuilderOptions } from "./mesh-builder.js";
import { subpatchesOf, type Subpatch } from "./subpatch.js";
import { PcurveEdge, SpaceEdge, type EdgeInSpace, type MeshCoedge } from "./trim-edges.js";
import { TrimmedFace } from "./trimmed-face.js";
import type { UvTriangulation } from "./uv-triangulation.js";

/** A face of a solid or a shell. Seen against the surface's normal, it lies to the left of its loops. */
export interface FaceInSpace {
  surface: Surface;
  /** None for the whole surface. */
  loops: readonly (readonly { edge: EdgeInSpace; reversed: boolean }[])[];
}

export type MeshPart = Net | Face | FaceInSpace;

export interface MesherOptions extends BuilderOptions {
  /** Edges in space that only one face uses are matched by their geometry too. */
  sews?: boolean;
  /** Told of a part that cannot be meshed, which is then left out. Without it, that is an error. */
  onBroken?: (part: number, error: RangeError) => void;
  /** Told now and then how many parts the work so far would have meshed. That stays short of them all. */
  onProgress?: (parts: number) => void;
}

/** Splitting one face's edges can tangle its neighbour's. After this many rounds, what is still tangled is led round. */
const UNTANGLING_ROUNDS = 10;

/** A face takes about this many steps: one in each of five phases, and one for each of its edges, which it shares. */
const STEPS_PER_FACE = 7.5;
const STEPS_PER_REPORT = 2048;

export class Mesher {
  readonly #job: MeshJob;
  readonly #options: MesherOptions;
  readonly #sheets: (readonly Subpatch[] | undefined)[] = [];
  readonly #faces: (TrimmedFace | undefined)[] = [];
  readonly #spaceTrims = new Map<EdgeInSpace, SpaceEdge>();
  readonly #parameterEdges: MeshEdge[] = [];
  /** For each part, what it may still spend. */
  readonly #allowances: number[] = [];
  readonly #count: number;
  #steps = 0;

  constructor(job: MeshJob, parts: readonly MeshPart[], options: MesherOptions) {
    this.#job = job;
    this.#options = options;
    this.#count = parts.length;
    parts.forEach((part, k) => {
      this.#sheets.push(undefined);
      this.#faces.push(undefined);
      this.#allowances.push(job.allowanceFor(part instanceof Net ? part : part.surface.shape.net));
      this.#attempt(k, () => void this.#takeIn(part, k));
    });
    job.checkCount(this.#allSheets());
    this.#sheets.forEach((sheets, k) => {
      if (sheets) this.#attempt(k, () => void sheets.forEach((sheet) => void sheet.subdivide()));
    });
    this.#divideSpaceEdges();
    this.#settleEdges();
  }

  #allSheets(): Subpatch[] {
    return this.#sheets.filter((sheets) => sheets !== undefined).flat();
  }

  #step(): void {
    if (++this.#steps % STEPS_PER_REPORT === 0)
      this.#options.onProgress?.(Math.min(Math.floor(this.#steps / STEPS_PER_FACE), this.#count - 1));
  }

  #attempt(part: number, work: () => void): void {
    this.#step();
    const job = this.#job;
    job.allowance = this.#allowances[part];
    try {
      work();
    } catch (error) {
      this.#leaveOut(part, error);
    }
    this.#allowances[part] = job.allowance;
    job.allowance = Infinity;
  }

  /** Throws the error again, unless it is the part's own fault and there is someone to tell. */
  #leaveOut(part: number, error: unknown): void {
    if (!(error instanceof RangeError) || !this.#options.onBroken || this.#job.isSpent) throw error;
    this.#sheets[part] = this.#faces[part] = undefined;
    this.#options.onBroken(part, error);
  }

  #eachFace(work: (face: TrimmedFace) => void): void {
    this.#faces.forEach((face, k) => {
      if (face) this.#attempt(k, () => void work(face));
    });
  }

  #takeIn(part: MeshPart, k: number): void {
    const job = this.#job;
    if (part instanceof Net || part.loops.length === 0) {
      this.#sheets[k] = subpatchesOf(job, bezierNetOf(part instanceof Net ? part : part.surface.shape.net));
      return;
    }
    const chart = new Chart(job, part.surface.shape.net);
    const loops: MeshCoedge[][] = [];
    if (part instanceof Face) for (const loop of part.loops) loops.push(this.#parameterLoop(chart, loop));
    else for (const loop of part.loops) loops.push(this.#spaceLoop(chart, loop));
    this.#faces[k] = new TrimmedFace(
      job,
      new FaceLoops(job, chart, loops, !(part instanceof Face)),
      part instanceof Face,
    );
  }

  #parameterLoop(chart: Chart, curves: readonly Curve[]): MeshCoedge[] {
    const uses: MeshCoedge[] = [];
    for (const curve of curves)
      uses.push({ edge: new PcurveEdge(this.#job, chart, curve.shape.net).edge, slot: 0, reversed: false });
    for (const { edge } of uses) this.#parameterEdges.push(edge);
    return uses;
  }

  #spaceLoop(chart: Chart, loop: FaceInSpace["loops"][number]): MeshCoedge[] {
    const uses: MeshCoedge[] = [];
    for (const { edge: given, reversed } of loop) {
      let trim = this.#spaceTrims.get(given);
      if (!trim) this.#spaceTrims.set(given, (trim = new SpaceEdge(this.#job, given, chart)));
      // Faces are taken in one at a time, so this one can only be the last.
      if (trim.charts[trim.charts.length - 1] !== chart) trim.charts.push(chart);
      trim.uses++;
      uses.push({ edge: trim.edge, slot: 2 * trim.charts.length - 2, reversed });
    }
    return uses;
  }

  #divideSpaceEdges(): void {
    const job = this.#job;
    const { points } = job;
    const vertices = new Map<readonly number[], number>();
    const pointOf = (position: readonly number[]): number => {
      let point = vertices.get(position);
      if (point === undefined) vertices.set(position, (point = points.add(position)));
      return point;
    };
    const errors = new Map<MeshEdge, unknown>();
    for (const [given, trim] of this.#spaceTrims) {
      this.#step();
      job.allowance = job.allowanceFor(given.curve.shape.net);
      try {
        trim.divide(job, pointOf(given.start), pointOf(given.end));
      } catch (error) {
        if (job.isSpent) throw error;
        errors.set(trim.edge, error);
        this.#spaceTrims.delete(given);
      }
    }
    job.allowance = Infinity;
    if (errors.size === 0) return;
    this.#faces.forEach((face, k) => {
      const broken = face?.boundary.loops.flat().find(({ edge }) => errors.has(edge));
      if (broken) this.#leaveOut(k, errors.get(broken.edge));
    });
  }

  /** Gives every edge its final stations. */
  #settleEdges(): void {
    const borders = pairBorders(
      this.#job,
      this.#allSheets().flatMap((sheet) => sheet.borders),
    );
    const unshared = this.#options.sews ? [...this.#spaceTrims.values()].filter(({ uses }) => uses === 1) : [];
    const loose = new LooseEdges(this.#job, [...borders, ...this.#parameterEdges, ...unshared.map(({ edge }) => edge)]);
    loose.sew();
    this.#eachFace(({ boundary: outline }) => void outline.prepare());
    this.#eachFace((face) => face.boundary.chart.affine || face.refineBoundary());
    for (
      let round = 0;
      this.#faces.some((face) => face && !face.isUpToDate) && round < 2 * UNTANGLING_ROUNDS;
      round++
    ) {
      loose.sew();
      this.#eachFace((face) => {
        if (!face.isUpToDate) face.triangulateBoundary(round < UNTANGLING_ROUNDS);
      });
      loose.sew();
    }
  }

  /** The layout of one part that is a trimmed face. */
  layoutOf(part: number): UvTriangulation | undefined {
    return this.#faces[part]?.classified();
  }

  /** The farthest that a vertex of a part's edges lies from its surface. */
  gapOf(part: number): number {
    return this.#faces[part]?.boundary.chart.widestGap ?? 0;
  }

  /** The mesh, and where each part's triangles start in its indices. */
  triangulate(): ShellMesh {
    const builder = new MeshBuilder(this.#job.points, this.#options, Math.ceil(2.3 * this.#job.spent));
    const starts = new Uint32Array(this.#sheets.length + 1);
    this.#sheets.forEach((sheets, k) => {
      builder.startSurface();
      this.#attempt(k, () => {
        if (sheets) for (const sheet of sheets) sheet.triangulate(builder);
        this.#faces[k]?.triangulate(builder);
      });
      starts[k + 1] = builder.indexCount;
    });
    return builder.finish(starts);
  }
}
