// A point of a Bézier net with its two derivatives. The twin of assembly/mesher/surface-vertices.ts.

import { spanWithin, VERTEX, type BezierNet, type Rectangle } from "../../bezier/net.js";

/** A tangent this far below the coordinates, over its span, has too few digits to give a normal. */
const TRUSTED_TANGENT = 1e-8;
/** Nor have two tangents that are this near to parallel. */
const TRUSTED_SINE = 1e-7;

const alongU = /* @__PURE__ */ new Float64Array(258);
const alongV = /* @__PURE__ */ new Float64Array(258);

/** The Bernstein polynomials of a degree, each followed by its derivative. */
export function tabulateBernstein(degree: number, t: number, out: Float64Array): void {
  out[0] = 1;
  out[1] = 0;
  for (let level = 1; level <= degree; level++) {
    let before = 0;
    for (let at = 0; at < 2 * level; at += 2) {
      const own = out[at];
      out[at] = t * before + (1 - t) * own;
      out[at + 1] = level * (before - own);
      before = own;
    }
    out[2 * level] = t * before;
    out[2 * level + 1] = level * before;
  }
}

/** The position, the derivatives along u and along v, and the lengths of the two spans. */
export const JET = 11;

/** At the upper ends of `within`, the patch before the knot counts. */
export function surfaceJet(net: BezierNet, u: number, v: number, within: Rectangle, out: Float64Array): Float64Array {
  const { p, q, points, stride } = net;
  const us = net.breaks[0];
  const vs = net.breaks[1];
  const top = spanWithin(us, u, within[1]);
  const left = spanWithin(vs, v, within[3]);
  const hu = (out[9] = us[top + 1] - us[top]);
  const hv = (out[10] = vs[left + 1] - vs[left]);
  tabulateBernstein(p, (u - us[top]) / hu, alongU);
  tabulateBernstein(q, (v - vs[left]) / hv, alongV);
  const corner = top * (p + 1) * stride + 4 * left * (q + 1);
  let x = 0,
    y = 0,
    z = 0,
    w = 0;
  let xu = 0,
    yu = 0,
    zu = 0,
    wu = 0;
  let xv = 0,
    yv = 0,
    zv = 0,
    wv = 0;
  for (let i = 0; i <= p; i++) {
    // The row's point at v, and its slope there.
    let rowX = 0,
      rowY = 0,
      rowZ = 0,
      rowW = 0;
    let slopeX = 0,
      slopeY = 0,
      slopeZ = 0,
      slopeW = 0;
    for (let j = 0, at = corner + i * stride; j <= 2 * q; j += 2, at += 4) {
      const value = alongV[j];
      const slope = alongV[j + 1];
      rowX += value * points[at];
      slopeX += slope * points[at];
      rowY += value * points[at + 1];
      slopeY += slope * points[at + 1];
      rowZ += value * points[at + 2];
      slopeZ += slope * points[at + 2];
      rowW += value * points[at + 3];
      slopeW += slope * points[at + 3];
    }
    const value = alongU[2 * i];
    const slope = alongU[2 * i + 1];
    x += value * rowX;
    y += value * rowY;
    z += value * rowZ;
    w += value * rowW;
    xu += slope * rowX;
    yu += slope * rowY;
    zu += slope * rowZ;
    wu += slope * rowW;
    xv += value * slopeX;
    yv += value * slopeY;
    zv += value * slopeZ;
    wv += value * slopeW;
  }
  if (!net.source.weights) {
    w = 1;
    wu = wv = 0;
  }
  out[0] = x /= w;
  out[1] = y /= w;
  out[2] = z /= w;
  out[3] = (xu - wu * x) / (w * hu);
  out[4] = (yu - wu * y) / (w * hu);
  out[5] = (zu - wu * z) / (w * hu);
  out[6] = (xv - wv * x) / (w * hv);
  out[7] = (yv - wv * y) / (w * hv);
  out[8] = (zv - wv * z) / (w * hv);
  return out;
}

const jet = /* @__PURE__ */ new Float64Array(JET);

/** Writes a `VERTEX` for each (u, v) from number `from` up to `to`. */
export function evaluateVertices(
  net: BezierNet,
  uvs: ArrayLike<number>,
  from: number,
  to: number,
  within: Rectangle,
  out: Float64Array,
): void {
  const least = (TRUSTED_TANGENT * net.source.magnitude) ** 2;
  for (let i = from, at = VERTEX * from; i < to; i++, at += VERTEX) {
    surfaceJet(net, uvs[2 * i], uvs[2 * i + 1], within, jet);
    let e = 0;
    let g = 0;
    for (let c = 0; c < 3; c++) {
      out[at + c] = jet[c];
      e += (jet[3 + c] *= jet[9]) * jet[3 + c];
      g += (jet[6 + c] *= jet[10]) * jet[6 + c];
    }
    const x = jet[4] * jet[8] - jet[5] * jet[7];
    const y = jet[5] * jet[6] - jet[3] * jet[8];
    const z = jet[3] * jet[7] - jet[4] * jet[6];
    const square = x * x + y * y + z * z;
    const scale = e > least && g > least && square > TRUSTED_SINE * TRUSTED_SINE * e * g ? 1 / Math.sqrt(square) : 0;
    out[at + 3] = x * scale;
    out[at + 4] = y * scale;
    out[at + 5] = z * scale;
  }
}
