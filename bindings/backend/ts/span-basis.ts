// An axis's basis functions at one parameter, without Cox-de Boor's divisions.
//
// On a span, each function is a polynomial, and its Bézier points are what knot insertion makes of
// a control point of 1 among zeros (Bézier extraction). They are never negative, so their
// Bernstein sum is accurate relative to its own size, however small: uneven weights need that.

import type { Axis } from "../axis.js";
import { coxDeBoor } from "./cox-de-boor.js";
import { differentiate } from "./de-boor.js";
import { toBezier } from "./de-casteljau.js";
import { SpanRecords } from "./span-records.js";

// A record is the span's two ends, the scale to t, and its first control point. Then come the
// values and the slopes, each as four Bézier points of four functions, padded with zeros.
const SCALE = 2;
const FIRST = 3;
const HEADER = 4;
const BLOCK = 16;

const block = /* @__PURE__ */ new Float64Array(BLOCK);
const bases = /* @__PURE__ */ new WeakMap<Axis, SpanBasis>();

export class SpanBasis extends SpanRecords {
  readonly #axis: Axis;

  /** Splines that share an axis, as small curves and edited copies do, share its records. */
  static of(axis: Axis): SpanBasis {
    let basis = bases.get(axis);
    if (!basis) bases.set(axis, (basis = new SpanBasis(axis)));
    return basis;
  }

  private constructor(axis: Axis) {
    super(axis);
    this.#axis = axis;
  }

  /**
   * Writes the functions' derivatives of this order, and zeros up to a multiple of four. Returns
   * the span's first control point.
   */
  evaluate(u: number, order: number, out: Float64Array, at: number): number {
    const record = this.recordAt(u);
    const degree = this.#axis.degree - order;
    if (record.length <= HEADER + BLOCK * order) return this.#recur(record[FIRST], u, order, out, at);
    // Each from its own end, for the reasons that `blend` gives.
    const t = (u - record[0]) * record[SCALE];
    const s = (record[1] - u) * record[SCALE];
    // The Bernstein polynomials. Those past the degree meet zeros.
    const b2 = degree === 3 ? 3 * s * (t * t) : t * t;
    const b1 = degree === 3 ? 3 * t * (s * s) : degree === 2 ? 2 * s * t : t;
    const b0 = degree === 3 ? s * s * s : degree === 2 ? s * s : degree === 1 ? s : 1;
    const b3 = t * t * t;
    const k = order === 0 ? HEADER : HEADER + BLOCK;
    // The first function shows in the first Bézier point alone, and the fourth in the last.
    out[at] = b0 * record[k];
    out[at + 1] = b0 * record[k + 1] + b1 * record[k + 5] + (b2 * record[k + 9] + b3 * record[k + 13]);
    out[at + 2] = b0 * record[k + 2] + b1 * record[k + 6] + (b2 * record[k + 10] + b3 * record[k + 14]);
    out[at + 3] = b2 * record[k + 11] + b3 * record[k + 15];
    return record[FIRST] | 0;
  }

  #recur(first: number, u: number, order: number, out: Float64Array, at: number): number {
    const axis = this.#axis;
    for (let i = 1; i < 4; i++) out[at + axis.degree + i] = 0;
    coxDeBoor(axis, first, u, order, out, at);
    return first | 0;
  }

  protected makeRecord(first: number): number[] {
    const { degree, knots } = this.#axis;
    const lo = knots[first + degree];
    const hi = knots[first + degree + 1];
    const record = [lo, hi, 1 / (hi - lo), first];
    for (let order = 0; order < 2 && degree <= 3; order++) {
      for (let k = 0; k < BLOCK; k++) block[k] = k % 5 === 0 ? 1 : 0;
      const span = { points: block, width: 4, degree, knots, start: first + 1 };
      differentiate(span, order);
      toBezier(span);
      for (let k = 0; k < BLOCK; k++) record.push(k < 4 * (span.degree + 1) ? block[k] : 0);
    }
    return record;
  }
}
