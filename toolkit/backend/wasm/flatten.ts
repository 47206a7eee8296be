import type { Net } from "../../../bindings/backend/net.js";
import type { Address } from "../../../bindings/backend/wasm/exports.js";
import { MAX_VERTICES, type Closeness, type Polylines } from "../../spline/polyline.js";
import { packCurves } from "./curve-list.js";
import type { GeometryKernel } from "./exports.js";

/** Null if there would be more than `MAX_VERTICES`. */
export function flattenOnKernel(
  kernel: GeometryKernel,
  nets: readonly Net[],
  { sag, rounding }: Closeness,
): Polylines | null {
  const { exports } = kernel;
  const { dimension } = nets[0];
  const lines = exports.startPolylines(dimension, sag, rounding, MAX_VERTICES);
  const starts = kernel.exports.allocate(nets.length + 1, 4);
  const flattenChunk = (curves: Address, first: number, count: number): boolean =>
    exports.flattenCurves(lines, curves, count, starts + 4 * first) > 0;
  if (!packCurves(kernel, nets, {}, flattenChunk)) return null;
  const { f64, words } = kernel;
  const points = words[lines / 4] / 8;
  const parameters = words[lines / 4 + 1] / 8;
  const count = (words[starts / 4 + nets.length] = words[lines / 4 + 2]);
  return {
    points: f64.slice(points, points + count * dimension),
    parameters: f64.slice(parameters, parameters + count),
    starts: words.slice(starts / 4, starts / 4 + nets.length + 1),
  };
}
