// Fewer knots for the same shape, within a tolerance.

import { checkInteger, wrongValue } from "../../bindings/spline/check.js";
import type { AnySpline } from "../spline/assemble.js";
import { breakpoints, domainOf } from "../spline/knot-vector.js";
import { Gauge, KnotRemover } from "./knot-remover.js";
import { admitKnot, chosenAxis } from "./knots.js";
import { reduceKnots } from "./reduce-knots.js";
import { actingBetween, viaOpen } from "./refine.js";
import { along, type AxisOption, type Strip } from "./strip.js";

export interface RemoveKnotsOptions extends AxisOption {
  /** How far any point may move. By default 1e-10 of the control points' extent. */
  tolerance?: number;
}

/** Runs a removal on a strip whose control points all act, and whose seam, if any, has its knots at the start. */
function removing<S extends AnySpline>(
  spline: S,
  index: number,
  tolerance: number | undefined,
  remove: (strip: Strip, gauge: Gauge) => Strip,
): S {
  const gauge = new Gauge(spline.shape.net, tolerance);
  const acting = (strip: Strip): Strip => (strip.periodic ? viaOpen(strip) : actingBetween(strip, ...domainOf(strip)));
  return along(spline, index, (strip) => remove(acting(strip), gauge));
}

export interface RemoveKnotOptions extends RemoveKnotsOptions {
  /** By default 1. */
  times?: number;
}

/** Removes an interior knot up to `times` times, for as long as the shape stays within the tolerance. */
export function removeKnot<S extends AnySpline>(spline: S, u: number, options: RemoveKnotOptions = {}): S {
  const [index, axis] = chosenAxis(spline, options, ["times", "tolerance"]);
  const knot = admitKnot("u", axis, u);
  if (!breakpoints(axis).subarray(1, -1).includes(knot)) throw wrongValue("u", "a knot strictly inside the domain", u);
  const times = checkInteger("times", options.times ?? 1, 0);
  return removing(spline, index, options.tolerance, (strip, gauge) => {
    const remover = new KnotRemover(strip, gauge);
    for (let left = times; left > 0 && remover.remove(knot);) left--;
    return remover.result();
  });
}

/** Removes every interior knot that the tolerance allows. */
export function removeKnots<S extends AnySpline>(spline: S, options: RemoveKnotsOptions = {}): S {
  const [index] = chosenAxis(spline, options, ["tolerance"]);
  return removing(spline, index, options.tolerance, reduceKnots);
}
