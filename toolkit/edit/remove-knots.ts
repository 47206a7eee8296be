// Knot removal: fewer knots for the same shape, within a tolerance.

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

/** What a removal starts from: every control point acts, and a loop has the knots of its seam at the start. */
function normalised(strip: Strip): Strip {
  return strip.periodic ? viaOpen(strip) : actingBetween(strip, ...domainOf(strip));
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
  const gauge = new Gauge(spline.shape.net, options.tolerance);
  return along(spline, index, (strip) => {
    const remover = new KnotRemover(normalised(strip), gauge);
    for (let left = times; left > 0 && remover.remove(knot);) left--;
    return remover.result();
  });
}

/** Removes every interior knot that the tolerance allows. */
export function removeKnots<S extends AnySpline>(spline: S, options: RemoveKnotsOptions = {}): S {
  const [index] = chosenAxis(spline, options, ["tolerance"]);
  const gauge = new Gauge(spline.shape.net, options.tolerance);
  return along(spline, index, (strip) => reduceKnots(normalised(strip), gauge));
}
