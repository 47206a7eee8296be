// The unit normal of a surface in space, and its limit where Su x Sv vanishes.
//
// Along the line (u + t du, v + t dv) into the patch, w² Su = Au w - A wu and w² Sv are
// polynomials in t, and so is their cross product. The normal, or its limit, points along the
// lowest coefficient of that product that is not zero. Almost everywhere that is the constant
// term; at a pole or a collapsed edge it is the linear one.

import type { Axis } from "../axis.js";
import type { Net } from "../net.js";
import { describeParameters, notFinite } from "../not-finite.js";
import { Scratch } from "../scratch.js";
import { LocalSeries, type Site } from "./local-series.js";
import type { Coordinates } from "./point.js";

/**
 * Control points are taken to be this uncertain, relative to their size. A pole that was computed
 * with cos(π / 2) = 6e-17 is a tiny ring, and must still count as a point.
 */
const NOISE = 16 * Number.EPSILON;
/** How many spans away a patch without area may borrow its normal from. */
const REACH = 16;

// A term of a series: a homogeneous vector, then bounds on the noise in its xyz and in its w.
const TERM = 6;
const W = 3;
const XYZ_SIZE = 4;
const W_SIZE = 5;

const local = /* @__PURE__ */ new LocalSeries();
const seriesScratch = /* @__PURE__ */ new Scratch();

/** A step of one span length: to the right, or to the left from the span's end. */
function siteOn({ degree, knots }: Axis, first: number, u: number): Site {
  const lo = knots[first + degree];
  const hi = knots[first + degree + 1];
  return { first, u, step: u < hi ? hi - lo : lo - hi };
}

/** Writes the direction of the lowest coefficient, up to t^depth, that stands above the noise. */
function lowestCoefficient(
  net: Net,
  firstU: number,
  firstV: number,
  u: number,
  v: number,
  depth: number,
  out: Coordinates,
  at: number,
): boolean {
  const [axisU, axisV] = net.axes;
  const p = axisU.degree;
  const q = axisV.degree;
  const sites = [siteOn(axisU, firstU, u), siteOn(axisV, firstV, v)];
  local.expand(net, sites, depth + 1, 1 / net.magnitude);

  // Five series in t: the homogeneous surface, its two partial derivatives, and the two tangents.
  const length = (depth + 1) * TERM;
  const series = seriesScratch.take(5 * length);
  for (let i = 0; i < 5 * length; i++) series[i] = 0;
  for (let k = 0; k <= Math.min(p, depth + 1); k++) {
    for (let l = 0; l <= Math.min(q, depth + 1 - k); l++) {
      const { value, weight, valueSize, weightSize } = local.term(k, l);
      for (let target = 0; target < 3; target++) {
        const factor = target === 0 ? 1 : target === 1 ? k : l;
        const power = k + l - Math.min(target, 1);
        if (factor === 0 || power > depth) continue;
        const term = target * length + power * TERM;
        for (let c = 0; c < 3; c++) series[term + c] += factor * value[c];
        series[term + W] += factor * weight;
        series[term + XYZ_SIZE] += factor * valueSize;
        series[term + W_SIZE] += factor * weightSize;
      }
    }
  }
  if (series[W] === 0) throw notFinite(0, [u, v], 2);
  tangentSeries(series, length, 3 * length, depth);
  tangentSeries(series, 2 * length, 4 * length, depth);

  // A step to the left has turned that axis's tangent round.
  const flipped = sites[0].step < 0 !== sites[1].step < 0;
  for (let power = 0; power <= depth; power++) {
    if (crossCoefficient(series, 3 * length, 4 * length, power, flipped ? -1 : 1, out, at)) return true;
  }
  return false;
}

/** Adds A' w - A w' to the series at `to`, for the partial derivative (A', w') at `slope`. */
function tangentSeries(series: Float64Array, slope: number, to: number, depth: number): void {
  // Dividing by the constant w² keeps tiny weights from underflowing in the cross product.
  const scale = 1 / series[W];
  for (let power = 0; power <= depth; power++, to += TERM) {
    for (let k = 0; k <= power; k++) {
      const a = k * TERM;
      const b = slope + (power - k) * TERM;
      const w = series[a + W] * scale;
      const wSlope = series[b + W] * scale;
      for (let c = 0; c < 3; c++) series[to + c] += (series[b + c] * w - series[a + c] * wSlope) * scale;
      series[to + XYZ_SIZE] +=
        (series[b + XYZ_SIZE] * series[a + W_SIZE] + series[a + XYZ_SIZE] * series[b + W_SIZE]) * scale * scale;
    }
  }
}

function crossCoefficient(
  series: Float64Array,
  alongU: number,
  alongV: number,
  power: number,
  sign: number,
  out: Coordinates,
  at: number,
): boolean {
  let x = 0;
  let y = 0;
  let z = 0;
  let noise = 0;
  for (let k = 0; k <= power; k++) {
    const a = alongU + k * TERM;
    const b = alongV + (power - k) * TERM;
    x += series[a + 1] * series[b + 2] - series[a + 2] * series[b + 1];
    y += series[a + 2] * series[b] - series[a] * series[b + 2];
    z += series[a] * series[b + 1] - series[a + 1] * series[b];
    noise += series[a + XYZ_SIZE] * largestOfThree(series, b) + series[b + XYZ_SIZE] * largestOfThree(series, a);
  }
  const size = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  if (!(size > NOISE * noise && size < Infinity)) return false;
  x /= size;
  y /= size;
  z /= size;
  const scale = sign / Math.sqrt(x * x + y * y + z * z);
  out[at] = x * scale;
  out[at + 1] = y * scale;
  out[at + 2] = z * scale;
  return true;
}

function largestOfThree(values: Float64Array, at: number): number {
  return Math.max(Math.abs(values[at]), Math.abs(values[at + 1]), Math.abs(values[at + 2]));
}

function patchNormal(
  net: Net,
  firstU: number,
  firstV: number,
  u: number,
  v: number,
  out: Coordinates,
  at: number,
): boolean {
  const highest = (net.weights ? 4 : 2) * (net.axes[0].degree + net.axes[1].degree);
  for (let depth = 0; depth < 4 * highest; depth = 3 * depth + 1) {
    if (lowestCoefficient(net, firstU, firstV, u, v, Math.min(depth, highest), out, at)) return true;
  }
  return false;
}

/** The parameters have been admitted, and both degrees are at least 1. */
export function evaluateNormal(net: Net, u: number, v: number, out: Coordinates, at: number): void {
  normalOnSpan(net, net.axes[0].locate(u), net.axes[1].locate(v), u, v, out, at);
}

/** On a chosen patch, so that either side of a crease can be asked for. */
export function normalOnSpan(
  net: Net,
  firstU: number,
  firstV: number,
  u: number,
  v: number,
  out: Coordinates,
  at: number,
): void {
  if (patchNormal(net, firstU, firstV, u, v, out, at)) return;
  // The whole patch is a line or a point, as where a revolved polyline repeats a vertex. Its
  // normal is that of the nearest edge of a patch with area.
  for (let distance = 1; distance <= REACH; distance++) {
    for (const shift of [distance, -distance]) {
      const edgeU = nearEdge(net.axes[0], firstU, shift);
      if (edgeU !== undefined && patchNormal(net, firstU + shift, firstV, edgeU, v, out, at)) return;
      const edgeV = nearEdge(net.axes[1], firstV, shift);
      if (edgeV !== undefined && patchNormal(net, firstU, firstV + shift, u, edgeV, out, at)) return;
    }
  }
  throw new RangeError(
    `the surface has no normal at ${describeParameters([u, v], 2)}: it is only a line or a point there; expected control points that span an area`,
  );
}

/** The nearer end of the span `shift` away from `first`, if there is one and it is not empty. */
function nearEdge(axis: Axis, first: number, shift: number): number | undefined {
  if (first + shift < axis.firstSpan || first + shift > axis.lastSpan) return undefined;
  const lo = axis.knots[first + shift + axis.degree];
  const hi = axis.knots[first + shift + axis.degree + 1];
  if (lo === hi) return undefined;
  return shift > 0 ? lo : hi;
}
