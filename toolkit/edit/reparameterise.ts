// Edits that keep the control points, and change which parameter leads to which point.

import { readDomain } from "../../bindings/spline/curve.js";
import type { Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { Face } from "../face/face.js";
import type { AnySpline } from "../spline/assemble.js";
import { breakpoints, domainOf } from "../spline/knot-vector.js";
import { tidied } from "./close-knots.js";
import { chosenAxis } from "./knots.js";
import { alongPlain, mirrored, type AxisOption, type Strip } from "./strip.js";
import { transform } from "./transform.js";

/** Maps the domain onto [lo, hi], its ends exactly, and keeps the knots in order through rounding. */
function mapKnots(knots: Float64Array, [from, to]: readonly number[], [lo, hi]: readonly number[]): Float64Array {
  if (from === lo && to === hi) return knots;
  const scale = (hi - lo) / (to - from);
  return knots.map((u) => (u >= to ? hi + (u - to) * scale : Math.min(lo + (u - from) * scale, hi)));
}

export function moved(strip: Strip, domain: readonly number[]): Strip {
  const result = { ...strip, knots: mapKnots(strip.knots, domainOf(strip), domain) };
  if (breakpoints(result).length < breakpoints(strip).length) {
    throw new RangeError(
      `the domain must have room for every knot, but in [${domain.join(", ")}] some round to the same number`,
    );
  }
  return result;
}

export type WithDomainOptions = AxisOption;

/** The same shape over another domain. */
export function withDomain<S extends AnySpline>(spline: S, domain: Numbers, options: WithDomainOptions = {}): S {
  const [index] = chosenAxis(spline, options);
  return alongPlain(tidied(spline, index), index, (strip) => moved(strip, readDomain("domain", domain)));
}

export type ReverseOptions = AxisOption;

/** The same shape over the same domain, the other way round. */
export function reverse<S extends AnySpline>(spline: S, options: ReverseOptions = {}): S {
  const [index, { lo, hi }] = chosenAxis(spline, options);
  return alongPlain(tidied(spline, index), index, (given) => {
    const strip = mirrored(given);
    return { ...strip, knots: mapKnots(strip.knots, [-hi, -lo], [lo, hi]) };
  });
}

/** The loops of a face whose surface has been reversed along an axis. */
export function mirroredLoops(loops: Face["loops"], surface: Surface, axis: number): Face["loops"] {
  const { lo, hi } = surface.shape.net.axes[axis];
  const matrix = axis === 0 ? [-1, 0, 0, 1, lo + hi, 0] : [1, 0, 0, -1, 0, lo + hi];
  return loops.map((loop) => loop.map((curve) => transform(curve, matrix)));
}
