// A curve's positions from one polynomial a span. This is what `curve.point` runs: for a single
// point, plain JavaScript ties with a call into wasm.
// assembly/polynomial/span-polynomial.ts explains the two forms.

import type { Net } from "../net.js";
import { Scratch } from "../scratch.js";
import { toBezier } from "./de-casteljau.js";
import type { Coordinates } from "./point.js";
import { binomial } from "./rational.js";
import { SpanRecords } from "./span-records.js";
import { gather, widthOf } from "./tensor-product.js";

/** A record is the span's start, its end and the scale to t, then each coordinate's terms. */
const HEADER = 3;

const bezierScratch = /* @__PURE__ */ new Scratch();

export class SpanPolynomials extends SpanRecords {
  readonly #net: Net;
  readonly #dimension: number;
  readonly #rational: boolean;
  /** Whether records are in the power form, padded to a cubic's four terms. */
  readonly #power: boolean;
  /** What t is at the start of a span: -1, or 0 for a line. */
  readonly #start: number;

  /** The net must be a tame curve. */
  constructor(net: Net) {
    super(net.axes[0]);
    const { degree } = net.axes[0];
    this.#net = net;
    this.#dimension = net.dimension;
    this.#rational = net.weights !== undefined;
    this.#power = degree >= 1 && degree <= 3 && net.wellScaled;
    this.#start = degree > 1 ? -1 : 0;
  }

  /** u must lie in the domain, short of its end. */
  evaluate(u: number, out: Coordinates, at: number): void {
    const record = this.recordAt(u);
    if (!this.#power) {
      this.#evaluateBernstein(record, u, out, at);
      return;
    }
    const dimension = this.#dimension;
    const t = (u - record[0]) * record[2] + this.#start;
    const reciprocal = this.#rational ? 1 / horner(record, HEADER + 4 * dimension, t) : 1;
    for (let c = 0; c < dimension; c++) out[at + c] = horner(record, HEADER + 4 * c, t) * reciprocal;
  }

  #evaluateBernstein(record: number[], u: number, out: Coordinates, at: number): void {
    const dimension = this.#dimension;
    const terms = this.#net.axes[0].degree + 1;
    let t = (u - record[0]) * record[2];
    let s = (record[1] - u) * record[2];
    if (t < s) s = 1 - t;
    else t = 1 - s;
    const w = this.#rational ? bernsteinSum(record, HEADER + terms * dimension, terms, s, t) : 1;
    for (let c = 0; c < dimension; c++) out[at + c] = bernsteinSum(record, HEADER + terms * c, terms, s, t) / w;
  }

  protected makeRecord(first: number): number[] {
    const { degree, knots } = this.#net.axes[0];
    const width = widthOf(this.#net);
    const points = bezierScratch.take((degree + 1) * width);
    gather(this.#net, [first], points);
    toBezier({ points, width, degree, knots, start: first + 1 });
    const lo = knots[first + degree];
    const hi = knots[first + degree + 1];
    const record = [lo, hi, (this.#power ? 1 - this.#start : 1) / (hi - lo)];
    for (let c = 0; c < width; c++) {
      if (this.#power) pushPowerForm(record, points, c, width, degree);
      else for (let i = 0; i <= degree; i++) record.push(binomial(degree, i) * points[i * width + c]);
    }
    return record;
  }
}

function horner(record: number[], at: number, t: number): number {
  return ((record[at + 3] * t + record[at + 2]) * t + record[at + 1]) * t + record[at];
}

/** Σ record[at + i] tⁱ sⁿ⁻ⁱ */
function bernsteinSum(record: number[], at: number, terms: number, s: number, t: number): number {
  let sum = record[at];
  for (let i = 1, power = t; i < terms; i++, power *= t) sum = sum * s + record[at + i] * power;
  return sum;
}

function pushPowerForm(record: number[], bezier: Float64Array, at: number, width: number, degree: number): void {
  const b0 = bezier[at];
  const b1 = bezier[at + width];
  if (degree === 1) {
    record.push(b0, b1 - b0, 0, 0);
    return;
  }
  const b2 = bezier[at + 2 * width];
  if (degree === 2) {
    record.push((b0 + b2 + 2 * b1) / 4, (b2 - b0) / 2, (b0 + b2 - 2 * b1) / 4, 0);
    return;
  }
  const b3 = bezier[at + 3 * width];
  record.push(
    (b0 + b3 + 3 * (b1 + b2)) / 8,
    (3 * (b3 - b0 + (b2 - b1))) / 8,
    (3 * (b0 + b3 - (b1 + b2))) / 8,
    (b3 - b0 + 3 * (b1 - b2)) / 8,
  );
}
