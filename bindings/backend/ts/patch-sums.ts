// Single points, derivatives and normals of a surface, and higher derivatives of a curve, which is
// a surface of one row. This is the sum of weighted-sum.ts, made quick for up to three dimensions.
//
// Only the basis is kept between calls. A polynomial for each patch would take as many products,
// sixteen times the memory, and microseconds on each patch's first point.
//
// Each method returns false, and leaves the call to point.ts or normal.ts, where its result cannot be trusted.

import type { Net } from "../net.js";
import type { Coordinates } from "./point.js";
import { projectDerivatives } from "./rational.js";
import { SpanBasis } from "./span-basis.js";

/** Up to this degree, a padded row of basis values fits its place. */
const HIGHEST_DEGREE = 12;

/** Whether `PatchSums` takes this order of derivative along an axis. */
export function isLowOrder(order: unknown): order is number {
  return order === 0 || order === 1 || order === 2 || order === 3;
}

// Where the basis values lie: for the rows and for the columns, values and then slopes.
const ROWS = 0;
const COLUMNS = 32;
const SLOPES = 16;
const basis = /* @__PURE__ */ new Float64Array(64);

/** Homogeneous derivatives, four numbers each. */
const sums = /* @__PURE__ */ new Float64Array(64);
/** Where `#sumWithSlopes` leaves the derivatives along u and v. */
const ALONG_U = 4;
const ALONG_V = 8;

/**
 * Su x Sv is sure to stand above the noise that normal.ts allows for if it is this large, relative
 * to what moving a control point by the net's magnitude would add to it.
 */
const CLEAR = 1e-9;

export class PatchSums {
  readonly #net: Net;
  readonly #rows: SpanBasis | undefined;
  readonly #columns: SpanBasis;
  readonly #rowDegree: number;
  readonly #columnDegree: number;
  /** Control points in a row. */
  readonly #pitch: number;
  readonly #hasNormals: boolean;

  /** Null for a net that needs the general path. */
  static of(net: Net): PatchSums | null {
    const scale = Math.abs(net.weightScale);
    const ordinary = net.tame && scale > 1e-100 && scale < 1e100 && net.dimension <= 3;
    return ordinary && net.axes.every(({ degree }) => degree <= HIGHEST_DEGREE) ? new PatchSums(net) : null;
  }

  private constructor(net: Net) {
    const { axes } = net;
    const last = axes[axes.length - 1];
    this.#net = net;
    this.#rows = axes.length > 1 ? SpanBasis.of(axes[0]) : undefined;
    this.#columns = SpanBasis.of(last);
    this.#rowDegree = axes.length > 1 ? axes[0].degree : 0;
    this.#columnDegree = last.degree;
    this.#pitch = last.count;
    this.#hasNormals = net.wellScaled;
  }

  /** A curve takes its parameter and its order as v's. The parameters lie inside the domain. */
  derivative(u: number, v: number, orderU: number, orderV: number, out: Coordinates): boolean {
    const { weights, dimension } = this.#net;
    if (weights !== undefined && orderU + orderV > 0) this.#quotient(u, v, orderU, orderV);
    else this.#sum(this.#locate(u, v, orderU, orderV, 0), 0);
    // Without weights too: the basis sums to 1 only up to its rounding, which this takes out.
    const w = orderU + orderV === 0 ? sums[3] : 1;
    const x = sums[0] / w;
    const y = sums[1] / w;
    const z = sums[2] / w;
    // Whatever `out` is, these fit it.
    if (!(Math.abs(x) + Math.abs(y) + Math.abs(z) < 1e38)) return false;
    out[0] = x;
    if (dimension > 1) out[1] = y;
    if (dimension > 2) out[2] = z;
    return true;
  }

  /** Leaves a rational derivative at the start of `sums`. */
  #quotient(u: number, v: number, orderU: number, orderV: number): void {
    let at = 0;
    for (let k = 0; k <= orderU; k++)
      for (let l = 0; l <= orderV; l++, at += 4) this.#sum(this.#locate(u, v, k, l, 0), at);
    if (at === 8) {
      const reciprocal = 1 / sums[3];
      const growth = sums[7] * reciprocal;
      for (let c = 0; c < 3; c++) sums[c] = (sums[4 + c] - sums[c] * growth) * reciprocal;
      return;
    }
    projectDerivatives(sums, 3, [orderU, orderV]);
    for (let c = 0; c < 3; c++) sums[c] = sums[at - 4 + c];
  }

  /** The surface lies in space. */
  normal(u: number, v: number, out: Coordinates, at: number): boolean {
    if (!this.#hasNormals) return false;
    const { axes, magnitude } = this.#net;
    this.#locate(u, v, 1, 1, SLOPES);
    const corner = this.#locate(u, v, 0, 0, 0);
    // From the nearest control point, for the reasons that local-series.ts gives.
    const origin = corner + largest(ROWS, this.#rowDegree) * this.#pitch + largest(COLUMNS, this.#columnDegree);
    this.#sumWithSlopes(corner, origin);
    const w = sums[3];
    const ux = sums[ALONG_U] * w - sums[0] * sums[ALONG_U + 3];
    const uy = sums[ALONG_U + 1] * w - sums[1] * sums[ALONG_U + 3];
    const uz = sums[ALONG_U + 2] * w - sums[2] * sums[ALONG_U + 3];
    const vx = sums[ALONG_V] * w - sums[0] * sums[ALONG_V + 3];
    const vy = sums[ALONG_V + 1] * w - sums[1] * sums[ALONG_V + 3];
    const vz = sums[ALONG_V + 2] * w - sums[2] * sums[ALONG_V + 3];
    const x = uy * vz - uz * vy;
    const y = uz * vx - ux * vz;
    const z = ux * vy - uy * vx;
    const length = Math.sqrt(x * x + y * y + z * z);
    const sway =
      (Math.abs(vx) + Math.abs(vy) + Math.abs(vz)) / axes[0].shortestSpan +
      (Math.abs(ux) + Math.abs(uy) + Math.abs(uz)) / axes[1].shortestSpan;
    if (!(length > CLEAR * magnitude * sway && length > 1e-140 && length < 1e140)) return false;
    out[at] = x / length;
    out[at + 1] = y / length;
    out[at + 2] = z / length;
    return true;
  }

  /** Finds the basis of these orders, and returns the patch's first control point. */
  #locate(u: number, v: number, orderU: number, orderV: number, at: number): number {
    const column = this.#columns.evaluate(v, orderV, basis, COLUMNS + at);
    if (this.#rows) return this.#rows.evaluate(u, orderU, basis, ROWS + at) * this.#pitch + column;
    basis[ROWS] = 1;
    return column;
  }

  /**
   * Four columns at a time. Past the patch's edge the basis is zero, and the last column is read
   * again. `imul` and `| 0` spare the engine a test for overflow on each index.
   */
  #sum(corner: number, at: number): void {
    const { points, weights, weightScale, dimension } = this.#net;
    const rows = this.#rowDegree;
    const pitch = this.#pitch;
    const toY = dimension > 1 ? 1 : 0;
    const toZ = dimension - 1;
    let x = 0;
    let y = 0;
    let z = 0;
    let w = 0;
    for (let j = 0, left = this.#columnDegree; left >= 0; j += 4, left -= 4) {
      const n0 = basis[COLUMNS + j] * weightScale;
      const n1 = basis[COLUMNS + j + 1] * weightScale;
      const n2 = basis[COLUMNS + j + 2] * weightScale;
      const n3 = basis[COLUMNS + j + 3] * weightScale;
      const second = Math.min(1, left);
      const third = Math.min(2, left);
      const fourth = Math.min(3, left);
      for (let i = 0, index = corner + j; i <= rows; i++, index += pitch) {
        const factor = basis[ROWS + i];
        let s0 = n0;
        let s1 = n1;
        let s2 = n2;
        let s3 = n3;
        if (weights !== undefined) {
          s0 *= weights[index];
          s1 *= weights[(index + second) | 0];
          s2 *= weights[(index + third) | 0];
          s3 *= weights[(index + fourth) | 0];
        }
        w += factor * (s0 + s1 + (s2 + s3));
        const a = Math.imul(index, dimension);
        const b = Math.imul(index + second, dimension);
        const c = Math.imul(index + third, dimension);
        const d = Math.imul(index + fourth, dimension);
        x += factor * (s0 * points[a] + s1 * points[b] + (s2 * points[c] + s3 * points[d]));
        y +=
          factor *
          (s0 * points[(a + toY) | 0] +
            s1 * points[(b + toY) | 0] +
            (s2 * points[(c + toY) | 0] + s3 * points[(d + toY) | 0]));
        z +=
          factor *
          (s0 * points[(a + toZ) | 0] +
            s1 * points[(b + toZ) | 0] +
            (s2 * points[(c + toZ) | 0] + s3 * points[(d + toZ) | 0]));
      }
    }
    sums[at] = x;
    sums[at + 1] = y;
    sums[at + 2] = z;
    sums[at + 3] = w;
  }

  /** The value and both first derivatives of a surface in space, measured from the control point `origin`. */
  #sumWithSlopes(corner: number, origin: number): void {
    const { points, weights, weightScale } = this.#net;
    const columns = this.#columnDegree;
    const x0 = points[3 * origin];
    const y0 = points[3 * origin + 1];
    const z0 = points[3 * origin + 2];
    for (let k = 0; k < 12; k++) sums[k] = 0;
    for (let i = 0; i <= this.#rowDegree; i++) {
      let x = 0;
      let y = 0;
      let z = 0;
      let w = 0;
      let dx = 0;
      let dy = 0;
      let dz = 0;
      let dw = 0;
      for (let j = 0, index = corner + i * this.#pitch; j <= columns; j++, index++) {
        const weight = weights !== undefined ? weights[index] * weightScale : 1;
        const factor = basis[COLUMNS + j] * weight;
        const slope = basis[COLUMNS + SLOPES + j] * weight;
        const px = points[3 * index] - x0;
        const py = points[3 * index + 1] - y0;
        const pz = points[3 * index + 2] - z0;
        x += factor * px;
        y += factor * py;
        z += factor * pz;
        w += factor;
        dx += slope * px;
        dy += slope * py;
        dz += slope * pz;
        dw += slope;
      }
      addTo(0, basis[ROWS + i], x, y, z, w);
      addTo(ALONG_U, basis[ROWS + SLOPES + i], x, y, z, w);
      addTo(ALONG_V, basis[ROWS + i], dx, dy, dz, dw);
    }
  }
}

function addTo(at: number, factor: number, x: number, y: number, z: number, w: number): void {
  sums[at] += factor * x;
  sums[at + 1] += factor * y;
  sums[at + 2] += factor * z;
  sums[at + 3] += factor * w;
}

/** Which of the degree + 1 basis values at `at` is the largest. */
function largest(at: number, degree: number): number {
  let best = 0;
  for (let i = 1; i <= degree; i++) if (basis[at + i] > basis[at + best]) best = i;
  return best;
}
