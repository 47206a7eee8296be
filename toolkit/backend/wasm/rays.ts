import type { Address } from "../../../bindings/backend/wasm/exports.js";
import type { RayAnswers, Rays, SpatialIndex } from "../../bezier/spatial-index.js";
import type { GeometryKernel } from "./exports.js";
import { Answer, QUERIES_PER_CALL, readAnswer } from "./spatial-index.js";

/** Leaves the distance and the parameters of a miss as they are. */
export function raysOnKernel(
  kernel: GeometryKernel,
  address: Address,
  index: SpatialIndex,
  rays: Rays,
  hits: RayAnswers,
): void {
  const { center, unit } = index.frame;
  const { origins, directions, tolerance, starts } = rays;
  const pairs = starts && [...starts].flatMap(([surface, from]) => [surface, from / unit]);
  const count = hits.splines.length;
  for (let first = 0; first < count; first += QUERIES_PER_CALL) {
    const size = Math.min(QUERIES_PER_CALL, count - first);
    kernel.exports.releaseScratch();
    const list = kernel.exports.allocate(size, 8 * (6 + Answer.size));
    const answers = list + 8 * 6 * size;
    const skips = pairs ? kernel.copyIn(pairs) : 0;
    let { f64 } = kernel;
    for (let i = first, at = list / 8; i < first + size; i++, at += 6) {
      for (let c = 0; c < 3; c++) {
        f64[at + c] = (origins[3 * i + c] - center[c]) / unit;
        f64[at + 3 + c] = directions[3 * i + c];
      }
    }
    kernel.exports.castRays(address, list, answers, size, tolerance / unit, skips, starts?.size ?? 0);
    f64 = kernel.f64;
    for (let i = first, at = answers / 8; i < first + size; i++, at += Answer.size)
      if (readAnswer(index, f64, at, hits, i)) hits.distances[i] = f64[at + Answer.distance] * unit;
  }
}
