// The curvatures of a surface where one tangent is tiny, as at and near a pole.
//
// Each is computed with a bound on its rounding error. Where that is small the value is used, however near
// the pole: beside the tip of a shallow cone a curvature is large, and no extrapolation would find it. Only where
// rounding has taken the digits is it extrapolated from further out.

import type { Net } from "../../bindings/backend/net.js";
import { cross, dot, norm } from "../math/vector.js";
import { offsetSeries, type Term } from "./offset-series.js";

/** The least and the greatest curvature and their product, each with a bound on its error. */
interface Estimate {
  values: Float64Array;
  errors: number[];
}

/** A limit is extrapolated from points this fraction of a span apart, or closer, with these weights. */
const STEP = 4e-3;
const EXTRAPOLATION = [6, -15, 20, -15, 6, -1];
/** The same from one point fewer. Their difference estimates the error. */
const LOWER_ORDER = [5, -10, 10, -5, 1, 0];
/** A relative error that extrapolation would not better. */
const ACCURATE = 1e-9;

/** The length of the span at u: negative if u lies in its second half. */
export function signedSpanLength(net: Net, a: number, u: number): number {
  const axis = net.axes[a];
  const first = axis.locate(u) + axis.degree;
  const lo = axis.knots[first];
  const hi = axis.knots[first + 1];
  return u - lo <= hi - u ? hi - lo : lo - hi;
}

/** The derivatives that a curvature needs. */
export const CURVATURE_ORDERS = [
  [1, 0],
  [0, 1],
  [2, 0],
  [1, 1],
  [0, 2],
];

/** The eigenvalues of the shape operator ((a, b), (b, c)), and their product. */
export function storePrincipal(a: number, b: number, c: number, out: Float64Array, at: number): void {
  const product = a * c - b * b;
  const spread = Math.sqrt(((a - c) * (a - c)) / 4 + b * b);
  const larger = (a + c) / 2 + (a + c < 0 ? -spread : spread);
  // Near the tip of a cone one is huge, and the other would be lost in their difference.
  const smaller = larger === 0 ? 0 : product / larger + 0;
  out[at] = Math.min(larger, smaller);
  out[at + 1] = Math.max(larger, smaller);
  out[at + 2] = product + 0;
}

function seriesAt(net: Net, uv: readonly number[], noise: number): (du: number, dv: number) => Term {
  const sites = uv.map((u, a) => ({ first: net.axes[a].locate(u), u, step: 1 }));
  return offsetSeries(net, sites, noise);
}

/** Undefined where rounding hides the normal. */
function estimateAt(net: Net, uv: readonly number[], noise: number): Estimate | undefined {
  const termOf = seriesAt(net, uv, noise);
  const [su, sv, ...bends] = CURVATURE_ORDERS.map(([du, dv]) => termOf(du, dv));
  const product = cross(su.value, sv.value);
  const area = norm(product);
  const tilt = (su.noise * norm(sv.value) + sv.noise * norm(su.value)) / area;
  if (!(tilt < 1)) return undefined;
  // A second-order term of the series equals that of the surface only along the normal, which is all that is needed.
  // One that rounding could have made counts as 0: divided by a tiny tangent squared, it would give a plane a curvature.
  const [[l, dl], [m, dm], [n, dn]] = bends.map(({ value, noise: rounding }, k) => {
    const [height, error, factorials] = [dot(value, product) / area, rounding + tilt * norm(value), k === 1 ? 1 : 2];
    return Math.abs(height) > error ? [factorials * height, factorials * error] : [0, 2 * factorials * error];
  });
  const e = dot(su.value, su.value);
  const shear = dot(su.value, sv.value) / e;
  const [a, b, c] = [l / e, (m - shear * l) / area, ((n - 2 * shear * m + shear * shear * l) * e) / (area * area)];
  const da = dl / e;
  const db = (dm + Math.abs(shear) * dl) / area;
  const dc = ((dn + 2 * Math.abs(shear) * dm + shear * shear * dl) * e) / (area * area);
  const values = new Float64Array(3);
  storePrincipal(a, b, c, values, 0);
  if (!values.every(Number.isFinite)) return undefined;
  const larger = Math.max(-values[0], values[1]);
  const ofLarger = da + db + dc + 2 * tilt * larger;
  const ofProduct =
    Math.abs(a) * dc + Math.abs(c) * da + da * dc + (2 * Math.abs(b) + db) * db + 4 * tilt * Math.abs(values[2]);
  const errorOf = (k: number): number =>
    Math.abs(k) === larger || ofLarger > larger / 2
      ? ofLarger
      : Math.min(ofLarger, (2 * (ofProduct + Math.abs(k) * ofLarger)) / larger);
  return { values, errors: [errorOf(values[0]), errorOf(values[1]), ofProduct] };
}

/** The estimate this many steps from the point, along the diagonal into its patch. */
type Sampler = (steps: number) => Estimate | undefined;

/** ±Infinity for each of the three values that grows toward the point, as near to it as rounding lets one look; else 0. */
function divergence(sample: Sampler, closest: number): number[] {
  const found: (number | undefined)[] = [undefined, undefined, undefined];
  for (let steps = closest; steps < 64 && found.includes(undefined); steps *= 64) {
    const [near, far] = [sample(Math.min(steps, 1)), sample(2 * Math.min(steps, 1))];
    if (!near || !far) continue;
    near.values.forEach((value, k) => {
      if (Math.abs(value) > 8 * (near.errors[k] + far.errors[k]))
        found[k] ??= Math.abs(value) > 1.4 * Math.abs(far.values[k]) ? Math.sign(value) * Infinity : 0;
    });
  }
  return found.map((limit) => limit ?? 0);
}

function extrapolate(sample: Sampler, step: number): Estimate | undefined {
  const nearby = EXTRAPOLATION.flatMap((_, i) => sample((i + 1) * step) ?? []);
  if (nearby.length < EXTRAPOLATION.length) return undefined;
  const sum = (weights: number[], k: number): number =>
    weights.reduce((total, w, i) => total + w * nearby[i].values[k], 0);
  const values = Float64Array.from([0, 1, 2], (k) => sum(EXTRAPOLATION, k));
  const errors = Array.from(values, (value, k) => Math.abs(value - sum(LOWER_ORDER, k)) + 8 * nearby[0].errors[k]);
  return { values, errors };
}

/** The least and the greatest curvature and their product, or their limits. Each control point is uncertain by `noise`. */
export function degenerateCurvatures(net: Net, u: number, v: number, noise: number): Float64Array {
  const isAccurate = ({ values, errors }: Estimate): boolean => {
    const size = Math.max(-values[0], values[1], 1);
    return errors.every((error, k) => error <= ACCURATE * (k < 2 ? size : size * size));
  };
  const direct = estimateAt(net, [u, v], noise);
  if (direct && isAccurate(direct)) return direct.values;

  // Where the weight changes fast, so does everything else.
  const termOf = seriesAt(net, [u, v], noise);
  const [du, dv] = [u, v].map((at, a) => {
    const span = signedSpanLength(net, a, at);
    return (STEP * span) / Math.max(1, Math.abs(span * termOf(1 - a, a).weight));
  });
  const sample: Sampler = (steps) => estimateAt(net, [u + steps * du, v + steps * dv], noise);
  const closest = Math.max(1e-10, 256 * Number.EPSILON * Math.max(Math.abs(u / du), Math.abs(v / dv)));
  let best = direct && { values: direct.values.slice(), errors: [...direct.errors] };
  // Shorter steps follow a quick change, until rounding takes over.
  for (let step = 1, gains = true; gains && step >= Math.min(closest, 1); step /= 16) {
    const trial = extrapolate(sample, step);
    if (!trial) break;
    best ??= { values: trial.values.slice(), errors: [Infinity, Infinity, Infinity] };
    for (let k = 0; k < 3; k++) {
      const agrees = !direct || Math.abs(trial.values[k] - direct.values[k]) <= direct.errors[k];
      if (agrees && trial.errors[k] < best.errors[k])
        [best.values[k], best.errors[k]] = [trial.values[k], trial.errors[k]];
    }
    gains = !isAccurate(best);
  }
  if (!best) {
    throw new RangeError(
      `the surface has no curvature at u = ${u}, v = ${v}: it is only a line or a point there, as far as rounding shows; expected control points that span an area`,
    );
  }
  const { values, errors } = best;
  const limits = direct ? [0, 0, 0] : divergence(sample, closest);
  return values.map((value, k) => limits[k] || (Math.abs(value) > errors[k] ? value : 0));
}
