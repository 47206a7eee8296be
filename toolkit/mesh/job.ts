// The state of one run of the mesher: its tolerances, its points, its budget of work, and its calls to the kernel.

import type { BackendChoice } from "../../bindings/backend/dispatch.js";
import type { Net } from "../../bindings/backend/net.js";
import { normalOnSpan } from "../../bindings/backend/ts/normal.js";
import { judgeRectangles, subdivide } from "../backend/ts/subdivide.js";
import { evaluateVertices } from "../backend/ts/surface-vertices.js";
import { judgeOnKernel, subdivideOnKernel, verticesOnKernel } from "../backend/wasm/cells.js";
import { onMesherKernel } from "../backend/wasm/kernel.js";
import { VERTEX, type BezierNet, type CellCriteria, type Cuts, type Rectangle } from "../bezier/net.js";
import { length3 } from "../math/vector.js";
import { justBefore } from "../spline/knot-vector.js";
import { controlBoxOf } from "../spline/model-frame.js";
import { tooFine } from "../spline/tolerance.js";
import { Points } from "./points.js";

/** Counts the cells of untrimmed surfaces and the vertices of trimmed faces. Each makes about two triangles. */
const MAX_CELLS = 8_388_608;

/**
 * One damaged control point or radius can make a curve or surface far larger than its model. Meshing it would take all
 * of `MAX_CELLS`, and minutes. So one that is this many times larger gets a limited `allowance`. A valid one of that
 * size is trimmed to a small part, which needs little.
 */
const OVERSIZED = 64;
const FREE_CELLS = 2 ** 15;
const CELLS_PER_STEP = 32;

/** A damaged point may inflate the model's size too, so a net is also oversized at this many times its `spreadOf`. */
const OUTLYING = 1e4;
/** A net of no more points than this is too small for one of them to count as an outlier. */
const FEW_POINTS = 9;

/** Multiples of the golden ratio fall evenly over a net, and do not keep to one of its rows or columns. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

const lengths = /* @__PURE__ */ new Float64Array(5);

/** The median distance between five pairs of control points, which one far point does not change. */
function spreadOf({ points, size, dimension }: Net): number {
  for (let k = 0; k < lengths.length; k++) {
    const a = dimension * Math.floor((((2 * k + 1) * GOLDEN) % 1) * size);
    const b = dimension * Math.floor((((2 * k + 2) * GOLDEN) % 1) * size);
    lengths[k] = length3(points[a] - points[b], points[a + 1] - points[b + 1], points[a + 2] - points[b + 2]);
  }
  return lengths.sort()[2];
}

const oversized = (): RangeError =>
  new RangeError("its geometry reaches too far beyond the rest of the model to be meshed at this tolerance");

/** u and v of each vertex in turn. */
type Uvs = ArrayLike<number>;

export interface MeshTolerances extends CellCriteria {
  /** As the user gave it. `chordalTolerance` is what remains after allowing for rounding and sewing. */
  tolerance: number;
  /** Edges that are this close are the same edge. */
  sewingTolerance: number;
  /** The size of the whole model. */
  size: number;
}

export class MeshJob {
  readonly tolerances: MeshTolerances;
  readonly points: Points;
  readonly #backend: BackendChoice | undefined;
  #cells = 0;
  /** The job as a whole has passed `MAX_CELLS`, so the error must not be blamed on one face. */
  isSpent = false;
  /** How many more cells the current face or edge may spend. */
  allowance = Infinity;

  constructor(tolerances: MeshTolerances, backend: BackendChoice | undefined) {
    this.tolerances = tolerances;
    this.points = new Points(tolerances.sewingTolerance);
    this.#backend = backend;
  }

  refusal(): RangeError {
    this.isSpent = true;
    const { tolerance, angle } = this.tolerances;
    if (angle === Infinity) return tooFine(tolerance, "cells", MAX_CELLS);
    return new RangeError(
      `tolerance and angle must be large enough that the result has at most ${MAX_CELLS} cells, but got ${tolerance.toPrecision(3)} and ${angle.toPrecision(3)} radians`,
    );
  }

  get spent(): number {
    return this.#cells;
  }

  /** The `allowance` that a face on this surface, or an edge on this curve, starts with. */
  allowanceFor(net: Net): number {
    const { size, chordalTolerance, angle } = this.tolerances;
    const most = Math.min(OVERSIZED * size, (net.size > FEW_POINTS && OUTLYING * spreadOf(net)) || Infinity);
    if (!(net.magnitude > most / 4 && controlBoxOf([net]).diagonal > most)) return Infinity;
    const cells = FREE_CELLS + CELLS_PER_STEP * (net.size + size / chordalTolerance + (Math.PI / angle) ** 2);
    // A square of n cells has √n along a side, so an edge's allowance grows with the root.
    return Math.ceil(net.axes.length === 1 ? 16 * Math.sqrt(cells) : cells);
  }

  /** Counts toward `MAX_CELLS` and the allowance. */
  spend(cells: number): void {
    if ((this.allowance -= cells) < 0) throw oversized();
    if ((this.#cells += cells) > MAX_CELLS) throw this.refusal();
  }

  #cut(net: BezierNet, bounds: Rectangle, criteria: CellCriteria, least: readonly number[], most: number): Cuts {
    let cuts = onMesherKernel(this.#backend, (kernel) => subdivideOnKernel(kernel, net, bounds, criteria, least, most));
    if (cuts === undefined) cuts = subdivide(net, bounds, criteria, least, most) ?? null;
    if (!cuts) throw most === this.allowance ? oversized() : this.refusal();
    return cuts;
  }

  /** Cuts a rectangle into cells, with each axis halved at least `least` times. */
  cuts(net: BezierNet, bounds: Rectangle, least: readonly number[]): Cuts {
    const cuts = this.#cut(net, bounds, this.tolerances, least, Math.min(MAX_CELLS - this.#cells, this.allowance));
    // A face is subdivided again whenever its loops have moved, so cells that are thrown away count too.
    this.allowance -= cuts.length / 4;
    return cuts;
  }

  /** Throws before the work if it would pass `MAX_CELLS`. The count is extrapolated from two coarse subdivisions. */
  checkCount(subpatches: readonly { net: BezierNet; bounds: Rectangle }[]): void {
    const { chordalTolerance, angle, smallest, size } = this.tolerances;
    if (chordalTolerance > 2e-5 * size && angle > 0.02) return;
    const [coarser, coarse] = [64, 16].map((factor) => {
      const relaxed = chordalTolerance * factor * factor;
      const criteria = { chordalTolerance: relaxed, angle: angle * factor, smallest: smallest * factor };
      let cells = 0;
      for (const { net, bounds } of subpatches)
        cells += this.#cut(net, bounds, criteria, [0, 0], MAX_CELLS / 16).length / 4;
      return cells;
    });
    if (coarse * Math.min(coarse / coarser, 16) ** 2 > 1.5 * MAX_CELLS) throw this.refusal();
  }

  /** For each rectangle of four numbers, `LEAF_CELL` if the surface is flat enough there, or else the axis to halve. */
  testFlatness(net: BezierNet, rectangles: readonly number[], chordalTolerance: number): number[] {
    return (
      onMesherKernel(this.#backend, (kernel) => judgeOnKernel(kernel, net, rectangles, chordalTolerance)) ??
      judgeRectangles(net, rectangles, chordalTolerance)
    );
  }

  /** Writes a `VERTEX` for each (u, v) from `from` up to `to`. Where the tangents give no normal, it stays zero. */
  evaluateRegular(net: BezierNet, uvs: Uvs, from: number, to: number, within: Rectangle, out: Float64Array): void {
    if (!onMesherKernel(this.#backend, (kernel) => verticesOnKernel(kernel, net, uvs, from, to, within, out)))
      evaluateVertices(net, uvs, from, to, within, out);
  }

  /** The same, with the limit of the normal at such points, as at a pole. It stays zero only where the surface has no area. */
  evaluate(net: BezierNet, uvs: Uvs, from: number, to: number, within: Rectangle, out: Float64Array): void {
    this.evaluateRegular(net, uvs, from, to, within, out);
    for (let i = from, at = VERTEX * from + 3; i < to; i++, at += VERTEX) {
      if (out[at] !== 0 || out[at + 1] !== 0 || out[at + 2] !== 0) continue;
      const [{ source }, u, v] = [net, uvs[2 * i], uvs[2 * i + 1]];
      const top = source.axes[0].locate(Math.min(u, justBefore(within[1])));
      const left = source.axes[1].locate(Math.min(v, justBefore(within[3])));
      try {
        normalOnSpan(source, top, left, u, v, out, at);
      } catch (error) {
        // The search for a limit is slow where it fails, and would fail for the neighbours too.
        if (error instanceof RangeError) return;
        throw error;
      }
    }
  }
}
