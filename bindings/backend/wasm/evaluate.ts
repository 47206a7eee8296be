// Points at listed or evenly spaced parameters, a chunk at a time.

import type { FloatArray, Request, Rows } from "../backend.js";
import type { Net } from "../net.js";
import { Method, POINT_BYTES } from "./exports.js";
import type { Kernel } from "./kernel.js";
import { chunkOf, Output, SHORT_COPY } from "./output.js";

/** Making a span's polynomial costs about what this many points gain from it: see docs/performance.md. */
const POINTS_PER_SPAN = 6;
const POINTS_PER_PATCH = 32;
/** Larger tables of polynomials would fall out of the processor's cache, and fill ours. */
const POLYNOMIAL_BYTES = 1 << 22;

function methodFor(net: Net, request: Request): number {
  if (request.algorithm === "de-boor") return Method.deBoor;
  if (request.algorithm === "de-casteljau") return Method.deCasteljau;
  const { axes } = net;
  let pieces = 1;
  let terms = 1;
  let powerForm = request.positions;
  for (let a = 0; a < axes.length; a++) {
    const { spans, degree } = axes[a];
    pieces *= spans;
    terms *= degree + 1;
    powerForm &&= degree >= 1 && degree <= 3;
  }
  if (request.total < (axes.length === 1 ? POINTS_PER_SPAN : POINTS_PER_PATCH) * pieces) return Method.basis;
  if (pieces * (terms + 1) * Math.ceil(net.dimension / 3) * POINT_BYTES > POLYNOMIAL_BYTES) return Method.basis;
  // The quotient of assembly/polynomial/span-polynomial.ts squares w, which must stay far from zero.
  if (net.weights && request.orders[0] === 1 && !(net.tame && terms > 1)) return Method.basis;
  if (axes.length === 1) return Method.polynomials;
  return axes.length === 2 && powerForm && net.wellScaled ? Method.patches : Method.basis;
}

export function mayOverflow(net: Net, request: Request): boolean {
  if (request.extend || !net.tame) return true;
  if (request.positions) return false;
  // Each derivative multiplies the size by at most a few degrees over a span and the least weight.
  let bound = net.magnitude;
  for (let a = 0; a < net.axes.length; a++) {
    const order = request.orders[a];
    if (order > 0)
      bound *=
        Math.max(1, (8 * order * (net.axes[a].degree + 1)) / net.axes[a].shortestSpan / net.weightRatio) ** order;
  }
  return !(bound < 1e37 && net.magnitude > 1e-37);
}

/** Anything but a number becomes NaN, which `listOutsideDomain` lists. `set` would turn null into 0. */
function copyParameters(from: ArrayLike<unknown>, start: number, length: number, to: Float64Array, at: number): void {
  if (length > SHORT_COPY && (from instanceof Float64Array || from instanceof Float32Array)) {
    to.set(length === from.length ? from : from.subarray(start, start + length), at);
    return;
  }
  for (let i = 0; i < length; i++) {
    const value = from[start + i];
    to[at + i] = typeof value === "number" ? value : NaN;
  }
}

export function evaluate(
  kernel: Kernel,
  net: Net,
  parameters: ArrayLike<unknown>,
  request: Request,
  out: FloatArray,
): boolean {
  const { exports } = kernel;
  const { dimension } = net;
  const axes = net.axes.length;
  const count = parameters.length / axes;
  const address = kernel.openNet(net);
  const plan = kernel.createPlan(address, methodFor(net, request), request, out, count);
  const chunk = chunkOf(count, 8 * (dimension + axes));
  // A double for each parameter, and then room to list each.
  const staging = exports.allocate(chunk * axes, 12);
  const list = staging + 8 * chunk * axes;
  const output = new Output(kernel, out, chunk * dimension);
  const inPlace = parameters instanceof Float64Array ? kernel.addressOf(parameters) : 0;
  const checks = mayOverflow(net, request);
  const { f64 } = kernel;

  for (let done = 0; done < count; done += chunk) {
    const size = Math.min(chunk, count - done);
    const start = done * axes;
    let from = inPlace ? inPlace + 8 * start : staging;
    if (!inPlace) copyParameters(parameters, start, size * axes, f64, staging / 8);
    // The kernel notices a parameter that is not inside its domain at no cost, so it goes first.
    const to = output.address(done * dimension);
    const found = exports.evaluate(plan, from, size, to)
      ? 0
      : exports.listOutsideDomain(address, from, size * axes, list);
    let changed = false;
    for (let k = 0; k < found; k++) {
      const i = kernel.words[list / 4 + k];
      const u = request.admit(parameters[start + i], i % axes, start + i);
      if (u === f64[from / 8 + i]) continue;
      if (from !== staging) {
        // The user's own array is never changed.
        f64.copyWithin(staging / 8, from / 8, from / 8 + size * axes);
        from = staging;
      }
      f64[from / 8 + i] = u;
      changed = true;
    }
    if (changed) exports.evaluate(plan, from, size, to);
    if (checks && !output.isFinite(done * dimension, size * dimension)) return false;
    output.flush(done * dimension, size * dimension);
    for (let k = 0; request.positions && k < found; k++) {
      const i = kernel.words[list / 4 + k];
      if (i % axes === 0) net.pinCorner(f64, from / 8 + i, out, (done + i / axes) * dimension);
    }
  }
  return true;
}

export function sample(
  kernel: Kernel,
  net: Net,
  count: number,
  rows: Rows,
  request: Request,
  out: FloatArray,
): boolean {
  const { dimension } = net;
  const length = rows.to - rows.from;
  let method = methodFor(net, request);
  // Runs yield finished points only, and higher rational derivatives are put together afterwards.
  if (method === Method.polynomials && !(net.weights && request.orders[0] > 1)) method = Method.runs;
  const plan = kernel.createPlan(kernel.openNet(net), method, request, out, length);
  const chunk = chunkOf(length, out.BYTES_PER_ELEMENT * dimension);
  const output = new Output(kernel, out, chunk * dimension);
  const checks = mayOverflow(net, request);
  for (let done = 0; done < length; done += chunk) {
    const size = Math.min(chunk, length - done);
    kernel.exports.sample(plan, Math.max(count - 1, 1), rows.from + done, size, output.address(done * dimension));
    if (checks && !output.isFinite(done * dimension, size * dimension)) return false;
    output.flush(done * dimension, size * dimension);
  }
  return true;
}
