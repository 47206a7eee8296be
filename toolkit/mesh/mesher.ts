// The one mesher, for whole surfaces, faces trimmed in (u, v), and the faces of a body.
//
// Edges come first. Once each has all its vertices, every surface and face is triangulated on its own.

import { Net } from "../../bindings/backend/net.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { bezierNetOf } from "../bezier/net.js";
import { hasEdges, splineOf, type BrepFace, type IndexedBrep } from "../brep/model.js";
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
import { PcurveEdge, SpaceEdge, type MeshCoedge } from "./trim-edges.js";
import { TrimmedFace } from "./trimmed-face.js";

export type MeshPart = Net | Face | BrepFace;

export function surfaceOf(part: MeshPart): Net {
  return part instanceof Net ? part : (part instanceof Face ? part.surface : splineOf(part)).shape.net;
}

/** The edges and vertices of a body that have been met, by their numbers. */
interface Met {
  edges: Map<number, SpaceEdge>;
  points: Map<number, number>;
}

interface MesherOptions extends BuilderOptions {
  /** The free edges of a body are sewn too, where they lie along each other. */
  sews?: boolean;
  /** Told of a part that cannot be meshed, which is then left out. Without it, that is an error. */
  onBroken?: (part: number, error: RangeError) => void;
  /** Told now and then how many parts the work so far would have meshed. That stays short of them all. */
  onProgress?: (parts: number) => void;
}

/**
 * Splitting one face's edges can make chords cross in its neighbour. After this many rounds, a chord that still crosses
 * another takes a detour, and is not split again.
 */
const SPLITTING_ROUNDS = 10;

/** For reporting progress. A face takes one step in each of five phases, and half a step for each of about five edges. */
const STEPS_PER_FACE = 7.5;
const STEPS_PER_REPORT = 2048;

export class Mesher {
  readonly #job: MeshJob;
  readonly #options: MesherOptions;
  readonly #subpatches: (readonly Subpatch[] | undefined)[] = [];
  readonly #faces: (TrimmedFace | undefined)[] = [];
  readonly #bodies = new Map<IndexedBrep, Met>();
  #spaceEdges: SpaceEdge[] = [];
  readonly #pcurveEdges: MeshEdge[] = [];
  /** For each part, what it may still spend. */
  readonly #allowances: number[] = [];
  readonly #count: number;
  #steps = 0;

  constructor(job: MeshJob, parts: readonly MeshPart[], options: MesherOptions) {
    this.#job = job;
    this.#options = options;
    this.#count = parts.length;
    parts.forEach((part, k) => {
      this.#subpatches.push(undefined);
      this.#faces.push(undefined);
      this.#allowances.push(job.allowanceFor(surfaceOf(part)));
      this.#attempt(k, () => void this.#addPart(part, k));
    });
    job.checkCount(this.#allSubpatches());
    this.#subpatches.forEach((subpatches, k) => {
      if (subpatches) this.#attempt(k, () => void subpatches.forEach((subpatch) => void subpatch.subdivide()));
    });
    this.#divideSpaceEdges();
    this.#finishEdges();
  }

  #allSubpatches(): Subpatch[] {
    return this.#subpatches.filter((subpatches) => subpatches !== undefined).flat();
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

  /** Throws the error again, unless it is the fault of this part alone and there is an `onBroken` to tell. */
  #leaveOut(part: number, error: unknown): void {
    if (!(error instanceof RangeError) || !this.#options.onBroken || this.#job.isSpent) throw error;
    this.#subpatches[part] = this.#faces[part] = undefined;
    this.#options.onBroken(part, error);
  }

  #eachFace(work: (face: TrimmedFace) => void): void {
    this.#faces.forEach((face, k) => {
      if (face) this.#attempt(k, () => void work(face));
    });
  }

  #addPart(given: MeshPart, k: number): void {
    const job = this.#job;
    // A face of a body that has no edges is its whole spline, or has the loops in (u, v) that its file gives.
    const part =
      given instanceof Net || given instanceof Face || hasEdges(given)
        ? given
        : (given.brep.faces.trimmed[given.face] ?? surfaceOf(given));
    if (part instanceof Net || (part instanceof Face && part.loops.length === 0)) {
      this.#subpatches[k] = subpatchesOf(job, bezierNetOf(surfaceOf(part)));
      return;
    }
    const chart = new Chart(job, surfaceOf(part));
    const loops: MeshCoedge[][] = [];
    if (part instanceof Face) for (const loop of part.loops) loops.push(this.#pcurveLoop(chart, loop));
    else {
      const { loopStarts } = part.brep.faces;
      for (let loop = loopStarts[part.face]; loop < loopStarts[part.face + 1]; loop++)
        loops.push(this.#spaceLoop(chart, part.brep, loop));
    }
    const isInSpace = !(part instanceof Face);
    this.#faces[k] = new TrimmedFace(job, new FaceLoops(job, chart, loops, isInSpace), !isInSpace);
  }

  #pcurveLoop(chart: Chart, curves: readonly Curve[]): MeshCoedge[] {
    const coedges: MeshCoedge[] = [];
    for (const curve of curves)
      coedges.push({ edge: new PcurveEdge(this.#job, chart, curve.shape.net).edge, slot: 0, reversed: false });
    for (const { edge } of coedges) this.#pcurveEdges.push(edge);
    return coedges;
  }

  #pointAt(brep: IndexedBrep, { points }: Met, vertex: number): number {
    let point = points.get(vertex);
    if (point === undefined) points.set(vertex, (point = this.#job.points.add(brep.vertices, 3 * vertex)));
    return point;
  }

  #spaceLoop(chart: Chart, brep: IndexedBrep, loop: number): MeshCoedge[] {
    const { edges, coedges, loops } = brep;
    let met = this.#bodies.get(brep);
    if (!met) this.#bodies.set(brep, (met = { edges: new Map(), points: new Map() }));
    const meshCoedges: MeshCoedge[] = [];
    for (let coedge = loops.coedgeStarts[loop]; coedge < loops.coedgeStarts[loop + 1]; coedge++) {
      const number = coedges.edges[coedge];
      let shared = met.edges.get(number);
      if (!shared) {
        const start = this.#pointAt(brep, met, edges.vertices[2 * number]);
        const end = this.#pointAt(brep, met, edges.vertices[2 * number + 1]);
        met.edges.set(number, (shared = new SpaceEdge(this.#job, edges.splines[number].shape.net, start, end, chart)));
        this.#spaceEdges.push(shared);
      }
      // Faces are added one at a time, so if this one has used the edge before, it is the last that has.
      const { charts, edge } = shared;
      if (charts[charts.length - 1] !== chart) charts.push(chart);
      shared.coedges++;
      meshCoedges.push({ edge, slot: 2 * charts.length - 2, reversed: coedges.reversed[coedge] === 1 });
    }
    return meshCoedges;
  }

  /** An edge that cannot be divided breaks each face that uses it. */
  #divideSpaceEdges(): void {
    const job = this.#job;
    const errors = new Map<MeshEdge, unknown>();
    for (const shared of this.#spaceEdges) {
      this.#step();
      job.allowance = job.allowanceFor(shared.curve);
      try {
        shared.divide(job);
      } catch (error) {
        if (job.isSpent) throw error;
        errors.set(shared.edge, error);
      }
    }
    job.allowance = Infinity;
    if (errors.size === 0) return;
    this.#spaceEdges = this.#spaceEdges.filter(({ edge }) => !errors.has(edge));
    this.#faces.forEach((face, k) => {
      const broken = face?.boundary.loops.flat().find(({ edge }) => errors.has(edge));
      if (broken) this.#leaveOut(k, errors.get(broken.edge));
    });
  }

  /** Gives every edge its final vertices. */
  #finishEdges(): void {
    const borders = pairBorders(
      this.#job,
      this.#allSubpatches().flatMap((subpatch) => subpatch.borders),
    );
    const free = this.#options.sews ? this.#spaceEdges.filter(({ coedges }) => coedges === 1) : [];
    const loose = new LooseEdges(this.#job, [...borders, ...this.#pcurveEdges, ...free.map(({ edge }) => edge)]);
    loose.sew();
    this.#eachFace(({ boundary }) => void boundary.prepare());
    this.#eachFace((face) => face.boundary.chart.affine || face.refineBoundary());
    for (let round = 0; this.#faces.some((face) => face && !face.isUpToDate) && round < 2 * SPLITTING_ROUNDS; round++) {
      loose.sew();
      this.#eachFace((face) => {
        if (!face.isUpToDate) face.triangulateBoundary(round < SPLITTING_ROUNDS);
      });
      loose.sew();
    }
  }

  /** The farthest that a vertex of a part's edges lies from its surface. */
  gapOf(part: number): number {
    return this.#faces[part]?.boundary.chart.widestGap ?? 0;
  }

  /** The mesh, and where each part's triangles start in its indices. */
  triangulate(): ShellMesh {
    const builder = new MeshBuilder(this.#job.points, this.#options, Math.ceil(2.3 * this.#job.spent));
    const starts = new Uint32Array(this.#subpatches.length + 1);
    this.#subpatches.forEach((subpatches, k) => {
      builder.startSurface();
      this.#attempt(k, () => {
        if (subpatches) for (const subpatch of subpatches) subpatch.triangulate(builder);
        this.#faces[k]?.triangulate(builder);
      });
      starts[k + 1] = builder.indexCount;
    });
    return builder.finish(starts);
  }
}
