// Positions and unit normals at scattered parameters of a Bézier net. toolkit/backend/ts/surface-vertices.ts is the fallback.

import { allocate } from "../core/memory";
import { POINT } from "../core/net";
import { div, firstLane, firsts, loadPair, loadSplat, mul, mulAdd, ones, seconds, splat, sub } from "../core/simd";
import { Patches, spanWithin } from "./cell";
import { cross2, crossXy, dot3 } from "./products";

const TRUSTED_TANGENT: f64 = 1e-8;
const TRUSTED_SINE: f64 = 1e-7;

/** The Bernstein polynomials of a degree, each in a vector with its derivative. */
@inline
function tabulateBernstein(degree: i32, t: f64, out: usize): void {
  const s = 1 - t;
  if (degree == 3) {
    v128.store(out, f64x2(s * s * s, -3 * s * s));
    v128.store(out, f64x2(3 * s * s * t, 3 * s * (s - 2 * t)), 16);
    v128.store(out, f64x2(3 * s * t * t, 3 * t * (2 * s - t)), 32);
    v128.store(out, f64x2(t * t * t, 3 * t * t), 48);
    return;
  }
  store<f64>(out, 1);
  for (let level = 1; level <= degree; level++) {
    let before = 0.0;
    for (let i = 0, at = out; i <= level; i++, at += 16) {
      const lower = i < level ? load<f64>(at) : 0;
      v128.store(at, f64x2(t * before + s * lower, <f64>level * (before - lower)));
      before = lower;
    }
  }
}

/** Six doubles for each (u, v). At `uEnd` and `vEnd`, the patch before the knot counts. */
export function evaluateVertices(net: Patches, uvs: usize, count: i32, uEnd: f64, vEnd: f64, out: usize): void {
  const alongU = allocate(net.p + 1, 16);
  const alongV = allocate(net.q + 1, 16);
  const stride = net.stride;
  const least = TRUSTED_TANGENT * TRUSTED_TANGENT * net.magnitude * net.magnitude;
  for (const end = uvs + <usize>count * 16; uvs < end; uvs += 16, out += 48) {
    const top = spanWithin(net.us, net.uSpans, load<f64>(uvs), uEnd);
    const left = spanWithin(net.vs, net.vSpans, load<f64>(uvs, 8), vEnd);
    const starts = loadPair(net.us + <usize>top * 8, net.vs + <usize>left * 8);
    const ends = loadPair(net.us + <usize>top * 8 + 8, net.vs + <usize>left * 8 + 8);
    const local = div(sub(v128.load(uvs), starts), sub(ends, starts));
    tabulateBernstein(net.p, firstLane(local), alongU);
    tabulateBernstein(net.q, f64x2.extract_lane(local, 1), alongV);

    let xy = splat(0);
    let zw = xy;
    let uXy = xy;
    let uZw = xy;
    let vXy = xy;
    let vZw = xy;
    let row = net.patchAt(top, left);
    for (let i = alongU; i <= alongU + <usize>net.p * 16; i += 16, row += stride) {
      let rowXy = splat(0);
      let rowZw = rowXy;
      let slopeXy = rowXy;
      let slopeZw = rowXy;
      for (let j = alongV, at = row; j <= alongV + <usize>net.q * 16; j += 16, at += POINT) {
        rowXy = mulAdd(loadSplat(j), v128.load(at), rowXy);
        rowZw = mulAdd(loadSplat(j), v128.load(at, 16), rowZw);
        slopeXy = mulAdd(v128.load64_splat(j, 8), v128.load(at), slopeXy);
        slopeZw = mulAdd(v128.load64_splat(j, 8), v128.load(at, 16), slopeZw);
      }
      xy = mulAdd(loadSplat(i), rowXy, xy);
      zw = mulAdd(loadSplat(i), rowZw, zw);
      uXy = mulAdd(v128.load64_splat(i, 8), rowXy, uXy);
      uZw = mulAdd(v128.load64_splat(i, 8), rowZw, uZw);
      vXy = mulAdd(loadSplat(i), slopeXy, vXy);
      vZw = mulAdd(loadSplat(i), slopeZw, vZw);
    }
    if (net.rational) {
      const reciprocal = div(ones(), seconds(zw, zw));
      xy = mul(xy, reciprocal);
      zw = mul(zw, reciprocal);
      uXy = mul(sub(uXy, mul(seconds(uZw, uZw), xy)), reciprocal);
      uZw = mul(sub(uZw, mul(seconds(uZw, uZw), zw)), reciprocal);
      vXy = mul(sub(vXy, mul(seconds(vZw, vZw), xy)), reciprocal);
      vZw = mul(sub(vZw, mul(seconds(vZw, vZw), zw)), reciprocal);
    }
    const uZ = firsts(uZw, splat(0));
    const vZ = firsts(vZw, splat(0));
    const normalXy = crossXy(uXy, uZ, vXy, vZ);
    const normalZ = f64x2(cross2(uXy, vXy), 0);
    const e = dot3(uXy, uZ, uXy, uZ);
    const g = dot3(vXy, vZ, vXy, vZ);
    const square = dot3(normalXy, normalZ, normalXy, normalZ);
    const scale = splat(e > least && g > least && square > TRUSTED_SINE * TRUSTED_SINE * e * g ? 1 / sqrt(square) : 0);
    v128.store(out, xy);
    v128.store64_lane(out, zw, 0, 16);
    v128.store(out, mul(normalXy, scale), 24);
    v128.store64_lane(out, mul(normalZ, scale), 0, 40);
  }
}
