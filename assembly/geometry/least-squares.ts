// Least squares on a spline's basis, by Givens rotations into a banded triangle.
//
// toolkit/math/least-squares.ts is the fallback, and explains the method. This does the same
// operations in the same order, so that both refuse the same systems.

import { tabulateBasis } from "../algorithms/cox-de-boor";
import { AxisTable, createAxisTable, MAX_BLOCK } from "../core/axis-table";
import { allocate, allocateStruct } from "../core/memory";
import { addAxis, createNet } from "../core/net";
import { add, f64At, i32At, mul, setI32, splat, sub } from "../core/simd";

const SINGULAR = 1e-13;
const WILD = 1e9;
const VANISHED = 1e-140;

/** What `solveSystem` returns, if not the index of a control point that is not determined. */
const SOLVED = -1;
const TOO_WILD = -2;

/**
 * A row has the band, the border and the right-hand side. The last two are padded to whole vectors.
 * The bindings read the first two fields.
 */
@unmanaged
class System {
  residual: f64;
  rows: usize;
  equation: usize;
  origin: usize;
  columnSizes: usize;
  extent: f64;
  table: AxisTable;
  /** That of the last site. */
  span: i32;
  count: i32;
  reach: i32;
  border: i32;
  width: i32;
  /** In bytes from a row's start. */
  borderAt: usize;
  rightAt: usize;
  rowBytes: usize;

  @inline
  row(index: i32): usize {
    return this.rows + <usize>index * this.rowBytes;
  }
}

@inline
function zeroed(count: i32, size: i32): usize {
  const start = allocate(count, size);
  memory.fill(start, 0, count * size);
  return start;
}

/** The axis has `points` control points, and the first `count` are the unknowns. */
export function startSystem(
  degree: i32,
  knots: usize,
  points: i32,
  count: i32,
  border: i32,
  origin: usize,
  width: i32,
): System {
  const net = createNet(width, false, false);
  addAxis(net, degree, points, knots);
  const system = allocateStruct<System>();
  system.residual = system.extent = 0;
  system.origin = origin;
  system.table = createAxisTable(net.axis(0), 0, 0, MAX_BLOCK);
  system.span = 0;
  system.count = count;
  system.reach = degree + 1;
  system.border = border;
  system.width = width;
  system.borderAt = 8 * (degree + 1);
  system.rightAt = system.borderAt + 8 * (border + (border & 1));
  system.rowBytes = system.rightAt + 8 * (width + (width & 1));
  system.equation = zeroed(1, <i32>system.rowBytes);
  system.columnSizes = zeroed(count, 8);
  system.rows = zeroed(count, <i32>system.rowBytes);
  return system;
}

/** Clears the equation's entry at `from` against a row, whose band lies `shift` bytes on. */
@inline
function rotate(system: System, equation: usize, row: usize, from: usize, shift: usize): void {
  const borderAt = system.borderAt;
  const rightAt = system.rightAt;
  const rowBytes = system.rowBytes;
  const pivot = load<f64>(row + from - shift);
  const entry = load<f64>(equation + from);
  const square = pivot * pivot + entry * entry;
  if (square == 0) return;
  const reciprocal = 1 / sqrt(square);
  const cos = pivot * reciprocal;
  const sin = entry * reciprocal;
  for (let at = from; at < borderAt; at += 8) {
    const kept = load<f64>(row + at - shift);
    const given = load<f64>(equation + at);
    const sum = cos * kept + sin * given;
    store<f64>(row + at - shift, abs(sum) < VANISHED ? 0 : sum);
    store<f64>(equation + at, cos * given - sin * kept);
  }
  const cosines = splat(cos);
  const sines = splat(sin);
  for (let at = borderAt; at < rowBytes; at += 16) {
    const kept = v128.load(row + at);
    const given = v128.load(equation + at);
    let sum = add(mul(cosines, kept), mul(sines, given));
    if (at < rightAt) sum = v128.andnot(sum, f64x2.lt(f64x2.abs(sum), splat(VANISHED)));
    v128.store(row + at, sum);
    v128.store(equation + at, sub(mul(cosines, given), mul(sines, kept)));
  }
}

@inline
function setCoefficients(system: System, equation: usize, first: i32, coefficients: usize, weight: f64): void {
  const count = system.count;
  for (let at = system.borderAt; at < system.rightAt; at += 16) v128.store(equation + at, splat(0));
  for (let k = 0; k < system.reach; k++) {
    const column = first + k < count ? first + k : (first + k) % count;
    const coefficient = weight * f64At(coefficients, k);
    if (column < system.border) {
      const at = equation + system.borderAt + 8 * column;
      store<f64>(at, load<f64>(at) + coefficient);
      store<f64>(equation + 8 * k, 0);
    } else store<f64>(equation + 8 * k, coefficient);
    if (abs(coefficient) > f64At(system.columnSizes, column))
      store<f64>(system.columnSizes + 8 * column, abs(coefficient));
  }
}

@inline
function setRight(system: System, right: usize, values: usize, weight: f64, derivative: bool): void {
  // Written as whole vectors, since a load that straddles two recent stores has to wait for both.
  for (let c = 0; c < system.width; c += 2) {
    let offsets = v128.load(values + 8 * c);
    if (!derivative) offsets = sub(offsets, v128.load(system.origin + 8 * c));
    if (c + 1 == system.width) offsets = f64x2.replace_lane(offsets, 1, 0);
    const weighted = mul(splat(weight), offsets);
    v128.store(right + 8 * c, weighted);
    const sizes = f64x2.abs(derivative ? weighted : offsets);
    if (f64x2.extract_lane(sizes, 0) > system.extent) system.extent = f64x2.extract_lane(sizes, 0);
    if (f64x2.extract_lane(sizes, 1) > system.extent) system.extent = f64x2.extract_lane(sizes, 1);
  }
}

export function addEquation(
  system: System,
  first: i32,
  coefficients: usize,
  values: usize,
  weight: f64,
  derivative: bool,
): void {
  const equation = system.equation;
  const right = equation + system.rightAt;
  const rowBytes = system.rowBytes;
  setCoefficients(system, equation, first, coefficients, weight);
  setRight(system, right, values, weight, derivative);
  for (let at: usize = 0, row = system.row(first); at < system.borderAt; at += 8, row += rowBytes) {
    if (load<f64>(equation + at) != 0) rotate(system, equation, row, at, at);
  }
  for (let k = 0; k < system.border; k++) {
    const at = system.borderAt + 8 * k;
    if (!(abs(load<f64>(equation + at)) < VANISHED)) rotate(system, equation, system.row(k), at, 0);
  }
  let residual = system.residual;
  for (let c = 0; c < system.width; c++) residual += f64At(right, c) * f64At(right, c);
  system.residual = residual;
}

/** Asks for each point at its site, of which there are at most `MAX_BLOCK`. */
export function addPoints(system: System, sites: usize, points: usize, count: i32, weight: f64): void {
  const table = system.table;
  const axis = table.axis;
  let span = system.span;
  for (let i = 0; i < count; i++) {
    while (f64At(sites, i) >= f64At(axis.breaks, span + 1)) span++;
    setI32(table.spans, i, span);
  }
  // The basis is made in pairs.
  setI32(table.spans, count, (system.span = span));
  table.parameters = sites;
  tabulateBasis(table, count);
  for (let i = 0; i < count; i++, points += 8 * system.width)
    addEquation(system, i32At(axis.firstPoints, i32At(table.spans, i)), table.row(0, i), points, weight, false);
}

/** Replaces the right-hand side of row i with its unknown, from those that it refers to. */
function substitute(system: System, i: i32): i32 {
  const rowBytes = system.rowBytes;
  const border = system.border;
  const row = system.row(i);
  const pivot = i < border ? f64At(row + system.borderAt, i) : load<f64>(row);
  if (!(pivot > SINGULAR * f64At(system.columnSizes, i))) return i;
  const reach = i < border ? 0 : min(system.reach, system.count - i);
  const limit = splat(WILD * system.extent);
  for (let at = system.rightAt; at < rowBytes; at += 16) {
    let sum = v128.load(row + at);
    for (let k = 1; k < reach; k++) sum = sub(sum, mul(splat(f64At(row, k)), v128.load(system.row(i + k) + at)));
    for (let k = i < border ? i + 1 : 0; k < border; k++)
      sum = sub(sum, mul(splat(f64At(row + system.borderAt, k)), v128.load(system.row(k) + at)));
    const unknown = f64x2.div(sum, splat(pivot));
    if (!i64x2.all_true(f64x2.le(f64x2.abs(unknown), limit))) return TOO_WILD;
    v128.store(row + at, unknown);
  }
  return SOLVED;
}

/** Moves an unknown to its place in a plain list of points, which overwrites only rows that are done with. */
function gather(system: System, i: i32): void {
  const from = system.row(i) + system.rightAt;
  const to = system.rows + 8 * i * system.width;
  for (let c = 0; c < system.width; c++) store<f64>(to + 8 * c, f64At(from, c) + f64At(system.origin, c));
}

/** Leaves the control points where the rows were. */
export function solveSystem(system: System): i32 {
  const border = system.border;
  for (let step = 0; step < system.count; step++) {
    // The border first, since the band's rows refer to it.
    const outcome = substitute(system, step < border ? border - 1 - step : system.count - 1 - (step - border));
    if (outcome != SOLVED) return outcome;
  }
  for (let i = 0; i < system.count; i++) gather(system, i);
  return SOLVED;
}
