// Evaluates a tensor product by de Boor's or de Casteljau's triangle, one axis after another.

import type { Net } from "../net.js";
import { Scratch } from "../scratch.js";
import { deBoor, differentiate, type Span } from "./de-boor.js";
import { deCasteljau } from "./de-casteljau.js";

const windows = /* @__PURE__ */ new Scratch();

/** Numbers in a homogeneous point: (x w, y w, ..., w), or just the coordinates without weights. */
export function widthOf(net: Net): number {
  return net.dimension + (net.weights ? 1 : 0);
}

/**
 * Copies, as homogeneous points, the control points that act on the patch whose first control
 * points along the axes are `firsts`. Returns where they end in `out`.
 */
export function gather(
  net: Net,
  firsts: ArrayLike<number>,
  out: Record<number, number>,
  at = 0,
  a = 0,
  index = 0,
): number {
  const { axes, dimension, points, weights } = net;
  const first = index * axes[a].count + firsts[a];
  for (let i = first; i <= first + axes[a].degree; i++) {
    if (a < axes.length - 1) {
      at = gather(net, firsts, out, at, a + 1, i);
      continue;
    }
    const w = weights ? weights[i] * net.weightScale : 1;
    for (let c = 0; c < dimension; c++) out[at++] = points[i * dimension + c] * w;
    if (weights) out[at++] = w;
  }
  return at;
}

/** Writes one homogeneous derivative, of orders no higher than the degrees. */
export function evaluateTriangle(
  net: Net,
  firsts: ArrayLike<number>,
  parameters: ArrayLike<number>,
  orders: ArrayLike<number>,
  casteljau: boolean,
  out: Float64Array,
  at: number,
): void {
  let width = widthOf(net);
  for (const axis of net.axes) width *= axis.degree + 1;
  const points = windows.take(width);
  gather(net, firsts, points);
  for (let a = 0; a < net.axes.length; a++) {
    const { degree, knots } = net.axes[a];
    width /= degree + 1;
    const span: Span = { points, width, degree, knots, start: firsts[a] + 1 };
    differentiate(span, orders[a]);
    (casteljau ? deCasteljau : deBoor)(span, parameters[a]);
  }
  for (let c = 0; c < width; c++) out[at + c] = points[c];
}
