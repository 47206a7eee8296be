// The Taylor series of a spline about one point, for where its derivatives are too small to trust.
//
// The series is that of w (C - C₀) / w₀, which is a polynomial. In each direction its lowest term is
// that of C itself. C's own series needs a long division, which multiplies the rounding of each term
// by the ratio of the weights.

import type { Net } from "../../bindings/backend/net.js";
import { notFinite } from "../../bindings/backend/not-finite.js";
import { LocalSeries, type Site } from "../../bindings/backend/ts/local-series.js";
import type { Vector } from "../math/vector.js";

export interface Term {
  value: Vector;
  /** How long rounding alone could make it. */
  noise: number;
  /** The same term of w / w₀. */
  weight: number;
}

/** Returns the term of any orders, one for each axis. Each control point is uncertain by `noise`. */
export function offsetSeries(net: Net, sites: readonly Site[], noise: number): (k: number, l?: number) => Term {
  const local = new LocalSeries().expand(net, sites, Infinity);
  const denominator = local.term(0).weight;
  const termAbout = (about: Omit<Term, "weight">, k: number, l?: number): Term => {
    const { value: sum, weight, weightSize, apart } = local.term(k, l);
    const value = about.value.map((x, c) => (sum[c] - weight * x) / denominator);
    const error = (apart * noise + weightSize * about.noise) / Math.abs(denominator);
    if (value.every(Number.isFinite)) return { value, noise: error, weight: weight / denominator };
    const parameters = sites.map(({ u }) => u);
    throw notFinite(denominator, parameters, sites.length);
  };
  const center = termAbout({ value: new Array<number>(net.dimension).fill(0), noise: 0 }, 0);
  return (k, l) => termAbout(center, k, l);
}
