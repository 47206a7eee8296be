// Whether a point lies inside loops, by their winding number: a ray goes from the point toward falling v, and each
// arc that it meets counts 1 or -1 by its direction.

import { highEnd, lowEnd, type MonotoneArc } from "../bezier/monotone.js";
import { otherCoordinate } from "./arcs.js";

/**
 * How many times the arcs wind counter-clockwise round (u, v). By the even-odd rule, the point is inside if that is odd.
 *
 * A point on an arc counts as above it. A ray through the end of an arc counts as just after it in u, so that
 * of two arcs which meet there, it crosses one.
 *
 * On a closed surface the point has a copy in every period, and the result is the sum over all copies. A period
 * of 0 means that there are none. With a period in v, the loops must be closed in the plane.
 */
export function windingNumber(arcs: readonly MonotoneArc[], u: number, v: number, uPeriod = 0, vPeriod = 0): number {
  let winding = 0;
  for (const arc of arcs) {
    const { from, to } = arc;
    const last = uPeriod && Math.ceil((highEnd(arc, 0) - u) / uPeriod);
    for (let turn = uPeriod && Math.floor((lowEnd(arc, 0) - u) / uPeriod); turn <= last; turn++) {
      const x = u + turn * uPeriod;
      if (from[0] <= x === to[0] <= x) continue;
      // A closed loop crosses the line as often one way as the other, so the copies above may be counted up to any one.
      const copiesAbove = vPeriod
        ? Math.floor((v - otherCoordinate(arc, 0, x)) / vPeriod)
        : +(v >= highEnd(arc, 1) || (v >= lowEnd(arc, 1) && v >= otherCoordinate(arc, 0, x)));
      winding += from[0] < to[0] ? copiesAbove : -copiesAbove;
    }
  }
  return winding;
}
