import type { Address } from "../../../bindings/backend/wasm/exports.js";
import type { NearestAnswers, SpatialIndex } from "../../bezier/spatial-index.js";
import type { GeometryKernel } from "./exports.js";
import { Answer, QUERIES_PER_CALL, readAnswer } from "./spatial-index.js";

/** `slack` is in the frame's units. */
export function nearestOnKernel(
  kernel: GeometryKernel,
  address: Address,
  index: SpatialIndex,
  queries: Float64Array,
  slack: number,
  found: NearestAnswers,
): void {
  const { center, unit } = index.frame;
  const dimension = center.length;
  const { splines, points } = found;
  for (let first = 0; first < splines.length; first += QUERIES_PER_CALL) {
    const end = Math.min(first + QUERIES_PER_CALL, splines.length);
    kernel.exports.releaseScratch();
    const answers = kernel.exports.allocate(end - first, 8 * Answer.size);
    let { f64 } = kernel;
    for (let i = first, at = answers / 8 + Answer.point; i < end; i++, at += Answer.size) {
      f64[at] = (queries[i * dimension] - center[0]) / unit;
      f64[at + 1] = dimension > 1 ? (queries[i * dimension + 1] - center[1]) / unit : 0;
      f64[at + 2] = dimension > 2 ? (queries[i * dimension + 2] - center[2]) / unit : 0;
    }
    kernel.exports.findNearest(address, answers, end - first, slack);
    f64 = kernel.f64;
    for (let i = first, at = answers / 8; i < end; i++, at += Answer.size) {
      if (!readAnswer(index, f64, at, found, i) || !points) continue;
      for (let c = 0; c < dimension; c++) points[i * dimension + c] = center[c] + f64[at + Answer.point + c] * unit;
    }
  }
}
