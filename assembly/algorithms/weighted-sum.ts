// Sums of control points weighted by tabulated basis values.

import { AxisTable } from "../core/axis-table";
import { POINT } from "../core/net";
import { emit, emitTwo, Format, Output, Shape } from "../core/output";
import { Plan } from "../core/plan";
import { add, i32At, loadSplat, mul, mulAdd, ones, splat } from "../core/simd";
import { ANY, argumentsOf, specialise } from "../core/specialise";

/** The first `terms` of a0 b0 + a1 b1 + a2 b2 + a3 b3. */
@inline
export function dot(terms: i32, a0: v128, a1: v128, a2: v128, a3: v128, b0: v128, b1: v128, b2: v128, b3: v128): v128 {
  const low = mulAdd(a1, b1, mul(a0, b0));
  return terms == 2 ? low : add(low, terms == 3 ? mul(a2, b2) : mulAdd(a3, b3, mul(a2, b2)));
}

/** One vector of the point `index` places on, or zeros if a loop with these terms has no use for it. */
@inline
function termAt(terms: i32, at: usize, index: i32, pointBytes: usize): v128 {
  return index < terms ? v128.load(at + <usize>index * pointBytes) : splat(0);
}

/** One vector of a sample: its row of basis values times points that are in registers. */
@inline
function rowTimes(terms: i32, basis: usize, p0: v128, p1: v128, p2: v128, p3: v128): v128 {
  const n0 = loadSplat(basis);
  const n2 = terms > 2 ? v128.load64_splat(basis, 16) : n0;
  const n3 = terms > 3 ? v128.load64_splat(basis, 24) : n0;
  return dot(terms, n0, v128.load64_splat(basis, 8), n2, n3, p0, p1, p2, p3);
}

/** Rows of a sparse matrix times control polygons. */
@unmanaged
class CurveLoop {
  points: usize;
  pointBytes: usize;
  offsets: usize;
  table: usize;
  terms: i32;
  polygons: i32;
  polygonBytes: usize;

  @inline
  run(shape: Shape, terms: i32, output: Output, count: i32): void {
    const rowBytes = <usize>(terms == ANY ? this.terms : terms) * 8;
    const last = this.offsets + <usize>(count - 1) * 4;
    const pointBytes = this.pointBytes;
    const stride = output.stride;
    const format = output.format;
    const high = shape != Shape.Planar;
    const highTerms = high ? terms : 0;
    const one = ones();
    let points = this.points;
    let polygons = this.polygons;
    let to = output.at;
    do {
      let basis = this.table;
      let next = this.offsets;
      do {
        const offset = load<u32>(next);
        const at = points + <usize>(offset / POINT) * pointBytes;
        // Neighbouring samples mostly share a span, whose points then stay in registers.
        const xy0 = termAt(terms, at, 0, pointBytes);
        const xy1 = termAt(terms, at, 1, pointBytes);
        const xy2 = termAt(terms, at, 2, pointBytes);
        const xy3 = termAt(terms, at, 3, pointBytes);
        const zw0 = termAt(highTerms, at + 16, 0, pointBytes);
        const zw1 = termAt(highTerms, at + 16, 1, pointBytes);
        const zw2 = termAt(highTerms, at + 16, 2, pointBytes);
        const zw3 = termAt(highTerms, at + 16, 3, pointBytes);
        const twice = ((<u64>offset) << 32) | offset;
        // Two at a time halves the loop's overhead, unless the points have taken the registers.
        for (; highTerms == 0 && next < last; next += 8, basis += 2 * rowBytes, to += 2 * stride) {
          if (load<u64>(next) != twice) break;
          let xyA: v128;
          let xyB: v128;
          let zwA = one;
          let zwB = one;
          if (terms == ANY) {
            xyA = xyB = zwA = zwB = splat(0);
            let point = at;
            let k = basis;
            do {
              const a = loadSplat(k);
              const b = loadSplat(k + rowBytes);
              xyA = mulAdd(a, v128.load(point), xyA);
              xyB = mulAdd(b, v128.load(point), xyB);
              if (high) zwA = mulAdd(a, v128.load(point, 16), zwA);
              if (high) zwB = mulAdd(b, v128.load(point, 16), zwB);
              point += pointBytes;
            } while ((k += 8) < basis + rowBytes);
          } else {
            xyA = rowTimes(terms, basis, xy0, xy1, xy2, xy3);
            xyB = rowTimes(terms, basis + rowBytes, xy0, xy1, xy2, xy3);
          }
          emitTwo(shape, format, to, to + stride, xyA, zwA, xyB, zwB, one);
        }
        if (next > last) break;
        if (load<u32>(next) != offset) continue;
        do {
          let xy = splat(0);
          let zw = splat(0);
          if (terms == ANY) {
            for (let k = basis, point = at; k < basis + rowBytes; k += 8, point += pointBytes) {
              xy = mulAdd(loadSplat(k), v128.load(point), xy);
              if (high) zw = mulAdd(loadSplat(k), v128.load(point, 16), zw);
            }
          } else {
            if (high) zw = rowTimes(terms, basis, zw0, zw1, zw2, zw3);
            xy = rowTimes(terms, basis, xy0, xy1, xy2, xy3);
          }
          emit(shape, format, to, xy, zw, one);
          basis += rowBytes;
          to += stride;
          if ((next += 4) > last) break;
        } while (highTerms > 0 && load<u32>(next) == offset);
      } while (next <= last);
      points += this.polygonBytes;
    } while (--polygons > 0);
  }
}

/** Evaluates a curve on `points`, which lie `pointBytes` apart, from row `first` of the last axis's table on. */
export function sumCurve(plan: Plan, points: usize, pointBytes: usize, first: i32, count: i32): void {
  const table = plan.last;
  const loop = argumentsOf<CurveLoop>();
  loop.points = points;
  loop.pointBytes = pointBytes;
  loop.offsets = table.offsets + <usize>first * 4;
  loop.table = table.row(table.order, first);
  loop.terms = table.axis.degree + 1;
  loop.polygons = plan.polygons;
  loop.polygonBytes = <usize>table.axis.count * pointBytes;
  const output = plan.output;
  if (loop.polygons > 1 && loop.terms == 4 && loop.polygonBytes == 64 && output.format == Format.Xy) {
    sumPlanarCubics(loop, output, count);
  }
  if (loop.polygons > 0) specialise(loop, loop.terms, output, count);
}

/**
 * Cubic Béziers in the plane, as fonts and drawings have them by the thousand. Two at a time fill
 * the registers, and share the loads of the basis. An odd last one is left in `loop`.
 */
function sumPlanarCubics(loop: CurveLoop, output: Output, count: i32): void {
  const curveBytes = <usize>count * 16;
  const table = loop.table;
  let points = loop.points;
  let to = output.at;
  do {
    const a0 = v128.load(points);
    const a1 = v128.load(points, 16);
    const a2 = v128.load(points, 32);
    const a3 = v128.load(points, 48);
    const b0 = v128.load(points, 64);
    const b1 = v128.load(points, 80);
    const b2 = v128.load(points, 96);
    const b3 = v128.load(points, 112);
    const end = to + curveBytes;
    let basis = table;
    do {
      const n0 = loadSplat(basis);
      const n1 = v128.load64_splat(basis, 8);
      const n2 = v128.load64_splat(basis, 16);
      const n3 = v128.load64_splat(basis, 24);
      v128.store(to, dot(4, n0, n1, n2, n3, a0, a1, a2, a3));
      v128.store(to + curveBytes, dot(4, n0, n1, n2, n3, b0, b1, b2, b3));
      basis += 32;
    } while ((to += 16) < end);
    to += curveBytes;
    points += 128;
  } while ((loop.polygons -= 2) > 1);
  loop.points = points;
  output.at = to;
}

/** Weighs a surface's single layer, so that one loop serves surfaces and volumes. */
const ONE = memory.data<f64>([1]);

@unmanaged
class TensorLoop {
  points: usize;
  /** A volume's first axis, or null. */
  layers: AxisTable | null;
  rows: AxisTable;
  columns: AxisTable;

  @inline
  run(shape: Shape, terms: i32, output: Output, count: i32): void {
    const layers = this.layers;
    const rows = this.rows;
    const columns = this.columns;
    const layerBytes = layers ? <usize>(layers.axis.degree + 1) * 8 : 8;
    const layerStride = layers ? <usize>layers.axis.stride : 0;
    const rowBytes = <usize>(rows.axis.degree + 1) * 8;
    const rowStride = <usize>rows.axis.stride;
    const columnBytes = <usize>(columns.axis.degree + 1) * 8;
    let rowBasis = rows.basis(rows.order);
    let basis = columns.basis(columns.order);
    for (let i = 0; i < count; i++, rowBasis += rowBytes, basis += columnBytes) {
      let layer = this.points + i32At(rows.offsets, i) + i32At(columns.offsets, i);
      let layerBasis = ONE;
      if (layers) {
        layer += i32At(layers.offsets, i);
        layerBasis = layers.row(layers.order, i);
      }
      const layersEnd = layerBasis + layerBytes;
      const n0 = loadSplat(basis);
      const n1 = terms > 1 ? v128.load64_splat(basis, 8) : n0;
      const n2 = terms > 2 ? v128.load64_splat(basis, 16) : n0;
      const n3 = terms > 3 ? v128.load64_splat(basis, 24) : n0;
      let xy = splat(0);
      let zw = splat(0);
      do {
        const layerFactor = loadSplat(layerBasis);
        let row = layer;
        let next = rowBasis;
        do {
          let rowXy = splat(0);
          let rowZw = splat(0);
          if (terms == ANY) {
            for (let k = basis, at = row; k < basis + columnBytes; k += 8, at += POINT) {
              const n = loadSplat(k);
              rowXy = mulAdd(n, v128.load(at), rowXy);
              if (shape != Shape.Planar) rowZw = mulAdd(n, v128.load(at, 16), rowZw);
            }
          } else {
            rowXy = rowSum(terms, row, n0, n1, n2, n3);
            if (shape != Shape.Planar) rowZw = rowSum(terms, row + 16, n0, n1, n2, n3);
          }
          const factor = mul(layerFactor, loadSplat(next));
          xy = mulAdd(factor, rowXy, xy);
          if (shape != Shape.Planar) zw = mulAdd(factor, rowZw, zw);
          row += rowStride;
        } while ((next += 8) < rowBasis + rowBytes);
        layer += layerStride;
      } while ((layerBasis += 8) < layersEnd);
      emit(shape, output.format, output.at + <usize>i * output.stride, xy, zw, splat(1));
    }
  }
}

@inline
function rowSum(terms: i32, at: usize, n0: v128, n1: v128, n2: v128, n3: v128): v128 {
  const p2 = termAt(terms, at, 2, POINT);
  return dot(terms, n0, n1, n2, n3, v128.load(at), v128.load(at, 32), p2, termAt(terms, at, 3, POINT));
}

/** Scattered points of a surface or volume, from the tables of all its axes. */
export function sumTensor(plan: Plan, points: usize, count: i32): void {
  const axes = plan.net.axisCount;
  const loop = argumentsOf<TensorLoop>();
  loop.points = points;
  loop.layers = axes == 3 ? plan.axisTable(0) : null;
  loop.rows = plan.axisTable(axes - 2);
  loop.columns = plan.axisTable(axes - 1);
  specialise(loop, loop.columns.axis.degree + 1, plan.output, count);
}
