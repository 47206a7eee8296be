// The plan of one call from the bindings: its method, its block size and its scratch memory.

import { prepareBuckets } from "./locate";
import { createLookup, Lookup, MAX_BLOCK } from "./lookup";
import { allocate, allocateStruct } from "./memory";
import { Net, POINT } from "./net";
import { preparePatches } from "./patch";
import { i32At, setI32 } from "./simd";
import { Sink } from "./sink";
import { preparePolynomials, QUOTIENT } from "./span-polynomial";

/** Mirrored in bindings/backend/wasm/exports.ts. */
export const enum Method {
  DeBoor,
  DeCasteljau,
  Basis,
  Polynomials,
  Runs,
  Patches,
  Grid,
  Mesh,
  Matrix,
}

/** High degrees and orders shrink the block until its tables fit in this many bytes. */
const TABLE_BUDGET = 1 << 18;

@unmanaged
export class Batch {
  net: Net;
  method: Method;
  single: bool;
  block: i32;
  lookups: usize;
  sink: Sink;
  /**
   * A rational derivative needs the homogeneous derivatives of every order up to its own. Each
   * fills a plane of one point per sample. Other calls have a `planeCount` of 1, and no planes.
   */
  planes: usize;
  planeCount: i32;
  planeBytes: i32;
  /** Room for the control points that act on one sample. */
  window: usize;
  /** Runs: the number of steps over the domain. */
  steps: f64;
  /** Runs: the index of the block's first sample. Grids: the row. Matrices: the first row. */
  position: i32;
  /** Matrices: how many polygons one block covers, and the first of them. */
  polygons: i32;
  firstPolygon: i32;
  /** Grids: the byte offsets of the net's columns that the tile touches. See grid.ts. */
  columns: usize;
  columnCount: i32;
  /** Grids: room for two collapsed rows. */
  row: usize;

  @inline
  lookup(index: i32): Lookup {
    return changetype<Lookup>(i32At(this.lookups, index));
  }

  @inline
  get last(): Lookup {
    return this.lookup(this.net.axisCount - 1);
  }

  /** An axis that the spline lacks counts as one of degree 0 and order 0. */
  @inline
  highest(index: i32): i32 {
    return index < this.net.axisCount ? this.lookup(index).highest : 0;
  }

  @inline
  degree(index: i32): i32 {
    return index < this.net.axisCount ? this.net.axis(index).degree : 0;
  }
}

/** Plans a call that takes at most `count` samples at a time along any axis. */
export function createBatch(
  net: Net,
  method: Method,
  order0: i32,
  order1: i32,
  order2: i32,
  single: bool,
  count: i32,
): Batch {
  const allOrders = net.rational || method == Method.Mesh;
  // What outlives the call comes first, since the cache must lie below the scratch.
  const polynomial = method == Method.Polynomials || method == Method.Runs;
  const quotient = polynomial && net.rational && order0 == 1;
  if (quotient) preparePolynomials(net, QUOTIENT);
  else if (polynomial) {
    const last = min(order0, net.axis(0).degree);
    for (let order = allOrders ? 0 : order0; order <= last; order++) preparePolynomials(net, order);
  }
  if (method == Method.Patches) preparePatches(net);
  if (method != Method.Runs && method != Method.Matrix) {
    for (let a = 0; a < net.axisCount; a++) prepareBuckets(net.axis(a));
  }

  const batch = allocateStruct<Batch>();
  batch.net = net;
  batch.method = method;
  batch.single = single;
  batch.polygons = 1;
  batch.sink = allocateStruct<Sink>();
  batch.planeCount = net.rational && !quotient ? (order0 + 1) * (order1 + 1) * (order2 + 1) : 1;
  let windowSize = 1;
  let sampleBytes = batch.planeCount * POINT;
  for (let a = 0; a < net.axisCount; a++) {
    const terms = batch.degree(a) + 1;
    windowSize *= terms;
    sampleBytes += 8 * terms * (allOrders ? min(pick(a, order0, order1, order2) + 1, terms) : 1);
  }
  batch.block = max(1, min(min(count, MAX_BLOCK), TABLE_BUDGET / sampleBytes));
  batch.planeBytes = batch.block * POINT;
  batch.planes = batch.planeCount > 1 ? allocate(batch.planeCount, batch.planeBytes) : 0;
  batch.window = allocate(windowSize, POINT);
  batch.lookups = allocate(3, 4);
  for (let a = 0; a < net.axisCount; a++) {
    const order = pick(a, order0, order1, order2);
    const lookup = createLookup(net.axis(a), allOrders ? 0 : order, order, batch.block);
    setI32(batch.lookups, a, changetype<i32>(lookup));
  }
  if (method == Method.Grid || method == Method.Mesh) {
    const mostColumns = batch.block * (batch.last.axis.degree + 1);
    batch.columns = allocate(mostColumns, 4);
    batch.row = allocate(2 * mostColumns, POINT);
  }
  return batch;
}

@inline
function pick(index: i32, first: i32, second: i32, third: i32): i32 {
  return index == 0 ? first : index == 1 ? second : third;
}

export function blockOf(batch: Batch): i32 {
  return batch.block;
}
