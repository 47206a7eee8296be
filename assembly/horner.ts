// Evaluates span polynomials at located parameters, and the rules that runs.ts and patch.ts share.

import { termAt } from "./combine";
import { Lookup } from "./lookup";
import { POINT } from "./net";
import { firsts, loadPair, loadSplat, mul, mulAdd, seconds, splat, sub } from "./simd";
import { emitTwo, Shape, Sink } from "./sink";
import { CENTRE, COEFFICIENTS, HI, LO, recordBytes, SCALE } from "./span-polynomial";
import { ANY, argumentsOf, specialise } from "./specialise";

@inline
export function horner(terms: i32, c0: v128, c1: v128, c2: v128, c3: v128, t: v128): v128 {
  let sum = terms == 4 ? c3 : terms == 3 ? c2 : c1;
  if (terms > 3) sum = mulAdd(sum, t, c2);
  if (terms > 2) sum = mulAdd(sum, t, c1);
  return mulAdd(sum, t, c0);
}

/** `horner` on one vector of each of the points from `at` on. */
@inline
export function hornerAt(terms: i32, at: usize, t: v128): v128 {
  return horner(terms, termAt(terms, at, 0), termAt(terms, at, 1), termAt(terms, at, 2), termAt(terms, at, 3), t);
}

/** One of two shares that sum to 1. The larger is 1 minus the smaller, as in `blend`. */
@inline
export function share(own: v128, other: v128): v128 {
  return v128.bitselect(sub(splat(1), other), own, f64x2.lt(other, own));
}

/** Parameters in any order, two at a time. */
@unmanaged
class ScatterLoop {
  lookup: Lookup;
  records: usize;

  @inline
  run(shape: Shape, terms: i32, sink: Sink, count: i32): void {
    const lookup = this.lookup;
    const records = this.records;
    const size = recordBytes(terms == ANY ? lookup.axis.degree : terms - 1);
    const lastTerm = <usize>((lookup.axis.degree - lookup.order) * POINT);
    const stride = sink.stride;
    const format = sink.format;
    const last = sink.at + <usize>(count - 1) * stride;
    const high = shape != Shape.Planar;
    let parameter = lookup.parameters;
    let span = lookup.spans;
    let to = sink.at;
    do {
      const a = records + <usize>(load<i32>(span) * size);
      const b = records + <usize>(load<i32>(span, 4) * size);
      let xy0: v128;
      let xy1: v128;
      let zw0 = splat(0);
      let zw1 = splat(0);
      if (terms == ANY) {
        const u = v128.load(parameter);
        const scale = loadPair(a + SCALE, b + SCALE);
        const before = mul(sub(u, loadPair(a + LO, b + LO)), scale);
        const after = mul(sub(loadPair(a + HI, b + HI), u), scale);
        const t = share(before, after);
        const s = share(after, before);
        const s0 = firsts(s, s);
        const s1 = seconds(s, s);
        xy0 = v128.load(a, COEFFICIENTS);
        xy1 = v128.load(b, COEFFICIENTS);
        if (high) zw0 = v128.load(a, COEFFICIENTS + 16);
        if (high) zw1 = v128.load(b, COEFFICIENTS + 16);
        for (let k: usize = POINT, power = t; k <= lastTerm; k += POINT, power = mul(power, t)) {
          const power0 = firsts(power, power);
          const power1 = seconds(power, power);
          xy0 = mulAdd(xy0, s0, mul(v128.load(a + k, COEFFICIENTS), power0));
          xy1 = mulAdd(xy1, s1, mul(v128.load(b + k, COEFFICIENTS), power1));
          if (high) zw0 = mulAdd(zw0, s0, mul(v128.load(a + k, COEFFICIENTS + 16), power0));
          if (high) zw1 = mulAdd(zw1, s1, mul(v128.load(b + k, COEFFICIENTS + 16), power1));
        }
      } else {
        const t0 = sub(loadSplat(parameter), v128.load64_splat(a, CENTRE));
        const t1 = sub(v128.load64_splat(parameter, 8), v128.load64_splat(b, CENTRE));
        if (high) zw0 = hornerAt(terms, a + COEFFICIENTS + 16, t0);
        if (high) zw1 = hornerAt(terms, b + COEFFICIENTS + 16, t1);
        xy0 = hornerAt(terms, a + COEFFICIENTS, t0);
        xy1 = hornerAt(terms, b + COEFFICIENTS, t1);
      }
      emitTwo(shape, format, to, min(to + stride, last), xy0, zw0, xy1, zw1);
      parameter += 16;
      span += 8;
      to += 2 * stride;
    } while (to <= last);
  }
}

export function evaluatePolynomials(lookup: Lookup, records: usize, terms: i32, sink: Sink, count: i32): void {
  const loop = argumentsOf<ScatterLoop>();
  loop.lookup = lookup;
  loop.records = records;
  specialise(loop, terms, sink, count);
}
