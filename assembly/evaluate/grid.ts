// Grids of surfaces and volumes, in tiles of at most one block of columns. The last axis's basis
// is tabulated once for a tile; each row then costs one isocurve and its samples.

import { tabulateBasis } from "../algorithms/cox-de-boor";
import { findSpans } from "../algorithms/find-span";
import { POINT } from "../core/net";
import { Plan } from "../core/plan";
import { i32At, setI32 } from "../core/simd";
import { runPlan } from "./run-plan";

/**
 * Starts a tile. It lists the net's columns that these parameters touch, and points their offsets
 * into that list, so that a coarse grid on a huge net collapses only what it uses.
 */
export function gridColumns(plan: Plan, parameters: usize, count: i32): void {
  const table = plan.last;
  const reach = table.axis.degree * POINT;
  findSpans(table, parameters, 8, count);
  tabulateBasis(table, count);
  let listed = 0;
  // The list ends with an unbroken stretch of the net's columns, from `start` to before `next`.
  let start = 0;
  let next = 0;
  for (let i = 0; i < count; i++) {
    const first = i32At(table.offsets, i);
    if (first < start || first > next) start = next = first;
    for (; next <= first + reach; next += POINT) setI32(plan.columns, listed++, next);
    setI32(table.offsets, i, listed * POINT - (next - first));
  }
  plan.columnCount = listed;
}

/** `parameters` holds those of every axis but the last, for each of at most one block of rows. */
export function locateRows(plan: Plan, parameters: usize, rows: i32): void {
  const leading = plan.net.axisCount - 1;
  for (let a = 0; a < leading; a++) {
    findSpans(plan.axisTable(a), parameters + <usize>a * 8, <usize>leading * 8, rows);
    tabulateBasis(plan.axisTable(a), rows);
  }
}

export function gridRows(plan: Plan, parameters: usize, rows: i32, columns: i32, out: usize, rowBytes: usize): void {
  locateRows(plan, parameters, rows);
  for (let row = 0; row < rows; row++, out += rowBytes) {
    plan.position = row;
    runPlan(plan, columns, out);
  }
}
