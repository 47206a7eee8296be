// A curve's Taylor series on one chosen span, so that either side of a knot can be asked for.

import type { Net } from "../net.js";
import { notFinite } from "./faults.js";
import { evaluateTriangle, widthOf } from "./triangle.js";

/** The coefficients of C(u + step t) up to t^order, on the span whose first control point is `first`. */
export function taylor(net: Net, first: number, u: number, order: number, step: number): number[][] {
  const { dimension } = net;
  const width = widthOf(net);
  const terms = new Float64Array((order + 1) * width);
  for (let k = 0, factor = 1; k <= Math.min(order, net.axes[0].degree); k++, factor *= step / k) {
    evaluateTriangle(net, [first], [u], [k], false, terms, k * width);
    for (let c = 0; c < width; c++) terms[k * width + c] *= factor;
  }
  const series: number[][] = [];
  for (let k = 0; k <= order; k++) {
    const term = Array.from(terms.subarray(k * width, k * width + dimension), (a, c) => {
      if (!net.weights) return a;
      // Long division of the series A by the series w.
      for (let j = 1; j <= k; j++) a -= terms[j * width + dimension] * series[k - j][c];
      return a / terms[dimension];
    });
    if (!term.every(Number.isFinite)) throw notFinite(net.weights ? terms[dimension] : 1, [u], 1);
    series.push(term);
  }
  return series;
}

/** `taylor` at the start (0) or the end (1) of the domain. */
export function taylorAtEnd(net: Net, end: 0 | 1, order: number, step: number): number[][] {
  const { firstSpan, lastSpan, lo, hi } = net.axes[0];
  return taylor(net, end ? lastSpan : firstSpan, end ? hi : lo, order, step);
}
