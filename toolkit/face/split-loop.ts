// A `Face` refuses a loop that crosses itself, yet CAD files have them, as where two edges overlap at a
// sharp corner. Cut at each crossing, such a loop falls into simple ones that bound the same region by the even-odd rule.

import { Curve } from "../../bindings/spline/curve.js";
import { minus, norm, plusTimes } from "../math/vector.js";
import { frameOf } from "../spline/model-frame.js";
import { checkLoop, forEachIntersection, polygonOf } from "./check-loop.js";

/** As a fraction of the loop's size. */
const FLATNESS = 5e-6;

/** The loop itself if a `Face` takes it. Otherwise, polygons that follow it. */
export function withoutCrossings(loop: Curve[]): Curve[][] {
  const nets = loop.map(({ shape }) => shape.net);
  try {
    checkLoop("its loop", nets);
    return [loop];
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  const frame = frameOf(nets);
  const { corners } = polygonOf("its loop", nets, frame, FLATNESS);
  /** For each side, its first corner and the points where it meets others. */
  const sides = Array.from({ length: corners.length / 2 }, (_, k) => [corners.slice(2 * k, 2 * k + 2)]);
  forEachIntersection(
    corners,
    frame.diagonal / frame.unit,
    (point, a, b) => void [a, b].forEach((side) => sides[side].push(point)),
  );
  const points = sides.flatMap((side, k) => {
    const start = corners.slice(2 * k, 2 * k + 2);
    return side.sort((a, b) => norm(minus(a, start)) - norm(minus(b, start)));
  });
  // Whenever the walk comes back to a point that it has passed, what lies between is one loop.
  const walked: number[][] = [];
  const indices = new Map<string, number>();
  const loops: Curve[][] = [];
  for (const point of points) {
    const closed = walked.splice(indices.get(point.join()) ?? walked.length);
    for (const passed of closed) indices.delete(passed.join());
    indices.set(point.join(), walked.push(point) - 1);
    const polygon = [...closed, point].map((corner) => plusTimes(frame.center, corner, frame.unit));
    if (closed.length > 2) loops.push([new Curve({ degree: 1, points: polygon })]);
  }
  return loops;
}
