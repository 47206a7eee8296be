// Bézier pieces of curves in one array, each with the bounds that a search for intersections asks for:
// a box, and a cone about its chord that holds all its tangents. A piece is its offset in the array.

import type { Net } from "../../bindings/backend/net.js";
import { positivePieces } from "../bezier/pieces.js";
import type { ModelFrame } from "../spline/model-frame.js";

/** The least corner of the box, then the greatest. */
export const BOX = 0;
/** The curve's parameters at the two ends. */
export const FROM = 6;
export const TO = 7;
/** Where the piece starts in its span, and how much of it it covers, as shares. */
export const START = 8;
export const SHARE = 9;
/** The chord's direction. */
export const AXIS = 10;
/** The box's diagonal. */
export const SIZE = 13;
/** Of the cone's half-angle, which is a right angle for a piece that turns back. */
export const COSINE = 14;
export const SINE = 15;
/** Seen along z, the least and the greatest height across the chord: Sederberg and Nishita's fat line. */
export const STRIP = 16;
export const DEGREE = 18;
const RATIONAL = 19;
/** The first half, which the second follows; or 0. */
const HALVES = 20;
/** Cartesian x, y and z, then the weight. */
export const POINTS = 21;

/** More uneven weights crowd a piece's points at one end of its parameters, where Newton's method is slow. */
const LEAST_WEIGHT = 1 / 4;
const FIRST_LENGTH = 8192;

export class PiecePool {
  data = new Float64Array(FIRST_LENGTH);
  top = 0;
  /** A leg of a control polygon that is shorter than this has no direction. */
  noise = 0;
  #work = new Float64Array(16);

  clear(): void {
    if (this.data.length > 64 * FIRST_LENGTH) this.data = new Float64Array(FIRST_LENGTH);
    this.top = 0;
  }

  /** Makes space for some numbers. It may replace `data`. */
  reserve(length: number): number {
    if ((this.top += length) > this.data.length) {
      const old = this.data;
      (this.data = new Float64Array(2 * this.top)).set(old);
    }
    return this.top - length;
  }

  /** The distance from a piece to the next of its curve. */
  strideOf(piece: number): number {
    return POINTS + 4 * (this.data[piece + DEGREE] | 0) + 4;
  }

  /** Adds a curve's spans one after the other, and returns their count. */
  addCurve(net: Net, frame: ModelFrame): number {
    const { dimension, points, weights } = net;
    const { degree, count, lo, hi, knots } = net.axes[0];
    if (this.#work.length < 4 * degree + 4) this.#work = new Float64Array(4 * degree + 4);
    if (!weights && count === degree + 1 && knots[1] === lo && knots[2 * degree] === hi) {
      // A plain Bézier is the commonest case, and converting it would cost as much as the search.
      const piece = this.#addSpan(degree, lo, hi, false);
      const { data } = this;
      for (let i = 0, at = piece + POINTS; i <= degree; i++, at += 4) {
        data[at + 2] = 0;
        data[at + 3] = 1;
        for (let c = 0; c < dimension; c++) data[at + c] = (points[i * dimension + c] - frame.center[c]) / frame.unit;
      }
      this.#bound(piece);
      return 1;
    }
    const spans = positivePieces(net, frame, LEAST_WEIGHT);
    for (const span of spans) {
      const piece = this.#addSpan(degree, span.u0, span.u1, weights !== undefined);
      const { data } = this;
      for (let from = 0, at = piece + POINTS; from < span.points.length; from += dimension + 1, at += 4) {
        const weight = weights ? span.points[from + dimension] : 1;
        data[at + 2] = 0;
        data[at + 3] = weight;
        for (let c = 0; c < dimension; c++) data[at + c] = span.points[from + c] / weight;
      }
      this.#bound(piece);
    }
    return spans.length;
  }

  #addSpan(degree: number, from: number, to: number, rational: boolean): number {
    const piece = this.reserve(POINTS + 4 * degree + 4);
    const { data } = this;
    data[piece + FROM] = from;
    data[piece + TO] = to;
    data[piece + START] = 0;
    data[piece + SHARE] = 1;
    data[piece + DEGREE] = degree;
    data[piece + RATIONAL] = +rational;
    return piece;
  }

  #bound(piece: number): void {
    const { data } = this;
    const first = piece + POINTS;
    const last = first + 4 * (data[piece + DEGREE] | 0);
    let x = data[first];
    let y = data[first + 1];
    let z = data[first + 2];
    const cx = data[last] - x;
    const cy = data[last + 1] - y;
    const cz = data[last + 2] - z;
    const chord = cx * cx + cy * cy + cz * cz;
    let x0 = x;
    let x1 = x;
    let y0 = y;
    let y1 = y;
    let z0 = z;
    let z1 = z;
    let least = chord;
    let low = cx * y - cy * x;
    let high = low;
    for (let at = first + 4; at <= last; at += 4) {
      const dx = data[at] - x;
      const dy = data[at + 1] - y;
      const dz = data[at + 2] - z;
      x = data[at];
      y = data[at + 1];
      z = data[at + 2];
      if (x < x0) x0 = x;
      if (x > x1) x1 = x;
      if (y < y0) y0 = y;
      if (y > y1) y1 = y;
      if (z < z0) z0 = z;
      if (z > z1) z1 = z;
      const height = cx * y - cy * x;
      if (height < low) low = height;
      if (height > high) high = height;
      const leg = dx * dx + dy * dy + dz * dz;
      const along = dx * cx + dy * cy + dz * cz;
      const square = (along * Math.abs(along)) / leg;
      if (square < least && leg > this.noise * this.noise) least = square;
    }
    const inverse = chord > 0 ? 1 / Math.sqrt(chord) : 0;
    const cosineSquared = least > 0 ? least / chord : 0;
    data[piece + BOX] = x0;
    data[piece + BOX + 1] = y0;
    data[piece + BOX + 2] = z0;
    data[piece + BOX + 3] = x1;
    data[piece + BOX + 4] = y1;
    data[piece + BOX + 5] = z1;
    data[piece + AXIS] = cx * inverse;
    data[piece + AXIS + 1] = cy * inverse;
    data[piece + AXIS + 2] = cz * inverse;
    data[piece + SIZE] = Math.sqrt((x1 - x0) * (x1 - x0) + (y1 - y0) * (y1 - y0) + (z1 - z0) * (z1 - z0));
    data[piece + COSINE] = Math.sqrt(cosineSquared);
    data[piece + SINE] = Math.sqrt(1 - cosineSquared);
    data[piece + STRIP] = low * inverse;
    data[piece + STRIP + 1] = high * inverse;
    data[piece + HALVES] = 0;
  }

  /** The first half of a piece. The second is a stride further on. */
  halve(piece: number): number {
    if (this.data[piece + HALVES] > 0) return this.data[piece + HALVES] | 0;
    const stride = this.strideOf(piece);
    const first = this.reserve(2 * stride);
    const second = first + stride;
    const { data } = this;
    const degree = data[piece + DEGREE] | 0;
    const rational = data[piece + RATIONAL] > 0;
    if (degree === 3 && !rational) {
      for (let at = POINTS; at < POINTS + 4; at++) {
        const middle = (data[piece + at + 4] + data[piece + at + 8]) / 2;
        const out = (data[first + at + 4] = ((data[first + at] = data[piece + at]) + data[piece + at + 4]) / 2);
        const back = (data[second + at + 8] =
          ((data[second + at + 12] = data[piece + at + 12]) + data[piece + at + 8]) / 2);
        const before = (data[first + at + 8] = (out + middle) / 2);
        const after = (data[second + at + 4] = (middle + back) / 2);
        data[first + at + 12] = data[second + at] = (before + after) / 2;
      }
    } else {
      for (let at = POINTS; at < stride; at++) data[second + at] = data[piece + at];
      for (let level = 0; level <= degree; level++) {
        for (let c = 0; c < 4; c++) data[first + POINTS + 4 * level + c] = data[second + POINTS + c];
        for (let at = second + POINTS, end = at + 4 * (degree - level); at < end; at += 4) {
          const t = rational ? data[at + 7] / (data[at + 3] + data[at + 7]) : 0.5;
          data[at] += t * (data[at + 4] - data[at]);
          data[at + 1] += t * (data[at + 5] - data[at + 1]);
          data[at + 2] += t * (data[at + 6] - data[at + 2]);
          data[at + 3] = (data[at + 3] + data[at + 7]) / 2;
        }
      }
    }
    data[first + DEGREE] = data[second + DEGREE] = degree;
    data[first + RATIONAL] = data[second + RATIONAL] = +rational;
    data[first + FROM] = data[piece + FROM];
    data[first + TO] = data[second + FROM] = data[piece + FROM] / 2 + data[piece + TO] / 2;
    data[second + TO] = data[piece + TO];
    data[first + SHARE] = data[second + SHARE] = data[piece + SHARE] / 2;
    data[first + START] = data[piece + START];
    data[second + START] = data[piece + START] + data[first + SHARE];
    this.#bound(first);
    this.#bound(second);
    return (data[piece + HALVES] = first);
  }

  /** Before the room that its halves take is used again. */
  forgetHalves(piece: number): void {
    this.data[piece + HALVES] = 0;
  }

  /** The curve's parameter at a piece's own t. */
  parameterAt(piece: number, t: number): number {
    const { data } = this;
    return t === 1 ? data[piece + TO] : data[piece + FROM] + t * (data[piece + TO] - data[piece + FROM]);
  }

  /** Takes t from `jet[6]`, and writes the point and its derivative before it. Where that vanishes, the chord stands in. */
  evaluate(piece: number, jet: Float64Array): void {
    const { data } = this;
    const t = jet[6];
    const s = 1 - t;
    const first = piece + POINTS;
    const degree = data[piece + DEGREE] | 0;
    if (degree === 3 && data[piece + RATIONAL] === 0) {
      for (let c = 0, at = first; c < 3; c++, at++) {
        const middle = s * data[at + 4] + t * data[at + 8];
        const before = s * (s * data[at] + t * data[at + 4]) + t * middle;
        const after = s * middle + t * (s * data[at + 8] + t * data[at + 12]);
        jet[c] = s * before + t * after;
        jet[c + 3] = 3 * (after - before);
      }
    } else {
      const work = this.#work;
      for (let at = 0; at <= 4 * degree; at += 4) {
        const weight = (work[at + 3] = data[first + at + 3]);
        for (let c = 0; c < 3; c++) work[at + c] = data[first + at + c] * weight;
      }
      for (let end = 4 * degree; end > 4; end -= 4)
        for (let at = 0; at < end; at++) work[at] = s * work[at] + t * work[at + 4];
      const next = degree > 0 ? 4 : 0;
      const weight = s * work[3] + t * work[next + 3];
      for (let c = 0; c < 3; c++) {
        jet[c] = (s * work[c] + t * work[next + c]) / weight;
        jet[c + 3] = (degree * (work[next + c] - work[c] - jet[c] * (work[next + 3] - work[3]))) / weight;
      }
    }
    if (jet[3] * jet[3] + jet[4] * jet[4] + jet[5] * jet[5] > 16 * this.noise * this.noise) return;
    for (let c = 0; c < 3; c++) jet[c + 3] = data[piece + AXIS + c] * data[piece + SIZE];
  }
}
