// Applies basis values that the bindings computed once to many control polygons.

import { Batch } from "./batch";
import { evaluateBlock, outputStride } from "./block";
import { allocate, allocateStruct } from "./memory";
import { Axis, createNet, loadPoints, Net, POINT } from "./net";
import { setI32 } from "./simd";

/** A net in scratch memory, which `applyMatrix` fills with up to `polygons` polygons at a time. */
export function createPolygons(degree: i32, count: i32, dimension: i32, rational: bool, polygons: i32): Net {
  const net = createNet(dimension, rational, false);
  const axis = allocateStruct<Axis>();
  axis.degree = degree;
  axis.count = count;
  setI32(net.axes, net.axisCount++, changetype<i32>(axis));
  net.size = count * polygons;
  if (rational) net.points = allocate(net.size * net.slices, POINT);
  return net;
}

/** `tables` holds the values of each order that the batch needs, `rows` rows to a table. */
export function useMatrix(batch: Batch, offsets: usize, tables: usize, rows: i32): void {
  const lookup = batch.last;
  lookup.offsets = offsets;
  lookup.tables = tables;
  lookup.tableBytes = rows * (lookup.axis.degree + 1) * 8;
}

/**
 * Writes `rows` points, from row `first` on, for each polygon. A call that does not start at row 0
 * continues the one before it.
 */
export function applyMatrix(
  batch: Batch,
  points: usize,
  weights: usize,
  sharedWeights: bool,
  polygons: i32,
  first: i32,
  rows: i32,
  out: usize,
): void {
  const count = batch.last.axis.count;
  const stride = outputStride(batch);
  if (!weights) batch.net.points = points;
  else if (first == 0)
    loadPoints(batch.net, points, polygons * count, weights, sharedWeights ? count : polygons * count, 1);
  // Only planes limit a block. Without them one loop takes all the polygons, which for short
  // curves halves the time.
  const block = batch.planes ? batch.block : rows;
  batch.polygons = batch.planes ? 1 : polygons;
  for (let polygon = 0; polygon < polygons; polygon += batch.polygons) {
    batch.firstPolygon = polygon;
    for (let done = 0; done < rows; done += block) {
      batch.position = first + done;
      evaluateBlock(batch, min(block, rows - done), out + <usize>(polygon * rows + done) * stride);
    }
  }
}
