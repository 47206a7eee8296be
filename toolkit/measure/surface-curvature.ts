// The curvatures of a surface, from its first and second fundamental forms.

import type { Net } from "../../bindings/backend/net.js";
import { evaluateList } from "../../bindings/spline/batch.js";
import { checkOptions } from "../../bindings/spline/check.js";
import { checkHasNormals } from "../../bindings/spline/mesh.js";
import { admitOne } from "../../bindings/spline/parameter.js";
import { netOf, type Numbers } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import { crossInto, dotAt } from "../math/vector.js";
import { frameOf, inFrame, noiseIn } from "../spline/model-frame.js";
import type { BackendOption } from "../spline/tolerance.js";
import { CURVATURE_ORDERS, signedSpanLength, degenerateCurvatures, storePrincipal } from "./degenerate-curvature.js";

/** A curvature is positive where the surface bends toward its normal. So on a sphere's outside it is negative. */
export interface SurfaceCurvatures {
  gaussian: Float64Array;
  mean: Float64Array;
  /** The principal curvatures. */
  min: Float64Array;
  max: Float64Array;
}

/** Where one tangent is this far below the other, or below the patch's size, a curvature has lost half its digits. */
const DEGENERATE = 1e-4;

/** For each point: the least and greatest curvature, their product, and how far the tangents are from degenerate. */
function principalAt(net: Net, uvs: Numbers, [su, sv, suu, suv, svv]: Float64Array[]): Float64Array {
  const out = new Float64Array(2 * uvs.length);
  // An array for each vector would take nine tenths of the time.
  const normal = new Float64Array(3);
  for (let i = 0, at = 0; i < uvs.length / 2; i++, at += 3) {
    crossInto(su, at, sv, at, 1, normal, 0);
    const area = Math.sqrt(dotAt(normal, 0, normal, 0));
    const l = dotAt(suu, at, normal, 0) / area;
    const m = dotAt(suv, at, normal, 0) / area;
    const n = dotAt(svv, at, normal, 0) / area;
    const e = dotAt(su, at, su, at);
    // The shape operator in an orthonormal frame. sqrt(H² - K) would lose half the digits on a sphere.
    const shear = dotAt(su, at, sv, at) / e;
    const a = l / e;
    const b = (m - shear * l) / area;
    const c = ((n - 2 * shear * m + shear * shear * l) * e) / (area * area);
    const hu = Math.abs(signedSpanLength(net, 0, uvs[2 * i]));
    const hv = Math.abs(signedSpanLength(net, 1, uvs[2 * i + 1]));
    const uu = hu * hu;
    const vv = hv * hv;
    const bend = Math.max(
      dotAt(suu, at, suu, at) * uu * uu,
      dotAt(suv, at, suv, at) * uu * vv,
      dotAt(svv, at, svv, at) * vv * vv,
    );
    storePrincipal(a, b, c, out, 4 * i);
    out[4 * i + 3] = (area * hu * hv) / Math.max(e * uu, dotAt(sv, at, sv, at) * vv, bend);
  }
  return out;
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
  // Only to check the parameters.
  evaluateList(given, uvs, checkOptions(options, ["backend"]));
  const frame = frameOf([given]);
  const net = inFrame(given, frame);
  const inside = new Float64Array(uvs).map((u, i) => {
    const axis = net.axes[i % 2];
    return axis.periodic ? admitOne("uvs", axis, u, Infinity) : Math.min(Math.max(u, axis.lo), axis.hi);
  });
  const { backend } = options;
  const derivatives = CURVATURE_ORDERS.map(
    (derivative) => evaluateList(net, inside, { derivative, backend }) as Float64Array,
  );
  const direct = principalAt(net, inside, derivatives);
  const [gaussian, mean, min, max] = [0, 1, 2, 3].map(() => new Float64Array(inside.length / 2));
  for (let i = 0; i < mean.length; i++) {
    const at = 4 * i;
    if (!(direct[at + 3] > DEGENERATE))
      direct.set(degenerateCurvatures(net, inside[2 * i], inside[2 * i + 1], noiseIn(frame)), at);
    min[i] = Math.min(direct[at], direct[at + 1]) / frame.unit;
    max[i] = Math.max(direct[at], direct[at + 1]) / frame.unit;
    gaussian[i] = direct[at + 2] / frame.unit / frame.unit;
    mean[i] = min[i] === -max[i] ? 0 : (min[i] + max[i]) / 2;
  }
  return { gaussian, mean, min, max };
}
