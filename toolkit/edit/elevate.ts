// Degree elevation, as the mean of degree + 1 refinements.
//
// The blossom of the elevated spline is the mean of the old blossom over every way of leaving one
// argument out. Leaving out every (degree + 1)th knot of the new vector does that for all control
// points at once, and what remains is a refinement of the old one (Cohen, Lyche and Schumaker).

import { checkInteger } from "../../bindings/spline/check.js";
import { MAX_DEGREE } from "../../bindings/spline/limits.js";
import type { AnySpline } from "../spline/assemble.js";
import { breakpoints, multiplicity } from "../spline/knot-vector.js";
import { tidied } from "./close-knots.js";
import { chosenAxis } from "./knots.js";
import { clamped, concatenate, cutAt, refine, viaOpen } from "./refine.js";
import { along, type AxisOption, type Strip } from "./strip.js";

/** What must be added to `knots` to get `target`. Both ascend. */
export function missingKnots(knots: ArrayLike<number>, target: Float64Array): Float64Array {
  let matched = 0;
  return target.filter((u) => (u === knots[matched] ? (matched++, false) : true));
}

/** The strip is clamped, and has no break. */
function elevateUnbroken(strip: Strip): Strip {
  const { width } = strip;
  const order = strip.degree + 1;
  const knots = Float64Array.from([...strip.knots, ...breakpoints(strip)]).sort();
  const count = knots.length - order - 1;
  const inner = knots.subarray(1, -1);
  const points = new Float64Array(count * width);
  let first = strip.points;
  for (let skipped = 0; skipped < order; skipped++) {
    const thinned = inner.filter((_, i) => i % order !== skipped);
    const refined = refine(strip, missingKnots(strip.knots.subarray(1, -1), thinned)).points;
    for (let i = 0; i < count; i++) {
      const from = (i - Math.ceil((i - skipped) / order)) * width;
      // Summing differences keeps exact what all the refinements agree on, such as the ends.
      if (skipped === 0) points.set(refined.subarray(from, from + width), i * width);
      else for (let c = 0; c < width; c++) points[i * width + c] += (refined[from + c] - first[i * width + c]) / order;
    }
    if (skipped === 0) first = points.slice();
  }
  return { degree: order, width, periodic: false, knots, points };
}

function elevateOnce(strip: Strip): Strip {
  if (strip.periodic) return viaOpen(strip, elevateOnce);
  const open = clamped(strip);
  const breaks = breakpoints(open).filter((u) => multiplicity(open.knots, u) > open.degree);
  return concatenate(cutAt(open, breaks).map(elevateUnbroken), () => false);
}

export function elevateTo(strip: Strip, degree: number): Strip {
  while (strip.degree < degree) strip = elevateOnce(strip);
  return strip;
}

export interface ElevateDegreeOptions extends AxisOption {
  /** How many degrees. By default 1. */
  by?: number;
}

/** The same shape and continuity at a higher degree. Unclamped ends become clamped. */
export function elevateDegree<S extends AnySpline>(spline: S, options: ElevateDegreeOptions = {}): S {
  const [index, { degree }] = chosenAxis(spline, options, ["by"]);
  const by = checkInteger("by", options.by ?? 1, 0, MAX_DEGREE - degree);
  return along(tidied(spline, index), index, (strip) => elevateTo(strip, degree + by));
}
