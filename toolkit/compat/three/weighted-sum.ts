import type { Vector3 } from "three";
import { notFinite } from "../../../bindings/backend/not-finite.js";
import type { LiveSpan } from "../live-span.js";
import { checkControlPoints, type ControlPoint, type Row } from "./control-points.js";

/** One point in homogeneous form, Σ Nᵢ wᵢ (Pᵢ, 1), gathered a row of control points at a time. */
export class WeightedSum {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  w = 0.5;

  clear(): void {
    this.x = this.y = this.z = this.w = 0;
  }

  /** `factor` is the product of the other axes' basis functions. */
  addRow(row: Row | undefined, { first, degree, values }: LiveSpan, factor: number): void {
    if (!row || row.length <= first + degree) {
      this.w = NaN;
      return;
    }
    let { x, y, z, w } = this;
    for (let i = 0; i <= degree; i++) {
      const point = row[first + i];
      const coefficient = factor * values[i] * (point.w ?? 1);
      x += coefficient * point.x;
      y += coefficient * point.y;
      z += coefficient * (point.z ?? 0);
      w += coefficient;
    }
    this.x = x;
    this.y = y;
    this.z = z;
    this.w = w;
  }

  /** Returns false, and leaves the target alone, if the point is not finite. */
  project(target: Vector3): boolean {
    const x = this.x / this.w;
    const y = this.y / this.w;
    const z = this.z / this.w;
    if (x * 0 + y * 0 + z * 0 !== 0) return false;
    target.set(x, y, z);
    return true;
  }

  /** The error for a point that `project` refused. */
  refusal(controlPoints: unknown, size: number[], spans: LiveSpan[]): RangeError {
    checkControlPoints("controlPoints", controlPoints, size);
    const parameters = spans.map(({ u }) => u);
    return notFinite(this.w, parameters, spans.length);
  }
}

/** (x w) / w need not be x, but at a clamped end the result must be its control point. */
export function pin({ x, y, z = 0 }: ControlPoint, target: Vector3): void {
  target.set(x, y, z);
}
