// The first derivative of a curve of degree 1 to 3, which is what `curve.derivative` mostly gets
// asked for. The power form would not do: where the derivative is small, as at a doubled control
// point, its terms cancel. So each span keeps Bézier points.

import type { Net } from "../net.js";
import { Scratch } from "../scratch.js";
import { differentiate } from "./de-boor.js";
import { toBezier } from "./de-casteljau.js";
import type { Coordinates } from "./point.js";
import { SpanRecords } from "./span-records.js";
import { gather, widthOf } from "./tensor-product.js";

// A record is the span's two ends and the scale to t. Then each homogeneous coordinate has three
// Bézier points of its slope and four of its value, padded with zeros.
const HEADER = 3;
const VALUES = 3;
const TERMS = 7;

const bezierScratch = /* @__PURE__ */ new Scratch();

export class SpanSlopes extends SpanRecords {
  readonly #net: Net;
  readonly #degree: number;

  /** Null unless every derivative inside the domain is sure to be finite, in floats too. */
  static of(net: Net): SpanSlopes | null {
    const { degree, shortestSpan } = net.axes[0];
    const bound = (12 * net.magnitude) / shortestSpan / net.weightRatio;
    return degree >= 1 && degree <= 3 && net.tame && bound < 1e37 ? new SpanSlopes(net) : null;
  }

  private constructor(net: Net) {
    super(net.axes[0]);
    this.#net = net;
    this.#degree = net.axes[0].degree;
  }

  /** u must lie in the domain, short of its end. */
  evaluate(u: number, out: Coordinates): void {
    const { dimension, weights } = this.#net;
    const degree = this.#degree;
    const record = this.recordAt(u);
    // Each from its own end, for the reasons that `blend` gives.
    const t = (u - record[0]) * record[2];
    const s = (record[1] - u) * record[2];
    // The Bernstein polynomials of the slope, and from them those of the value.
    const a0 = degree === 3 ? s * s : degree === 2 ? s : 1;
    const a1 = degree === 3 ? 2 * s * t : t;
    const a2 = t * t;
    if (weights === undefined) {
      for (let c = 0, k = HEADER; c < dimension; c++, k += TERMS)
        out[c] = a0 * record[k] + a1 * record[k + 1] + a2 * record[k + 2];
      return;
    }
    const b0 = a0 * s;
    const b1 = degree > 1 ? a0 * t + a1 * s : t;
    const b2 = degree > 2 ? a1 * t + a2 * s : a2;
    const b3 = a2 * t;
    let k = HEADER + TERMS * dimension;
    const reciprocal = 1 / (b0 * record[k + 3] + b1 * record[k + 4] + (b2 * record[k + 5] + b3 * record[k + 6]));
    const growth = (a0 * record[k] + a1 * record[k + 1] + a2 * record[k + 2]) * reciprocal;
    k = HEADER;
    // (A / w)' = (A' - A w' / w) / w
    for (let c = 0; c < dimension; c++, k += TERMS) {
      const value = b0 * record[k + 3] + b1 * record[k + 4] + (b2 * record[k + 5] + b3 * record[k + 6]);
      out[c] = (a0 * record[k] + a1 * record[k + 1] + a2 * record[k + 2] - value * growth) * reciprocal;
    }
  }

  protected makeRecord(first: number): number[] {
    const { degree, knots } = this.#net.axes[0];
    const width = widthOf(this.#net);
    const points = bezierScratch.take(4 * width);
    const lo = knots[first + degree];
    const hi = knots[first + degree + 1];
    const record = [lo, hi, 1 / (hi - lo)];
    for (let k = 0; k < TERMS * width; k++) record.push(0);
    for (let order = this.#net.weights ? 0 : 1; order < 2; order++) {
      const span = { points, width, degree, knots, start: first + 1 };
      gather(this.#net, [first], points);
      // First: the Bézier points of a tiny span nearly coincide, and their differences would be mostly rounding.
      differentiate(span, order);
      toBezier(span);
      for (let c = 0, k = HEADER + (order === 0 ? VALUES : 0); c < width; c++, k += TERMS)
        for (let i = 0; i <= span.degree; i++) record[k + i] = points[i * width + c];
    }
    return record;
  }
}
