// A curve's Taylor series on one chosen span, so that either side of a knot can be asked for.

import type { Net } from "../../bindings/backend/net.js";
import { notFinite } from "../../bindings/backend/not-finite.js";
import { LocalSeries } from "../../bindings/backend/ts/local-series.js";

/** The coefficients of C(u + step t) up to t^order, on the span whose first control point is `first`. */
export function taylor(net: Net, first: number, u: number, order: number, step: number): number[][] {
  const { dimension, points, weights } = net;
  const local = new LocalSeries().expand(net, [{ first, u, step }], order);
  const series: number[][] = [];
  const denominator: number[] = [];
  for (let k = 0; k <= order; k++) {
    const { value, weight } = local.term(k);
    denominator.push(weights ? weight : +(k === 0));
    const term = Array.from(value.subarray(0, dimension), (a, c) => {
      // Long division of the series A by the series w.
      for (let j = 1; j <= k; j++) a -= denominator[j] * series[k - j][c];
      return a / denominator[0];
    });
    if (!term.every(Number.isFinite)) throw notFinite(denominator[0], [u], 1);
    series.push(term);
  }
  series[0] = series[0].map((x, c) => x + points[local.origin * dimension + c]);
  return series;
}

/** `taylor` at the start (0) or the end (1) of the domain. */
export function taylorAtEnd(net: Net, end: 0 | 1, order: number, step: number): number[][] {
  const { firstSpan, lastSpan, lo, hi } = net.axes[0];
  return taylor(net, end ? lastSpan : firstSpan, end ? hi : lo, order, step);
}
