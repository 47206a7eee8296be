// A trimmed face's surface as a chart: the map from (u, v) into space and back, with its poles as points of the mesh.

import type { Net } from "../../bindings/backend/net.js";
import { SurfaceInverter } from "../bezier/surface-inversion.js";
import type { MeshJob } from "./job.js";
import { NO_POINT } from "./points.js";

export class Chart extends SurfaceInverter {
  /** For each side in the order of `domain`, the point that it collapses to, or `NO_POINT`. */
  readonly poles = [NO_POINT, NO_POINT, NO_POINT, NO_POINT];
  hasPoles = false;
  readonly #job: MeshJob;

  constructor(job: MeshJob, source: Net) {
    const { chordalTolerance, sewingTolerance } = job.tolerances;
    super(source, chordalTolerance, Math.min(sewingTolerance, 1e-3 * chordalTolerance));
    this.#job = job;
    for (let side = 0; side < 4; side++) {
      const position = this.polePositions[side];
      if (!position) continue;
      this.poles[side] = job.points.add(position);
      this.hasPoles = true;
    }
  }

  protected override evaluateSamples(uvs: readonly number[], out: Float64Array): void {
    this.#job.evaluateRegular(this.net, uvs, 0, uvs.length >> 1, this.domain, out);
  }

  /** The side of `domain` on whose pole a point lies, or -1. */
  poleAt(point: number): number {
    const { points } = this.#job;
    for (let side = 0; side < 4; side++)
      if (this.poles[side] !== NO_POINT && points.distance(this.poles[side], point) <= this.tolerance / 50) return side;
    return -1;
  }
}
