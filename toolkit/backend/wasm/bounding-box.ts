import type { Net } from "../../../bindings/backend/net.js";
import type { Address } from "../../../bindings/backend/wasm/exports.js";
import type { Kernel } from "../../../bindings/backend/wasm/kernel.js";
import type { Bounds } from "../../math/box.js";
import { packCurves } from "./curve-list.js";
import { exportsOf } from "./kernel.js";

interface BoxExports {
  startBoxes(): Address;
  boxCurves(curves: Address, count: number, dimension: number, boxes: Address): void;
}

/** Doubles in a corner of `Box` in assembly/geometry/bounding-box.ts. */
const CORNER = 4;

export function boxOnKernel(kernel: Kernel, nets: readonly Net[], tolerance: number): Bounds {
  const { dimension } = nets[0];
  const at = exportsOf<BoxExports>(kernel).startBoxes() / 8;
  packCurves(kernel, nets, { tolerance }, (curves, _, count) => {
    exportsOf<BoxExports>(kernel).boxCurves(curves, count, dimension, 8 * at);
    return true;
  });
  const { f64 } = kernel;
  const box: Bounds = { min: [], max: [] };
  for (let c = at; c < at + dimension; c++) {
    box.min.push(Math.min(f64[c], f64[c + 2 * CORNER]));
    box.max.push(Math.max(f64[c + CORNER], f64[c + 3 * CORNER]));
  }
  return box;
}
