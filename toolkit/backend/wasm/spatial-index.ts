// Loads a spatial index into the kernel's cache, for assembly/geometry/spatial-index.ts, and reads the answers to queries.

import type { Net } from "../../../bindings/backend/net.js";
import { POINT_BYTES, type Address } from "../../../bindings/backend/wasm/exports.js";
import { formOf, type Piece } from "../../bezier/pieces.js";
import { LEAST_WEIGHT_RATIO, type Answers, type SpatialIndex } from "../../bezier/spatial-index.js";
import { cached } from "../../math/cached.js";
import type { ModelFrame } from "../../spline/model-frame.js";
import { copyInto, MAX_SPAN_DEGREE } from "./curve-list.js";
import type { GeometryKernel } from "./exports.js";
import { onKernel } from "./kernel.js";

/** Mirrors `Answer` in assembly/geometry/patch.ts, in doubles. */
export const Answer = { spline: 0, u: 1, v: 2, u1: 3, v1: 4, point: 5, distance: 8, size: 9 } as const;
/** Queries in one call into the kernel. They and their answers stay in the processor's cache. */
export const QUERIES_PER_CALL = 256;

/** The size of a piece's header and of its node in the tree. */
const PIECE_BYTES = 288;
/** The tree halves each bent axis of a piece twice if all the parts fit in this, or else once, or never. */
const MOST_PART_BYTES = 1 << 22;
/** The cache holds three times its largest entry. Claiming at least this much lets many small indices stay in it together. */
const LEAST_BYTES = 1 << 23;
/** An index this large holds on to its wasm instance, which `onKernel` may drop, so that it is built only once. */
const LARGE_BYTES = 1 << 25;
/** The kernel counts in 32 bits. */
const MOST_BYTES = 2 ** 31;

/** The memory that an index takes in the kernel. */
interface Plan {
  pieces: number;
  points: number;
  /** The most control points of any net. */
  netSize: number;
  /** How often a bent axis is halved, and the bytes that the parts may take. */
  splits: number;
  partBytes: number;
  /** The splines that the kernel cannot cut up itself. */
  prepared: Map<number, Piece[]>;
  home?: GeometryKernel;
}

/** Null if the index is for the fallback. */
const plans = /* @__PURE__ */ new WeakMap<SpatialIndex, Plan | null>();

const bytesOf = ({ pieces, points, partBytes }: Plan): number =>
  pieces * PIECE_BYTES + points * POINT_BYTES + partBytes;

function makePlan(index: SpatialIndex): Plan | null {
  const { nets } = index;
  if (nets[0].dimension > 3) return null;
  const plan: Plan = { pieces: 0, points: 0, netSize: 0, splits: 0, partBytes: 0, prepared: new Map() };
  let [once, twice] = [0, 0];
  for (let spline = 0; spline < nets.length; spline++) {
    const net = nets[spline];
    let pieces = 1;
    let size = 1;
    let parts = 1;
    let plain = net.weightRatio > LEAST_WEIGHT_RATIO;
    for (const { degree, spans, shortestSpan } of net.axes) {
      if (degree > MAX_SPAN_DEGREE) return null;
      pieces *= spans;
      size *= degree + 1;
      if (degree > 1) parts *= 2;
      plain &&= shortestSpan > 1e-30;
    }
    if (!plain) {
      const prepared = index.piecesOf(spline);
      plan.prepared.set(spline, prepared);
      pieces = prepared.length;
    }
    plan.pieces += pieces;
    plan.points += pieces * size;
    plan.netSize = Math.max(plan.netSize, net.size);
    if (parts === 1) continue;
    once += parts * pieces * (PIECE_BYTES + size * POINT_BYTES);
    twice += parts * parts * pieces * (PIECE_BYTES + size * POINT_BYTES);
  }
  if (twice <= MOST_PART_BYTES) [plan.splits, plan.partBytes] = [2, twice];
  else if (once <= MOST_PART_BYTES) [plan.splits, plan.partBytes] = [1, once];
  return bytesOf(plan) < MOST_BYTES ? plan : null;
}

function packNet(net: Net, { center, unit }: ModelFrame, f64: Float64Array, at: number): void {
  const { axes, dimension, points, weights, weightScale } = net;
  at = copyInto(axes[0].knots, f64, at);
  if (axes.length > 1) at = copyInto(axes[1].knots, f64, at);
  else f64[at++] = f64[at++] = 0;
  for (let i = 0, from = 0; from < points.length; i++, from += dimension, at += 4) {
    const w = weights ? weights[i] * weightScale : 1;
    f64[at] = ((points[from] - center[0]) / unit) * w;
    f64[at + 1] = dimension > 1 ? ((points[from + 1] - center[1]) / unit) * w : 0;
    f64[at + 2] = dimension > 2 ? ((points[from + 2] - center[2]) / unit) * w : 0;
    f64[at + 3] = w;
  }
}

/** A piece goes as a net of one clamped span. */
function packPiece({ points, form: { p, q, width }, u0, u1, v0, v1 }: Piece, f64: Float64Array, at: number): void {
  f64.fill(u0, at, (at += p + 1)).fill(u1, at, (at += p + 1));
  f64.fill(v0, at, (at += q + 1)).fill(v1, at, (at += q + 1));
  for (let from = 0; from < points.length; from += width, at += 4) {
    for (let c = 0; c < 3; c++) f64[at + c] = c < width - 1 ? points[from + c] : 0;
    f64[at + 3] = points[from + width - 1];
  }
}

function load(kernel: GeometryKernel, { nets, frame }: SpatialIndex, plan: Plan): Address {
  const { pieces, points, netSize, splits, partBytes, prepared } = plan;
  const { exports } = kernel;
  const address = exports.startIndex(pieces, points, netSize, splits, partBytes);
  // Four numbers for each point, and at most one knot, beside those that the degrees add.
  const staging = kernel.exports.allocate(5 * netSize + 2 * MAX_SPAN_DEGREE + 4, 8);
  const { f64 } = kernel;
  for (let spline = 0; spline < nets.length; spline++) {
    const net = nets[spline];
    const { p, q } = formOf(net);
    const ready = prepared.size > 0 ? prepared.get(spline) : undefined;
    if (!ready) {
      const rows = net.axes[0].count;
      packNet(net, frame, f64, staging / 8);
      exports.addToIndex(address, spline, p, q, rows, net.size / rows, staging);
      continue;
    }
    for (const piece of ready) {
      packPiece(piece, f64, staging / 8);
      exports.addToIndex(address, spline, p, q, p + 1, q + 1, staging);
    }
  }
  exports.finishIndex(address);
  return address;
}

/** Runs a job on the kernel that holds the index, and returns its halvings. Undefined means that the fallback must run it. */
export function onIndex(
  index: SpatialIndex,
  backend: unknown,
  job: (kernel: GeometryKernel, address: Address) => void,
): number | undefined {
  return onKernel(backend, (shared) => {
    const plan = cached(plans, index, makePlan);
    if (!plan) return undefined;
    const kernel = plan.home ?? shared;
    const address = kernel.open(index, Math.max(bytesOf(plan), LEAST_BYTES), () => load(kernel, index, plan));
    if (bytesOf(plan) > LARGE_BYTES) plan.home = kernel;
    job(kernel, address);
    return kernel.exports.takeHalvings();
  });
}

/** Records the answer at `at` as that of query i. False if there is none. */
export function readAnswer(index: SpatialIndex, f64: Float64Array, at: number, answers: Answers, i: number): boolean {
  const spline = f64[at + Answer.spline] | 0;
  if (spline < 0) answers.splines[i] = -1;
  else
    index.record(answers, i, spline, f64[at + Answer.u], f64[at + Answer.v], f64[at + Answer.u1], f64[at + Answer.v1]);
  return spline >= 0;
}
