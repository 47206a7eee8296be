// B-spline basis functions and their derivatives by the Cox-de Boor recurrence, for two
// parameters at a time.

import { AxisTable } from "../core/axis-table";
import { localKnots, MAX_DEGREE } from "../core/net";
import { add, div, i32At, loadPair, mul, mulAdd, setI32, splat, storePair, sub } from "../core/simd";

const VALUES = memory.data((MAX_DEGREE + 1) * 16, 16);
const KNOTS = memory.data(2 * MAX_DEGREE * 16, 16);

/**
 * Each function of one degree hands a fraction of itself to two functions of the next. The last
 * `order` steps differentiate instead: the shares become -level / length and level / length.
 */
@inline
function coxDeBoor(degree: i32, order: i32, u: v128): void {
  v128.store(VALUES, splat(1));
  for (let level = 1; level <= degree; level++) {
    let carry = splat(0);
    for (let i = 0; i < level; i++) {
      const lo = v128.load(KNOTS + <usize>(degree - level + i) * 16);
      const hi = v128.load(KNOTS + <usize>(degree + i) * 16);
      const at = VALUES + <usize>i * 16;
      const value = v128.load(at);
      if (level > degree - order) {
        const slope = div(mul(value, splat(level)), sub(hi, lo));
        v128.store(at, sub(carry, slope));
        carry = slope;
      } else {
        // The smaller fraction by division, for the reasons that `blend` gives.
        const nearLo = f64x2.lt(sub(u, lo), sub(hi, u));
        const small = mul(value, div(f64x2.pmin(sub(hi, u), sub(u, lo)), sub(hi, lo)));
        const large = sub(value, small);
        v128.store(at, add(carry, v128.bitselect(large, small, nearLo)));
        carry = v128.bitselect(small, large, nearLo);
      }
    }
    v128.store(VALUES + <usize>level * 16, carry);
  }
}

function listOffsets(table: AxisTable, count: i32): void {
  const firstPoints = table.axis.firstPoints;
  const stride = table.axis.stride;
  const spans = table.spans;
  const offsets = table.offsets;
  for (let i = 0; i < count; i++) setI32(offsets, i, i32At(firstPoints, i32At(spans, i)) * stride);
}

/** Fills the table's offsets and basis values for parameters that have been located. */
export function tabulateBasis(table: AxisTable, count: i32): void {
  const axis = table.axis;
  const degree = axis.degree;
  const rowBytes = <usize>(degree + 1) * 8;
  listOffsets(table, count);
  for (let i = 0; i < count; i += 2) {
    const first = localKnots(axis, i32At(table.spans, i));
    const second = localKnots(axis, i32At(table.spans, i + 1));
    for (let k: usize = 0; k < <usize>degree * 16; k += 8) {
      v128.store(KNOTS + 2 * k, loadPair(first + k, second + k));
    }
    for (let order = table.lowest; order <= table.lastOrder; order++) {
      coxDeBoor(degree, order, v128.load(table.parameters + <usize>i * 8));
      const row = table.basis(order) + <usize>i * rowBytes;
      for (let k: usize = 0; k < rowBytes; k += 8) {
        storePair(row + k, row + rowBytes + k, v128.load(VALUES + 2 * k));
      }
    }
  }
}

/**
 * `tabulateBasis` for the values of a cubic, with the recurrence unrolled into registers. A fraction
 * that should be 1 may be an ulp short here, so grids, whose edges must meet, do not use it.
 */
export function tabulateCubicBasis(table: AxisTable, count: i32): void {
  const axis = table.axis;
  const spans = table.spans;
  const parameters = table.parameters;
  let row = table.values;
  listOffsets(table, count);
  for (let i = 0; i < count; i += 2, row += 64) {
    const a = localKnots(axis, i32At(spans, i));
    const b = localKnots(axis, i32At(spans, i + 1));
    const u = v128.load(parameters + <usize>i * 8);
    const k0 = loadPair(a, b);
    const k1 = loadPair(a + 8, b + 8);
    const k2 = loadPair(a + 16, b + 16);
    const k3 = loadPair(a + 24, b + 24);
    const k4 = loadPair(a + 32, b + 32);
    const k5 = loadPair(a + 40, b + 40);

    const constant = div(splat(1), sub(k3, k2));
    const linear0 = div(mul(sub(k3, u), constant), sub(k3, k1));
    const linear1 = div(mul(sub(u, k2), constant), sub(k4, k2));
    const quadratic0 = div(mul(sub(k3, u), linear0), sub(k3, k0));
    const quadratic1 = div(mulAdd(sub(u, k1), linear0, mul(sub(k4, u), linear1)), sub(k4, k1));
    const quadratic2 = div(mul(sub(u, k2), linear1), sub(k5, k2));

    storePair(row, row + 32, mul(sub(k3, u), quadratic0));
    storePair(row + 8, row + 40, mulAdd(sub(u, k0), quadratic0, mul(sub(k4, u), quadratic1)));
    storePair(row + 16, row + 48, mulAdd(sub(u, k1), quadratic1, mul(sub(k5, u), quadratic2)));
    storePair(row + 24, row + 56, mul(sub(u, k2), quadratic2));
  }
}
