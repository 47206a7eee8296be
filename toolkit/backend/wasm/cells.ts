// The mesher's three operations on a Bézier net, which stays in the kernel's cache between them.

import { privateArray } from "../../../bindings/backend/scratch.js";
import type { Address } from "../../../bindings/backend/wasm/exports.js";
import { VERTEX, type BezierNet, type CellCriteria, type Cuts, type Rectangle } from "../../bezier/net.js";
import { copyOut } from "./curve-list.js";
import type { MesherKernel } from "./exports.js";

/** Vertices or rectangles in one call, so that what is staged stays in the processor's cache. */
const CHUNK = 1024;

function loadPatches(kernel: MesherKernel, { p, q, breaks, points, source }: BezierNet): Address {
  const ratio = source.weights ? source.weightRatio : NaN;
  const [uSpans, vSpans] = [breaks[0].length - 1, breaks[1].length - 1];
  const [us, vs, pointsAt] = [kernel.copyIn(breaks[0]), kernel.copyIn(breaks[1]), kernel.copyIn(points)];
  const address = kernel.exports.createPatches(p, q, uSpans, vSpans, us, vs, pointsAt, ratio, source.magnitude);
  kernel.exports.keep();
  return address;
}

/** Copies some numbers into the kernel's scratch. */
function stage(kernel: MesherKernel, values: ArrayLike<number>, from: number, to: number): Address {
  const address = kernel.exports.allocate(to - from, 8);
  const { f64 } = kernel;
  if (values instanceof Float64Array) f64.set(values.subarray(from, to), address >> 3);
  else for (let i = from, at = address >> 3; i < to; i++) f64[at++] = values[i];
  return address;
}

/** Null if there would be more than `most` cells. */
export function subdivideOnKernel(
  kernel: MesherKernel,
  net: BezierNet,
  bounds: Rectangle,
  { chordalTolerance, angle, smallest }: CellCriteria,
  least: readonly number[],
  most: number,
): Cuts | null {
  const patches = kernel.open(net, net.points.byteLength, loadPatches);
  const chord = angle === Infinity ? angle : 2 * Math.sin(angle / 4);
  const boundsAt = stage(kernel, bounds, 0, 4);
  const cuts = kernel.exports.subdivide(patches, boundsAt, chordalTolerance, chord, smallest, least[0], least[1], most);
  const { words } = kernel;
  const count = words[(cuts >> 2) + 1];
  if (count > 2 * most) return null;
  const copy = privateArray(2 * count);
  copyOut(kernel, words[cuts >> 2], 2 * count, copy, 0);
  return copy;
}

export function judgeOnKernel(
  kernel: MesherKernel,
  net: BezierNet,
  rectangles: readonly number[],
  chordalTolerance: number,
): number[] {
  const verdicts: number[] = [];
  for (let from = 0; from < rectangles.length; from += 4 * CHUNK) {
    const patches = kernel.open(net, net.points.byteLength, loadPatches);
    const count = Math.min(CHUNK, (rectangles.length - from) >> 2);
    const staging = stage(kernel, rectangles, from, from + 4 * count);
    const out = kernel.exports.allocate(count, 4);
    kernel.exports.judgeRectangles(patches, staging, count, chordalTolerance, out);
    const { words } = kernel;
    for (let i = 0; i < count; i++) verdicts.push(words[(out >> 2) + i] | 0);
  }
  return verdicts;
}

export function verticesOnKernel(
  kernel: MesherKernel,
  net: BezierNet,
  uvs: ArrayLike<number>,
  from: number,
  to: number,
  within: Rectangle,
  out: Float64Array,
): true {
  for (; from < to; from += CHUNK) {
    const patches = kernel.open(net, net.points.byteLength, loadPatches);
    const count = Math.min(CHUNK, to - from);
    const staging = stage(kernel, uvs, 2 * from, 2 * (from + count));
    const results = kernel.exports.allocate(count, 8 * VERTEX);
    kernel.exports.evaluateVertices(patches, staging, count, within[1], within[3], results);
    copyOut(kernel, results, VERTEX * count, out, VERTEX * from);
  }
  return true;
}
