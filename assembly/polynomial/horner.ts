// Evaluates span polynomials at located parameters, in any order, two at a time.
//
// A Bernstein sum Σ cᵢ tⁱ sⁿ⁻ⁱ is taken with t measured from the nearer end of the span, which
// keeps t accurate relative to its size, as in `blend`. In a rational span the factor sⁿ cancels,
// and what is left is Horner's rule in t / s (Schumaker and Volk's algorithm).

import { AxisTable } from "../core/axis-table";
import { POINT } from "../core/net";
import { emitTwo, Output, Shape } from "../core/output";
import { div, firsts, loadPair, loadSplat, mul, mulAdd, ones, seconds, sub } from "../core/simd";
import { ANY, argumentsOf, specialiseInPairs } from "../core/specialise";
import { hornerXy, hornerZw } from "./power-form";
import { CENTRE, COEFFICIENTS, ENDS, Polynomials } from "./span-polynomial";

/** What a Bernstein sum is a polynomial in: t, or t / s for a rational span. */
@inline
export function abscissa(shape: Shape, u: v128, near: v128, far: v128, one: v128): v128 {
  return shape == Shape.Rational ? div(sub(u, near), sub(far, u)) : mul(sub(u, near), div(one, sub(far, near)));
}

/** One step of a Bernstein sum, toward the nearer end. `power` is the coefficient's power of s. */
@inline
export function bernsteinStep(shape: Shape, sum: v128, t: v128, coefficient: v128, power: v128): v128 {
  return mulAdd(sum, t, shape == Shape.Rational ? coefficient : mul(coefficient, power));
}

@unmanaged
class ScatterLoop {
  table: AxisTable;
  polynomials: Polynomials;
  records: usize;
  first: i32;

  @inline
  run(shape: Shape, terms: i32, output: Output, count: i32): void {
    const records = this.records;
    const size = terms == ANY ? this.polynomials.recordBytes : <i32>COEFFICIENTS + terms * POINT;
    const degree = this.polynomials.degree;
    const stride = output.stride;
    const format = output.format;
    const high = shape != Shape.Planar;
    const one = ones();
    let parameter = this.table.parameters + <usize>this.first * 8;
    let span = this.table.spans + <usize>this.first * 4;
    let to = output.at;
    const end = span + <usize>count * 4;
    do {
      let a = records + <usize>(load<i32>(span) * size);
      let b = records + <usize>(load<i32>(span, 4) * size);
      let xy0: v128;
      let xy1: v128;
      let zw0 = one;
      let zw1 = one;
      if (terms == ANY) {
        const u = v128.load(parameter);
        // 1 in the second half of the span.
        const halves = i64x2.bitmask(f64x2.ge(u, loadPair(a + CENTRE, b + CENTRE)));
        const halfA = halves & 1;
        const halfB = halves >> 1;
        const near = loadPair(a + ENDS + 8 * halfA, b + ENDS + 8 * halfB);
        const far = loadPair(a + ENDS + 8 - 8 * halfA, b + ENDS + 8 - 8 * halfB);
        const t = abscissa(shape, u, near, far, one);
        const s = sub(one, t);
        const t0 = firsts(t, t);
        const t1 = seconds(t, t);
        const stepA = (2 * halfA - 1) * POINT;
        const stepB = (2 * halfB - 1) * POINT;
        a += (1 - halfA) * degree * POINT;
        b += (1 - halfB) * degree * POINT;
        xy0 = v128.load(a, COEFFICIENTS);
        xy1 = v128.load(b, COEFFICIENTS);
        if (high) zw0 = v128.load(a, COEFFICIENTS + 16);
        if (high) zw1 = v128.load(b, COEFFICIENTS + 16);
        for (let left = degree, power = s; left > 0; left--, power = mul(power, s)) {
          a += stepA;
          b += stepB;
          xy0 = bernsteinStep(shape, xy0, t0, v128.load(a, COEFFICIENTS), firsts(power, power));
          xy1 = bernsteinStep(shape, xy1, t1, v128.load(b, COEFFICIENTS), seconds(power, power));
          if (high) zw0 = bernsteinStep(shape, zw0, t0, v128.load(a, COEFFICIENTS + 16), firsts(power, power));
          if (high) zw1 = bernsteinStep(shape, zw1, t1, v128.load(b, COEFFICIENTS + 16), seconds(power, power));
        }
      } else {
        const t0 = sub(loadSplat(parameter), v128.load64_splat(a, CENTRE));
        const t1 = sub(v128.load64_splat(parameter, 8), v128.load64_splat(b, CENTRE));
        if (high) zw0 = hornerZw(terms, a, t0);
        if (high) zw1 = hornerZw(terms, b, t1);
        xy0 = hornerXy(terms, a, t0);
        xy1 = hornerXy(terms, b, t1);
      }
      emitTwo(shape, format, to, to + stride, xy0, zw0, xy1, zw1, one);
      parameter += 16;
      to += 2 * stride;
    } while ((span += 8) < end);
  }
}

export function evaluatePolynomials(
  table: AxisTable,
  polynomials: Polynomials,
  records: usize,
  output: Output,
  count: i32,
): void {
  const loop = argumentsOf<ScatterLoop>();
  loop.table = table;
  loop.polynomials = polynomials;
  loop.records = records;
  loop.first = 0;
  specialiseInPairs(loop, polynomials.powerTerms, output, count);
}
