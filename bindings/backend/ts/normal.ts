// The unit normal of a surface in space, and its limit where Su x Sv vanishes.
//
// Along the line (u + t du, v + t dv) into the patch, w² Su = Au w - A wu and w² Sv are
// polynomials in t, and so is their cross product. The normal, or its limit, points along the
// lowest coefficient of that product that is not zero. Almost everywhere that is the constant
// term; at a pole or a collapsed edge it is the linear one.

import type { Axis } from "../axis.js";
import type { Net } from "../net.js";
import { coxDeBoor } from "./basis.js";
import { describeParameters, notFinite } from "./faults.js";
import type { Output } from "./point.js";
import { Scratch } from "./scratch.js";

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

const scratch = {
  us: /* @__PURE__ */ new Scratch(),
  vs: /* @__PURE__ */ new Scratch(),
  patch: /* @__PURE__ */ new Scratch(),
  series: /* @__PURE__ */ new Scratch(),
};

/**
 * Row k of the table gets the kth Taylor coefficients of the span's basis functions, for a step of
 * one span length: to the right, or to the left from the span's end.
 */
function taylorBasis(axis: Axis, first: number, u: number, orders: number, room: Scratch): Float64Array {
  const terms = axis.degree + 1;
  const table = room.take((orders + 1) * terms);
  const lo = axis.knots[first + axis.degree];
  const hi = axis.knots[first + terms];
  const step = u < hi ? hi - lo : lo - hi;
  for (let k = 0, factor = 1; k <= orders; k++, factor *= step / k) {
    coxDeBoor(axis, first, u, k, table, k * terms);
    if (k > 0) for (let i = 0; i < terms; i++) table[k * terms + i] *= factor;
  }
  return table;
}

function largestIndex(values: Float64Array, count: number): number {
  let best = 0;
  for (let i = 1; i < count; i++) if (values[i] > values[best]) best = i;
  return best;
}

/**
 * The patch's homogeneous points about the control point `origin`, scaled to the model's size.
 * Points that coincide with it become exact zeros, so tangents near a pole keep all their digits.
 */
function localPatch(net: Net, firstU: number, firstV: number, origin: number): Float64Array {
  const { axes, points, weights } = net;
  const patch = scratch.patch.take((axes[0].degree + 1) * (axes[1].degree + 1) * 5);
  const scale = 1 / net.magnitude;
  const x = points[3 * origin];
  const y = points[3 * origin + 1];
  const z = points[3 * origin + 2];
  for (let i = 0, at = 0; i <= axes[0].degree; i++) {
    for (let j = 0, index = (firstU + i) * axes[1].count + firstV; j <= axes[1].degree; j++, index++, at += 5) {
      const w = weights ? weights[index] * net.weightScale : 1;
      const px = points[3 * index];
      const py = points[3 * index + 1];
      const pz = points[3 * index + 2];
      patch[at] = (px - x) * scale * w;
      patch[at + 1] = (py - y) * scale * w;
      patch[at + 2] = (pz - z) * scale * w;
      patch[at + W] = w;
      const same = px === x && py === y && pz === z;
      const size = Math.max(Math.abs(px) + Math.abs(py) + Math.abs(pz), Math.abs(x) + Math.abs(y) + Math.abs(z));
      patch[at + XYZ_SIZE] = same ? 0 : size * scale * Math.abs(w);
    }
  }
  return patch;
}

/** Writes the direction of the lowest coefficient, up to t^depth, that stands above the noise. */
function lowestCoefficient(
  net: Net,
  firstU: number,
  firstV: number,
  u: number,
  v: number,
  depth: number,
  out: Output,
  at: number,
): boolean {
  const [axisU, axisV] = net.axes;
  const p = axisU.degree;
  const q = axisV.degree;
  const us = taylorBasis(axisU, firstU, u, Math.min(p, depth + 1), scratch.us);
  const vs = taylorBasis(axisV, firstV, v, Math.min(q, depth + 1), scratch.vs);
  const origin = (firstU + largestIndex(us, p + 1)) * axisV.count + firstV + largestIndex(vs, q + 1);
  const patch = localPatch(net, firstU, firstV, origin);

  // Five series in t: the homogeneous surface, its two partial derivatives, and the two tangents.
  const length = (depth + 1) * TERM;
  const series = scratch.series.take(5 * length);
  for (let i = 0; i < 5 * length; i++) series[i] = 0;
  for (let k = 0; k <= Math.min(p, depth + 1); k++) {
    for (let l = 0; l <= Math.min(q, depth + 1 - k); l++) {
      let x = 0;
      let y = 0;
      let z = 0;
      let w = 0;
      let size = 0;
      let wSize = 0;
      for (let i = 0, point = 0; i <= p; i++) {
        for (let j = 0; j <= q; j++, point += 5) {
          const share = us[k * (p + 1) + i] * vs[l * (q + 1) + j];
          x += share * patch[point];
          y += share * patch[point + 1];
          z += share * patch[point + 2];
          w += share * patch[point + W];
          size += Math.abs(share) * patch[point + XYZ_SIZE];
          wSize += Math.abs(share * patch[point + W]);
        }
      }
      for (let target = 0; target < 3; target++) {
        const factor = target === 0 ? 1 : target === 1 ? k : l;
        const power = k + l - Math.min(target, 1);
        if (factor === 0 || power > depth) continue;
        const term = target * length + power * TERM;
        series[term] += factor * x;
        series[term + 1] += factor * y;
        series[term + 2] += factor * z;
        series[term + W] += factor * w;
        series[term + XYZ_SIZE] += factor * size;
        series[term + W_SIZE] += factor * wSize;
      }
    }
  }
  if (series[W] === 0) throw notFinite(0, [u, v], 2);
  tangentSeries(series, length, 3 * length, depth);
  tangentSeries(series, 2 * length, 4 * length, depth);

  // A step to the left has turned that axis's tangent round.
  const flipped = u >= axisU.knots[firstU + p + 1] !== v >= axisV.knots[firstV + q + 1];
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
  out: Output,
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

function patchNormal(net: Net, firstU: number, firstV: number, u: number, v: number, out: Output, at: number): boolean {
  const highest = (net.weights ? 4 : 2) * (net.axes[0].degree + net.axes[1].degree);
  for (let depth = 0; depth < 4 * highest; depth = 3 * depth + 1) {
    if (lowestCoefficient(net, firstU, firstV, u, v, Math.min(depth, highest), out, at)) return true;
  }
  return false;
}

/** The parameters have been admitted, and both degrees are at least 1. */
export function evaluateNormal(net: Net, u: number, v: number, out: Output, at: number): void {
  normalOnSpan(net, net.axes[0].locate(u), net.axes[1].locate(v), u, v, out, at);
}

/** On a chosen patch, so that either side of a crease can be asked for. */
export function normalOnSpan(
  net: Net,
  firstU: number,
  firstV: number,
  u: number,
  v: number,
  out: Output,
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
