// Span polynomials in two variables, for positions scattered densely over a surface. Each patch
// is held in the power form about its centre, so both degrees are 1 to 3 and the weights even.

import { toBezier } from "../algorithms/de-casteljau";
import { MAX_BLOCK } from "../core/axis-table";
import { allocate, keep } from "../core/memory";
import { copyPoints, localKnots, Net, POINT } from "../core/net";
import { emitTwo, Output, Shape } from "../core/output";
import { Plan } from "../core/plan";
import { add, i32At, loadSplat, mul, mulAdd, ones, setI32, sub } from "../core/simd";
import { ANY, argumentsOf, specialise } from "../core/specialise";
import { toPowerForm } from "./power-form";

// The cache holds the centres of the spans along u, then those along v, then the coefficients of
// every patch, v fastest. The patches of a large surface spill from the first-level cache; kept
// apart, the centres do not, and the powers of s and t are ready when the coefficients arrive.

@inline
function patchBytes(net: Net): i32 {
  return (net.axis(0).degree + 1) * (net.axis(1).degree + 1) * POINT;
}

@inline
function centreBytes(net: Net): usize {
  return (<usize>((net.axis(0).spans + net.axis(1).spans) * 8 + 63)) & ~63;
}

export function preparePatches(net: Net): void {
  if (i32At(net.polynomials, 0)) return;
  const centres = allocate(1, <i32>centreBytes(net));
  let points = allocate(net.slices * net.axis(0).spans * net.axis(1).spans, patchBytes(net));
  keep();
  setI32(net.polynomials, 0, <i32>centres);
  for (let slice = 0; slice < net.slices; slice++) {
    for (let i = 0; i < net.axis(0).spans; i++) {
      for (let j = 0; j < net.axis(1).spans; j++, points += patchBytes(net))
        makePatch(net, slice, i, j, centres, points);
    }
  }
}

function makePatch(net: Net, slice: i32, i: i32, j: i32, centres: usize, points: usize): void {
  const us = net.axis(0);
  const vs = net.axis(1);
  const rowBytes = <usize>((vs.degree + 1) * POINT);
  let from = net.slice(slice) + i32At(us.firstPoints, i) * us.stride + i32At(vs.firstPoints, j) * POINT;
  for (let k = 0, row = points; k <= us.degree; k++, row += rowBytes, from += us.stride) {
    copyPoints(row, from, vs.degree + 1);
    toBezier(row, POINT, localKnots(vs, j), vs.degree);
    store<f64>(centres + <usize>(us.spans + j) * 8, toPowerForm(row, POINT, localKnots(vs, j), vs.degree));
  }
  toBezier(points, rowBytes, localKnots(us, i), us.degree);
  store<f64>(centres + <usize>i * 8, toPowerForm(points, rowBytes, localKnots(us, i), us.degree));
}

/** As many operations as Horner's rule, but in a chain half as long. */
@inline
function sumPowers(terms: i32, c0: v128, c1: v128, c2: v128, c3: v128, t: v128, t2: v128, t3: v128): v128 {
  const low = mulAdd(c1, t, c0);
  return terms == 2 ? low : add(low, terms == 3 ? mul(c2, t2) : mulAdd(c3, t3, mul(c2, t2)));
}

@inline
function sumRow(terms: i32, at: usize, t: v128, t2: v128, t3: v128): v128 {
  const c2 = terms > 2 ? v128.load(at, 64) : t;
  return sumPowers(terms, v128.load(at), v128.load(at, 32), c2, terms > 3 ? v128.load(at, 96) : t, t, t2, t3);
}

/** Homogeneous points, on their way from the first pass to the second. */
const SUMS = memory.data((MAX_BLOCK + 1) * POINT, 16);

@unmanaged
class PatchLoop {
  plan: Plan;
  centres: usize;
  patches: usize;

  @inline
  run(shape: Shape, terms: i32, output: Output, count: i32): void {
    if (terms == ANY) return;
    const plan = this.plan;
    const patches = this.patches;
    const us = plan.axisTable(0);
    const vs = plan.axisTable(1);
    const uCentres = this.centres;
    const vCentres = uCentres + <usize>us.axis.spans * 8;
    const uSpans = us.spans;
    const vSpans = vs.spans;
    const uParameters = us.parameters;
    const vParameters = vs.parameters;
    const degree = us.axis.degree;
    const columns = vs.axis.spans;
    const size = patchBytes(plan.net);
    const rowBytes = <usize>(terms * POINT);
    const high = shape != Shape.Planar;
    let i: usize = 0;
    do {
      const uSpan = load<i32>(uSpans + i);
      const vSpan = load<i32>(vSpans + i);
      const at = patches + <usize>((uSpan * columns + vSpan) * size);
      const s = sub(loadSplat(uParameters + 2 * i), loadSplat(uCentres + <usize>uSpan * 8));
      const t = sub(loadSplat(vParameters + 2 * i), loadSplat(vCentres + <usize>vSpan * 8));
      const t2 = mul(t, t);
      const t3 = mul(t2, t);
      let xy = sumRow(terms, at, t, t2, t3);
      let zw = high ? sumRow(terms, at + 16, t, t2, t3) : t;
      for (let k = 1, row = at, power = s; k <= degree; k++, power = mul(power, s)) {
        row += rowBytes;
        xy = mulAdd(sumRow(terms, row, t, t2, t3), power, xy);
        if (high) zw = mulAdd(sumRow(terms, row + 16, t, t2, t3), power, zw);
      }
      v128.store(SUMS + 8 * i, xy);
      if (high) v128.store(SUMS + 8 * i, zw, 16);
    } while ((i += 4) < <usize>count * 4);

    const stride = output.stride;
    const format = output.format;
    const last = output.at + <usize>(count - 1) * stride;
    const one = ones();
    for (let to = output.at, at = SUMS; to <= last; to += 2 * stride, at += 2 * POINT) {
      emitTwo(
        shape,
        format,
        to,
        min(to + stride, last),
        v128.load(at),
        v128.load(at, 16),
        v128.load(at, 32),
        v128.load(at, 48),
        one,
      );
    }
  }
}

export function evaluatePatches(plan: Plan, slice: i32, count: i32): void {
  const net = plan.net;
  const loop = argumentsOf<PatchLoop>();
  loop.plan = plan;
  loop.centres = i32At(net.polynomials, 0);
  loop.patches = loop.centres + centreBytes(net) + slice * net.axis(0).spans * net.axis(1).spans * patchBytes(net);
  specialise(loop, net.axis(1).degree + 1, plan.output, count);
}
