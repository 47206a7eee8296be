import type { Net } from "../../../bindings/backend/net.js";
import type { Bounds } from "../../math/box.js";
import { packCurves } from "./curve-list.js";
import type { GeometryKernel } from "./exports.js";

/** Doubles in a corner of `Box` in assembly/geometry/bounding-box.ts. */
const CORNER = 4;

export function boxOnKernel(kernel: GeometryKernel, nets: readonly Net[], tolerance: number): Bounds {
  const { dimension } = nets[0];
  const { exports } = kernel;
  const at = exports.startBoxes() / 8;
  packCurves(kernel, nets, { tolerance }, (curves, _, n) => void exports.boxCurves(curves, n, dimension, 8 * at));
  const { f64 } = kernel;
  const box: Bounds = { min: [], max: [] };
  for (let c = at; c < at + dimension; c++) {
    box.min.push(Math.min(f64[c], f64[c + 2 * CORNER]));
    box.max.push(Math.max(f64[c + CORNER], f64[c + 3 * CORNER]));
  }
  return box;
}
