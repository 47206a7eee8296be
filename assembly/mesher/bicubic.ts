// A small cell of degree 3 or less, in floats about its own corner. One vector then holds a whole row
// of one coordinate, so it is halved in a few instructions.

import { POINT } from "../core/net";
import { Cell } from "./cell";

/** Bytes of one coordinate's four rows. A bicubic has x, y and z times the weight, and then the weight. */
export const BLOCK: usize = 64;
export const BICUBIC: usize = BLOCK * 4;

@inline
function mean(a: v128, b: v128): v128 {
  return f32x4.mul(f32x4.add(a, b), f32x4.splat(0.5));
}

export function transpose(from: usize, to: usize): void {
  const a = v128.load(from);
  const b = v128.load(from, 16);
  const c = v128.load(from, 32);
  const d = v128.load(from, 48);
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 1, 3), 16);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 0, 2), 32);
  v128.store(to, v128.shuffle<f64>(abHigh, cdHigh, 1, 3), 48);
}

/** De Casteljau's subdivision from row to row. The second half stays where the whole was. */
@inline
export function halveBlock(second: usize, first: usize): void {
  const a = v128.load(second);
  const b = v128.load(second, 16);
  const c = v128.load(second, 32);
  const ab = mean(a, b);
  const bc = mean(b, c);
  const cd = mean(c, v128.load(second, 48));
  const abc = mean(ab, bc);
  const bcd = mean(bc, cd);
  const middle = mean(abc, bcd);
  v128.store(first, a);
  v128.store(first, ab, 16);
  v128.store(first, abc, 32);
  v128.store(first, middle, 48);
  v128.store(second, middle);
  v128.store(second, bcd, 16);
  v128.store(second, cd, 32);
}

/** Raises the first `degree` + 1 rows to four. */
function elevate(block: usize, degree: i32): void {
  for (; degree < 3; degree++) {
    let at = block + <usize>degree * 16;
    v128.store(at, v128.load(at), 16);
    for (let i = degree; i > 0; i--, at -= 16) {
      const fraction = f32x4.splat(<f32>i / <f32>(degree + 1));
      v128.store(at, f32x4.add(v128.load(at), f32x4.mul(fraction, f32x4.sub(v128.load(at - 16), v128.load(at)))));
    }
  }
}

/**
 * Writes a cell of one span as a bicubic in multiples of `unit`, with a row for each step in v. Returns
 * its largest coordinate, or Infinity if its weights are too uneven for floats.
 */
export function toBicubic(cell: Cell, unit: f64, to: usize): f64 {
  const p = cell.along(0).degree;
  const q = cell.along(1).degree;
  const corner = cell.points;
  const reciprocal = 1 / load<f64>(corner, 24);
  const scale = reciprocal / unit;
  let size = 0.0;
  for (let i = 0; i <= p; i++) {
    for (let j = 0; j <= q; j++) {
      const from = corner + <usize>i * cell.along(0).step + <usize>(j * POINT);
      const at = to + <usize>(16 * i + 4 * j);
      const weight = load<f64>(from, 24) * reciprocal;
      if (!(weight > 1e-3 && weight < 1e3)) return Infinity;
      store<f32>(at, <f32>weight, BLOCK * 3);
      let largest = 0.0;
      for (let c: usize = 0; c < 3; c++) {
        const offset = (load<f64>(from + c * 8) - load<f64>(corner + c * 8) * weight) * scale;
        store<f32>(at + c * BLOCK, <f32>offset);
        largest = max(largest, abs(offset));
      }
      size = max(size, largest / weight);
    }
  }
  for (let block = to; block < to + BICUBIC; block += BLOCK) {
    elevate(block, p);
    transpose(block, block);
    elevate(block, q);
  }
  return size;
}
