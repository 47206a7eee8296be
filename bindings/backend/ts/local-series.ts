// The Taylor series of a curve's or a surface's homogeneous form (A, w), about one of its points.
//
// A is taken from the control point that weighs most there. Whatever is made of the series next
// divides by w, which multiplies rounding by the ratio of the weights. But control points that
// coincide with the heaviest are exact zeros, and leave none: at a doubled point with weights
// 1, 100, 1, or at a pole, that noise would pass for a tangent.

import type { Axis } from "../axis.js";
import type { Net } from "../net.js";
import { Scratch } from "../scratch.js";
import { coxDeBoor } from "./cox-de-boor.js";

/** Where along one axis: the span's first control point, the parameter, and the step that t = 1 stands for. */
export interface Site {
  first: number;
  u: number;
  step: number;
}

/** The second axis of a curve. */
const CONSTANT = { degree: 0, knots: /* @__PURE__ */ new Float64Array(2) };
const NOWHERE: Site = { first: 0, u: 0, step: 1 };

/** Row k gets the kth Taylor coefficients of the span's basis functions. */
function taylorBasis(axis: Pick<Axis, "degree" | "knots">, site: Site, order: number, scratch: Scratch): Float64Array {
  const terms = axis.degree + 1;
  const table = scratch.take(terms * terms);
  for (let k = 0, factor = 1; k <= Math.min(order, axis.degree); k++, factor *= site.step / k) {
    coxDeBoor(axis, site.first, site.u, k, table, k * terms);
    // The factor can overflow, and a zero must stay one.
    if (k > 0) for (let i = k * terms; i < (k + 1) * terms; i++) table[i] &&= table[i] * factor;
  }
  return table;
}

export class LocalSeries {
  /** The index of the heaviest control point. */
  origin = 0;
  // What `term` found last.
  /** The coefficient of A, in its first `dimension` entries. */
  value: Float64Array = new Float64Array(3);
  /** The coefficient of w. */
  weight = 0.5;
  /** The same sum in absolute values, which bounds its rounding. */
  weightSize = 0.5;
  /** The part of that which falls to control points apart from the heaviest. */
  apart = 0.5;
  /** That part, with each point's factor times its size: it bounds what their rounding does to `value`. */
  valueSize = 0.5;

  readonly #buffers = [new Scratch(), new Scratch(), new Scratch()];
  #us = this.value;
  #vs = this.value;
  /** For each control point of the patch: its offset from the heaviest, its size, and its weight. */
  #patch = this.value;
  #p = 0;
  #q = 0;
  #dimension = 0;

  /** Prepares the terms up to `order` along each axis. Coordinates are multiplied by `scale`. */
  expand(net: Net, sites: readonly Site[], order: number, scale = 1): this {
    const { axes, dimension, points, weights, weightScale } = net;
    const [axisV, siteV, columns] = axes.length > 1 ? [axes[1], sites[1], axes[1].count] : [CONSTANT, NOWHERE, 1];
    const p = (this.#p = axes[0].degree);
    const q = (this.#q = axisV.degree);
    const us = (this.#us = taylorBasis(axes[0], sites[0], order, this.#buffers[0]));
    const vs = (this.#vs = taylorBasis(axisV, siteV, order, this.#buffers[1]));
    const patch = (this.#patch = this.#buffers[2].take((p + 1) * (q + 1) * (dimension + 2)));
    const corner = sites[0].first * columns + siteV.first;
    let origin = corner;
    for (let i = 0, heaviest = 0; i <= p; i++) {
      for (let j = 0, index = corner + i * columns; j <= q; j++, index++) {
        const factor = Math.abs(us[i] * vs[j] * (weights ? weights[index] * weightScale : 1));
        if (factor <= heaviest) continue;
        heaviest = factor;
        origin = index;
      }
    }
    for (let i = 0, at = 0; i <= p; i++) {
      for (let j = 0, index = corner + i * columns; j <= q; j++, index++) {
        let size = 0;
        let originSize = 0;
        let differs = false;
        for (let c = 0; c < dimension; c++) {
          const x = points[index * dimension + c];
          const x0 = points[origin * dimension + c];
          patch[at++] = (x - x0) * scale;
          size += Math.abs(x);
          originSize += Math.abs(x0);
          differs ||= x !== x0;
        }
        patch[at++] = differs ? Math.max(size, originSize) * scale : 0;
        patch[at++] = weights ? weights[index] * weightScale : 1;
      }
    }
    if (this.value.length < dimension) this.value = new Float64Array(dimension);
    this.#dimension = dimension;
    this.origin = origin;
    return this;
  }

  /** Finds the term of order k along u and l along v. */
  term(k: number, l = 0): this {
    const { value } = this;
    const patch = this.#patch;
    const p = this.#p;
    const q = this.#q;
    const dimension = this.#dimension;
    for (let c = 0; c < dimension; c++) value[c] = 0;
    this.weight = this.weightSize = this.apart = this.valueSize = 0;
    if (k > p || l > q) return this;
    for (let i = 0, at = 0; i <= p; i++) {
      for (let j = 0; j <= q; j++, at += dimension + 2) {
        const factor = this.#us[k * (p + 1) + i] * this.#vs[l * (q + 1) + j] * patch[at + dimension + 1];
        for (let c = 0; c < dimension; c++) value[c] += factor * patch[at + c];
        this.weight += factor;
        this.weightSize += Math.abs(factor);
        this.valueSize += Math.abs(factor) * patch[at + dimension];
        if (patch[at + dimension] > 0) this.apart += Math.abs(factor);
      }
    }
    return this;
  }
}
