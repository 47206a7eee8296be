import type { FloatArray, Matrix, Polygons } from "../backend.js";
import { pinEnds } from "../ts/matrix.js";
import { Method, POINT_BYTES, type Address } from "./exports.js";
import type { Kernel } from "./kernel.js";
import { chunkOf, Output } from "./output.js";

/** The tables, and straight after them the rows' offsets. */
function matrixBytes(matrix: Matrix): number {
  return matrix.tables.byteLength + matrix.firsts.byteLength;
}

function loadMatrix(kernel: Kernel, matrix: Matrix): Address {
  const address = kernel.exports.allocate(matrixBytes(matrix), 1);
  kernel.exports.keep();
  kernel.f64.set(matrix.tables, address / 8);
  const offsets = kernel.i32(address + matrix.tables.byteLength, matrix.firsts.length);
  for (let row = 0; row < offsets.length; row++) offsets[row] = matrix.firsts[row] * POINT_BYTES;
  return address;
}

/** Returns a function that gives the address of up to `capacity` of the values, as doubles. */
function inlet(kernel: Kernel, values: FloatArray, capacity: number): (start: number, length: number) => Address {
  const inPlace = values.BYTES_PER_ELEMENT === 8 ? kernel.addressOf(values) : 0;
  if (inPlace) return (start) => inPlace + 8 * start;
  const staging = kernel.exports.allocate(capacity, 8);
  return (start, length) => {
    kernel.f64.set(values.subarray(start, start + length), staging / 8);
    return staging;
  };
}

export function apply(kernel: Kernel, matrix: Matrix, polygons: Polygons, out: FloatArray): boolean {
  const { exports } = kernel;
  const { axis, order } = matrix;
  const { dimension, points, weights } = polygons;
  const rows = matrix.firsts.length;
  // A chunk is many short curves, or some rows of one long one.
  const size = axis.count * dimension;
  const rowChunk = chunkOf(rows, 8 * dimension);
  const chunk = chunkOf(polygons.count, 8 * Math.max(rows * dimension, size));
  const tables = kernel.open(matrix, matrixBytes(matrix), loadMatrix);
  const net = exports.createPolygons(axis.degree, axis.count, dimension, weights ? 1 : 0, chunk);
  const plan = kernel.createPlan(net, Method.matrix, { orders: [order] }, out, rows);
  const firstTable = weights ? 0 : Math.min(order, axis.degree);
  exports.useMatrix(plan, tables + matrix.tables.byteLength, tables + 8 * firstTable * rows * (axis.degree + 1), rows);

  const weightsPerPolygon = weights !== undefined && weights.length > axis.count;
  const pointsAt = inlet(kernel, points, chunk * size);
  const weightsAt = weights && inlet(kernel, weights, chunk * axis.count);
  const output = new Output(kernel, out, chunk * rowChunk * dimension);
  // A convex combination of points that fit the output fits it too, and the points are fewer.
  const bounded = !weights && order === 0 && matrix.inside;
  const limit = out.BYTES_PER_ELEMENT === 8 ? 1e308 : 3e38;

  for (let done = 0; done < polygons.count; done += chunk) {
    const count = Math.min(chunk, polygons.count - done);
    const from = pointsAt(done * size, count * size);
    const weightCount = weightsPerPolygon ? count * axis.count : axis.count;
    const weightsFrom = weightsAt ? weightsAt(weightsPerPolygon ? done * axis.count : 0, weightCount) : 0;
    if (!exports.allWithin(from, count * size, limit)) return false;
    if (weightsFrom && !exports.allFinite(weightsFrom, weightCount, 0)) return false;
    for (let row = 0; row < rows; row += rowChunk) {
      const height = Math.min(rowChunk, rows - row);
      const index = (done * rows + row) * dimension;
      const length = count * height * dimension;
      exports.applyMatrix(plan, from, weightsFrom, +!weightsPerPolygon, count, row, height, output.address(index));
      if (!bounded && !output.isFinite(index, length)) return false;
      output.flush(index, length);
    }
  }
  // Without weights the basis is exactly 1 there.
  if (weights) pinEnds(matrix, polygons, out);
  return true;
}
