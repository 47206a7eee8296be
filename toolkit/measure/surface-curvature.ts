import type { Net } from "../../bindings/backend/net.js";
import { evaluateList } from "../../bindings/spline/batch.js";
import { checkOptions } from "../../bindings/spline/check.js";
import { checkHasNormals } from "../../bindings/spline/mesh.js";
import { admitOne } from "../../bindings/spline/parameter.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { frameOf, inFrame, noiseIn } from "../common/model-frame.js";
import type { BackendOption } from "../common/tolerance.js";
import { cross, dot, norm, times, unit } from "../common/vector.js";
import { offsetSeries, type Term } from "./offset-series.js";

/** A curvature is positive where the surface bends toward its normal. So on a sphere's outside it is negative. */
export interface SurfaceCurvatures {
  gaussian: Float64Array;
  mean: Float64Array;
  /** The principal curvatures. */
  min: Float64Array;
  max: Float64Array;
}

/** Where one tangent is this far below the other, or below the patch's size, a curvature has lost half its digits. */
const SLENDER = 1e-4;
/** A limit is extrapolated from points this share of a span apart, with these weights. */
const STEP = 4e-3;
const EXTRAPOLATION = [6, -15, 20, -15, 6, -1];
const ORDERS = [
  [1, 0],
  [0, 1],
  [2, 0],
  [1, 1],
  [0, 2],
];

/** The length of the span at u: negative if u lies in its second half. */
function inward(net: Net, a: number, u: number): number {
  const axis = net.axes[a];
  const first = axis.locate(u) + axis.degree;
  const lo = axis.knots[first];
  const hi = axis.knots[first + 1];
  return u - lo <= hi - u ? hi - lo : lo - hi;
}

function dotAt(a: Float64Array, b: Float64Array, at: number): number {
  return a[at] * b[at] + a[at + 1] * b[at + 1] + a[at + 2] * b[at + 2];
}

function seriesAt(net: Net, uv: readonly number[], noise: number): (du: number, dv: number) => Term {
  const sites = uv.map((u, a) => ({ first: net.axes[a].locate(u), u, step: 1 }));
  return offsetSeries(net, sites, noise);
}

/**
 * The derivatives of `ORDERS` where a tangent is tiny, each point's in a frame whose z is its normal.
 * Of a second derivative only z is the surface's own, which is all that a curvature needs.
 * A bend that rounding could have made is 0: divided by that tangent squared, it would make a plane infinitely curved.
 */
function carefulDerivatives(net: Net, uvs: readonly number[], noise: number): Float64Array[] {
  const derivatives = ORDERS.map(() => new Float64Array((3 * uvs.length) / 2));
  for (let i = 0; i < uvs.length / 2; i++) {
    const termOf = seriesAt(net, uvs.slice(2 * i, 2 * i + 2), noise);
    const terms = ORDERS.map(([du, dv]) => termOf(du, dv));
    const [su, sv] = terms;
    const product = cross(su.value, sv.value);
    const tilt = (su.noise * norm(sv.value) + sv.noise * norm(su.value)) / norm(product);
    if (!(tilt < 1)) continue;
    const [x, z] = [unit(su.value), unit(product)];
    const y = cross(z, x);
    terms.forEach(({ value, noise: own }, k) => {
      const height = Math.abs(dot(value, z)) > own + tilt * norm(value) ? dot(value, z) : 0;
      const factorials = ORDERS[k].includes(2) ? 2 : 1;
      derivatives[k].set(times([dot(value, x), dot(value, y), height], factorials), 3 * i);
    });
  }
  return derivatives;
}

/** For each point: the least and greatest curvature, their product, and how far the tangents are from degenerate. */
function principalAt(net: Net, uvs: Numbers, [su, sv, suu, suv, svv]: Float64Array[]): Float64Array {
  const out = new Float64Array(2 * uvs.length);
  // Written out, since an array for each vector would take nine tenths of the time.
  for (let i = 0, at = 0; i < uvs.length / 2; i++, at += 3) {
    const x = su[at + 1] * sv[at + 2] - su[at + 2] * sv[at + 1];
    const y = su[at + 2] * sv[at] - su[at] * sv[at + 2];
    const z = su[at] * sv[at + 1] - su[at + 1] * sv[at];
    const area = Math.sqrt(x * x + y * y + z * z);
    const l = (suu[at] * x + suu[at + 1] * y + suu[at + 2] * z) / area;
    const m = (suv[at] * x + suv[at + 1] * y + suv[at + 2] * z) / area;
    const n = (svv[at] * x + svv[at + 1] * y + svv[at + 2] * z) / area;
    const e = dotAt(su, su, at);
    // The shape operator in an orthonormal frame. sqrt(H² - K) would lose half the digits on a sphere.
    const shear = dotAt(su, sv, at) / e;
    const a = l / e;
    const b = (m - shear * l) / area;
    const c = ((n - 2 * shear * m + shear * shear * l) * e) / (area * area);
    const spread = Math.sqrt(((a - c) * (a - c)) / 4 + b * b);
    const hu = Math.abs(inward(net, 0, uvs[2 * i]));
    const hv = Math.abs(inward(net, 1, uvs[2 * i + 1]));
    const uu = hu * hu;
    const vv = hv * hv;
    const bend = Math.max(dotAt(suu, suu, at) * uu * uu, dotAt(suv, suv, at) * uu * vv, dotAt(svv, svv, at) * vv * vv);
    out[4 * i] = (a + c) / 2 - spread;
    out[4 * i + 1] = (a + c) / 2 + spread;
    out[4 * i + 2] = a * c - b * b;
    out[4 * i + 3] = (area * hu * hv) / Math.max(e * uu, dotAt(sv, sv, at) * vv, bend);
  }
  return out;
}

/** The limits of the first three at a pole or the like, along the diagonal into the patch. */
function limitsAt(net: Net, u: number, v: number, noise: number): number[] {
  // Where the weight changes fast, so does everything else.
  const termOf = seriesAt(net, [u, v], noise);
  const [du, dv] = [u, v].map((at, a) => {
    const span = inward(net, a, at);
    return (STEP * span) / Math.max(1, Math.abs(span * termOf(1 - a, a).weight));
  });
  const uvs = [u, v, ...EXTRAPOLATION.flatMap((_, k) => [u + (k + 1) * du, v + (k + 1) * dv])];
  const direct = principalAt(net, uvs, carefulDerivatives(net, uvs, noise));
  const nearby = direct.subarray(4);
  if (!nearby.every(Number.isFinite)) {
    throw new RangeError(
      `the surface has no curvature at u = ${u}, v = ${v}: it is only a line or a point there, as far as rounding shows; expected control points that span an area`,
    );
  }
  // Slender but regular, as on a long thin strip: nothing is gained by moving.
  if (direct[3] > nearby[3] / 2) return Array.from(direct.subarray(0, 3));
  const scale = Math.max(Math.abs(nearby[0]), Math.abs(nearby[1]), 1);
  return [0, 1, 2].map((which) => {
    const [first, second] = [nearby[which], nearby[4 + which]];
    if (Math.abs(first) < 1e-8 * scale ** (which === 2 ? 2 : 1)) return 0;
    // What grows toward the point, as at a cone's tip, has no finite limit there.
    if (Math.abs(first) > 1.4 * Math.abs(second))
      return direct[3] > 1e-12 ? direct[which] : Math.sign(first) * Infinity;
    return EXTRAPOLATION.reduce((sum, weight, k) => sum + weight * nearby[4 * k + which], 0);
  });
}

export type SurfaceCurvaturesOptions = BackendOption;

/** The curvatures at u0 v0 u1 v1 ... At a pole they are limits, which at a tip are infinite. */
export function surfaceCurvatures(
  surface: Surface,
  uvs: Numbers,
  options: SurfaceCurvaturesOptions = {},
): SurfaceCurvatures {
  const given = netOf("surface", surface, [2]);
  checkHasNormals(given);
  // For its checks of the parameters.
  evaluateList(given, uvs, checkOptions(options, ["backend"]));
  const frame = frameOf([given]);
  const net = inFrame(given, frame);
  const inside = new Float64Array(uvs).map((u, i) => {
    const axis = net.axes[i % 2];
    return axis.periodic ? admitOne("uvs", axis, u, Infinity) : Math.min(Math.max(u, axis.lo), axis.hi);
  });
  const { backend } = options;
  const derivatives = ORDERS.map((derivative) => evaluateList(net, inside, { derivative, backend }) as Float64Array);
  const direct = principalAt(net, inside, derivatives);
  const [gaussian, mean, min, max] = [0, 1, 2, 3].map(() => new Float64Array(inside.length / 2));
  for (let i = 0; i < mean.length; i++) {
    const at = 4 * i;
    if (!(direct[at + 3] > SLENDER)) direct.set(limitsAt(net, inside[2 * i], inside[2 * i + 1], noiseIn(frame)), at);
    min[i] = Math.min(direct[at], direct[at + 1]) / frame.unit;
    max[i] = Math.max(direct[at], direct[at + 1]) / frame.unit;
    gaussian[i] = direct[at + 2] / frame.unit / frame.unit;
    mean[i] = min[i] === -max[i] ? 0 : (min[i] + max[i]) / 2;
  }
  return { gaussian, mean, min, max };
}
