// The fallback for assembly/geometry/bounding-box.ts, which also serves surfaces: the global minimum of
// each coordinate, and of its negative.

import type { Net } from "../../../bindings/backend/net.js";
import { coordinateFunction, Minimum } from "../../bezier/branch-and-bound.js";
import { positivePieces, type Piece } from "../../bezier/pieces.js";
import { LEAST_WEIGHT_RATIO } from "../../bezier/spatial-index.js";
import type { Bounds } from "../../math/box.js";
import { controlBoxOf, frameOf } from "../../spline/model-frame.js";

/** Widens `box` to hold the spline, by at most `tolerance` too much. */
export function includeInBox(box: Bounds, net: Net, tolerance: number): void {
  const hull = controlBoxOf([net]);
  const frame = frameOf([net]);
  // Newton's method, which ends the search on a curve, would step over an extreme that uneven weights press against an end.
  const ratio = net.axes.length === 1 ? LEAST_WEIGHT_RATIO : 0;
  let pieces: Piece[] | undefined;
  const extreme = (c: number, sign: number): number => {
    const best = new Minimum((value) => value - tolerance / frame.unit);
    for (const piece of (pieces ??= positivePieces(net, frame, ratio)))
      best.include(coordinateFunction(piece, c, sign));
    return frame.center[c] + sign * Math.min(best.bound, best.value) * frame.unit;
  };
  const convex = net.weightRatio > 0;
  for (let c = 0; c < net.dimension; c++) {
    if (!convex || hull.min[c] < box.min[c]) box.min[c] = Math.min(box.min[c], extreme(c, 1));
    if (!convex || hull.max[c] > box.max[c]) box.max[c] = Math.max(box.max[c], extreme(c, -1));
  }
}
