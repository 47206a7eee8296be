// Evaluates one block of samples: every slice, by the batch's method, projected if rational.

import { Batch, Method } from "./batch";
import { collapse } from "./collapse";
import { combine, combineTensor } from "./combine";
import { evaluatePolynomials } from "./horner";
import { POINT } from "./net";
import { evaluatePatches } from "./patch";
import { projectDerivatives } from "./rational";
import { samplePolynomials } from "./runs";
import { splat } from "./simd";
import { emitPoint, Format, Shape } from "./sink";
import { polynomialsOf, QUOTIENT } from "./span-polynomial";
import { evaluateTriangles } from "./triangle";

/** Bytes in one point of the output. */
@inline
export function outputStride(batch: Batch): usize {
  return <usize>batch.net.dimension * (batch.single ? 4 : 8);
}

export function evaluateBlock(batch: Batch, count: i32, out: usize): void {
  const net = batch.net;
  const sink = batch.sink;
  for (let slice = 0; slice < net.slices; slice++) {
    const projects = batch.planeCount > 1;
    const lanes = min(3, net.dimension - 3 * slice);
    if (projects) fillPlanes(batch, slice, count);
    sink.at = out + <usize>slice * (batch.single ? 12 : 24);
    sink.stride = outputStride(batch);
    sink.format = batch.single ? lanes + 4 : lanes;
    sink.shape = net.rational ? Shape.Rational : lanes == 3 ? Shape.Spatial : Shape.Planar;
    if (projects) projectDerivatives(batch, count);
    else evaluateSlice(batch, slice, count);
  }
}

function fillPlanes(batch: Batch, slice: i32, count: i32): void {
  const sink = batch.sink;
  sink.shape = Shape.Spatial;
  sink.stride = POINT;
  sink.format = Format.Xyzw;
  for (let plane = 0; plane < batch.planeCount; plane++) {
    for (let a = batch.net.axisCount - 1, rest = plane; a >= 0; a--) {
      const lookup = batch.lookup(a);
      lookup.order = rest % (lookup.highest + 1);
      rest /= lookup.highest + 1;
    }
    sink.at = batch.planes + <usize>(plane * batch.planeBytes);
    evaluateSlice(batch, slice, count);
  }
}

/** Sends to the sink the derivative that each lookup's `order` names. */
function evaluateSlice(batch: Batch, slice: i32, count: i32): void {
  const net = batch.net;
  const sink = batch.sink;
  for (let a = 0; a < net.axisCount; a++) {
    if (batch.lookup(a).order <= batch.degree(a)) continue;
    for (let i = 0; i < count * batch.polygons; i++) emitPoint(sink, i, splat(0), splat(0));
    return;
  }
  const method = batch.method;
  const last = batch.last;
  const points = net.slice(slice);
  if (method == Method.Runs || method == Method.Polynomials) {
    const quotient = net.rational && last.highest == 1;
    const polynomials = polynomialsOf(net, quotient ? QUOTIENT : last.order);
    const records = polynomials.records + <usize>(slice * last.axis.spans * polynomials.recordBytes);
    if (method == Method.Runs) samplePolynomials(batch, polynomials, records, count);
    else evaluatePolynomials(last, polynomials, records, sink, count);
  } else if (method == Method.Patches) evaluatePatches(batch, slice, count);
  else if (method == Method.Grid) {
    collapse(batch, points, batch.row);
    combine(batch, batch.row, POINT, 0, count);
  } else if (method == Method.Matrix) {
    // Without weights, the polygons are read where they lie.
    if (net.rational)
      combine(batch, points + <usize>(batch.firstPolygon * last.axis.count * POINT), POINT, batch.position, count);
    else combine(batch, net.points + <usize>slice * 24, <usize>net.dimension * 8, batch.position, count);
  } else if (method != Method.Basis) {
    evaluateTriangles(batch, points, method == Method.DeCasteljau, count);
  } else if (net.axisCount > 1) combineTensor(batch, points, count);
  else combine(batch, points, POINT, 0, count);
}
