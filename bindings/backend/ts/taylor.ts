// A curve's Taylor series on one chosen span, so that either side of a knot can be asked for.

import type { Net } from "../net.js";
import { coxDeBoor } from "./basis.js";
import { notFinite } from "./faults.js";

/** The coefficients of C(u + step t) up to t^order, on the span whose first control point is `first`. */
export function taylor(net: Net, first: number, u: number, order: number, step: number): number[][] {
  const { dimension, points, weights, weightScale } = net;
  const [axis] = net.axes;
  const sharesOf = (k: number): Float64Array => {
    const basis = new Float64Array(axis.degree + 1);
    if (k <= axis.degree) coxDeBoor(axis, first, u, k, basis, 0);
    return weights ? basis.map((value, i) => value * (weights[first + i] * weightScale)) : basis;
  };
  // The division below multiplies each term's rounding by the ratio of the weights. About the
  // heaviest control point, those that coincide with it are exact zeros, and leave none.
  const sizes = sharesOf(0).map(Math.abs);
  const origin = (first + Math.max(sizes.indexOf(Math.max(...sizes)), 0)) * dimension;
  const series: number[][] = [];
  const denominator: number[] = [];
  for (let k = 0, factor = 1; k <= order; k++, factor *= step / k) {
    const shares = sharesOf(k).map((share) => share && share * factor);
    denominator.push(weights ? shares.reduce((sum, share) => sum + share) : +(k === 0));
    const term = Array.from({ length: dimension }, (_, c) => {
      let a = shares.reduce(
        (sum, share, i) => sum + share * (points[(first + i) * dimension + c] - points[origin + c]),
        0,
      );
      // Long division of the series A by the series w.
      for (let j = 1; j <= k; j++) a -= denominator[j] * series[k - j][c];
      return a / denominator[0];
    });
    if (!term.every(Number.isFinite)) throw notFinite(denominator[0], [u], 1);
    series.push(term);
  }
  series[0] = series[0].map((x, c) => x + points[origin + c]);
  return series;
}

/** `taylor` at the start (0) or the end (1) of the domain. */
export function taylorAtEnd(net: Net, end: 0 | 1, order: number, step: number): number[][] {
  const { firstSpan, lastSpan, lo, hi } = net.axes[0];
  return taylor(net, end ? lastSpan : firstSpan, end ? hi : lo, order, step);
}
