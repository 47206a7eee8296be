// Grids of surfaces and volumes, in tiles of at most one block of columns. The last axis's basis
// is tabulated once for a tile; each row then costs one collapse and one curve.

import { tabulateBasis } from "./basis";
import { Batch } from "./batch";
import { evaluateBlock } from "./block";
import { locate } from "./locate";
import { POINT } from "./net";
import { i32At, setI32 } from "./simd";

/**
 * Starts a tile. It lists the net's columns that these parameters touch, and points their offsets
 * into that list, so that a coarse grid on a huge net collapses only what it uses.
 */
export function gridColumns(batch: Batch, parameters: usize, count: i32): void {
  const lookup = batch.last;
  const reach = lookup.axis.degree * POINT;
  locate(lookup, parameters, 8, count);
  tabulateBasis(lookup, count);
  let listed = 0;
  // The list ends with an unbroken stretch of the net's columns, from `start` to before `next`.
  let start = 0;
  let next = 0;
  for (let i = 0; i < count; i++) {
    const first = i32At(lookup.offsets, i);
    if (first < start || first > next) start = next = first;
    for (; next <= first + reach; next += POINT) setI32(batch.columns, listed++, next);
    setI32(lookup.offsets, i, listed * POINT - (next - first));
  }
  batch.columnCount = listed;
}

/** `parameters` holds those of every axis but the last, for each of at most one block of rows. */
export function locateRows(batch: Batch, parameters: usize, rows: i32): void {
  const leading = batch.net.axisCount - 1;
  for (let a = 0; a < leading; a++) {
    locate(batch.lookup(a), parameters + <usize>a * 8, <usize>leading * 8, rows);
    tabulateBasis(batch.lookup(a), rows);
  }
}

export function gridRows(batch: Batch, parameters: usize, rows: i32, columns: i32, out: usize, rowBytes: usize): void {
  locateRows(batch, parameters, rows);
  for (let row = 0; row < rows; row++, out += rowBytes) {
    batch.position = row;
    evaluateBlock(batch, columns, out);
  }
}
