// Span polynomials in two variables, for positions scattered densely over a surface. Each patch
// is held in the power form about its centre, so both degrees are 1 to 3 and the weights even.

import { Batch } from "./batch";
import { toBezier } from "./de-casteljau";
import { hornerAt } from "./horner";
import { allocate, keep } from "./memory";
import { localKnots, Net, POINT } from "./net";
import { add, i32At, loadSplat, mul, mulAdd, setI32, splat, sub } from "./simd";
import { emit, Shape, Sink } from "./sink";
import { CENTRE, COEFFICIENTS, toPowerForm } from "./span-polynomial";
import { ANY, argumentsOf, specialise } from "./specialise";
import { copyPoints } from "./triangle";

// A patch's record is like a span's, with a centre along u and one along v, and v fastest.

@inline
function patchBytes(net: Net): i32 {
  return <i32>COEFFICIENTS + (net.axis(0).degree + 1) * (net.axis(1).degree + 1) * POINT;
}

export function preparePatches(net: Net): void {
  if (i32At(net.polynomials, 0)) return;
  let record = allocate(net.slices * net.axis(0).spans * net.axis(1).spans, patchBytes(net));
  keep();
  setI32(net.polynomials, 0, <i32>record);
  for (let slice = 0; slice < net.slices; slice++) {
    for (let i = 0; i < net.axis(0).spans; i++) {
      for (let j = 0; j < net.axis(1).spans; j++, record += patchBytes(net)) makePatch(net, slice, i, j, record);
    }
  }
}

function makePatch(net: Net, slice: i32, i: i32, j: i32, record: usize): void {
  const us = net.axis(0);
  const vs = net.axis(1);
  const rowBytes = <usize>((vs.degree + 1) * POINT);
  const points = record + COEFFICIENTS;
  let from = net.slice(slice) + i32At(us.firstPoints, i) * us.stride + i32At(vs.firstPoints, j) * POINT;
  for (let k = 0, row = points; k <= us.degree; k++, row += rowBytes, from += us.stride) {
    copyPoints(row, from, vs.degree + 1);
    toBezier(row, POINT, localKnots(vs, j), vs.degree);
    store<f64>(record + CENTRE + 8, toPowerForm(row, POINT, localKnots(vs, j), vs.degree));
  }
  toBezier(points, rowBytes, localKnots(us, i), us.degree);
  store<f64>(record + CENTRE, toPowerForm(points, rowBytes, localKnots(us, i), us.degree));
}

@unmanaged
class PatchLoop {
  batch: Batch;
  records: usize;

  @inline
  run(shape: Shape, terms: i32, sink: Sink, count: i32): void {
    if (terms == ANY) return;
    const batch = this.batch;
    const records = this.records;
    const us = batch.lookup(0);
    const vs = batch.lookup(1);
    const uSpans = us.spans;
    const vSpans = vs.spans;
    const uParameters = us.parameters;
    const vParameters = vs.parameters;
    const degree = us.axis.degree;
    const columns = vs.axis.spans;
    const size = patchBytes(batch.net);
    const rowBytes = <usize>(terms * POINT);
    const stride = sink.stride;
    const format = sink.format;
    const high = shape != Shape.Planar;
    let to = sink.at;
    let i: usize = 0;
    do {
      const record = records + <usize>((load<i32>(uSpans + 4 * i) * columns + load<i32>(vSpans + 4 * i)) * size);
      const s = sub(loadSplat(uParameters + 8 * i), v128.load64_splat(record, CENTRE));
      const t = sub(loadSplat(vParameters + 8 * i), v128.load64_splat(record, CENTRE + 8));
      const at = record + COEFFICIENTS;
      let xy = splat(0);
      let zw = splat(0);
      if (degree > 2) {
        xy = mul(hornerAt(terms, at + 3 * rowBytes, t), s);
        if (high) zw = mul(hornerAt(terms, at + 3 * rowBytes + 16, t), s);
      }
      if (degree > 1) {
        xy = mul(add(xy, hornerAt(terms, at + 2 * rowBytes, t)), s);
        if (high) zw = mul(add(zw, hornerAt(terms, at + 2 * rowBytes + 16, t)), s);
      }
      xy = mulAdd(add(xy, hornerAt(terms, at + rowBytes, t)), s, hornerAt(terms, at, t));
      if (high) zw = mulAdd(add(zw, hornerAt(terms, at + rowBytes + 16, t)), s, hornerAt(terms, at + 16, t));
      emit(shape, format, to, xy, zw);
      to += stride;
    } while (++i < <usize>count);
  }
}

export function evaluatePatches(batch: Batch, slice: i32, count: i32): void {
  const net = batch.net;
  const loop = argumentsOf<PatchLoop>();
  loop.batch = batch;
  loop.records = i32At(net.polynomials, 0) + slice * net.axis(0).spans * net.axis(1).spans * patchBytes(net);
  specialise(loop, net.axis(1).degree + 1, batch.sink, count);
}
