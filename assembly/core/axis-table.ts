// The spans and basis values of a block of parameters, along one axis.

import { allocate, allocateStruct } from "./memory";
import { Axis } from "./net";
import { f64At } from "./simd";

/** Samples go through each pass in blocks, so that what one pass writes is still in cache. */
export const MAX_BLOCK = 512;

/** What a call works out along one axis for a block of parameters. */
@unmanaged
export class AxisTable {
  axis: Axis;
  /** The orders of derivative that the call needs, both included. */
  lowest: i32;
  highest: i32;
  /** The one among them that is being evaluated. */
  order: i32;
  parameters: usize;
  spans: usize;
  /** For each parameter, the byte offset of the first control point that it touches. */
  offsets: usize;
  /** For each order in turn, the degree + 1 basis values of each parameter. */
  values: usize;
  valueBytes: i32;

  @inline
  basis(order: i32): usize {
    return this.values + <usize>((order - this.lowest) * this.valueBytes);
  }

  /** The basis values of one parameter. */
  @inline
  row(order: i32, index: i32): usize {
    return this.basis(order) + <usize>(index * (this.axis.degree + 1)) * 8;
  }

  @inline
  atEnd(index: i32): bool {
    const u = f64At(this.parameters, index);
    return u == this.axis.lo || u == this.axis.hi;
  }

  /** The highest order that has values. Past the degree, a polynomial's derivatives vanish. */
  @inline
  get lastOrder(): i32 {
    return min(this.highest, this.axis.degree);
  }
}

export function createAxisTable(axis: Axis, lowest: i32, highest: i32, block: i32): AxisTable {
  // Parameters are located in fours, so a block may write three entries more.
  const capacity = block + 3;
  const table = allocateStruct<AxisTable>();
  table.axis = axis;
  table.lowest = lowest;
  table.highest = table.order = highest;
  table.parameters = allocate(capacity, 8);
  table.spans = allocate(capacity, 4);
  table.offsets = allocate(capacity, 4);
  table.valueBytes = capacity * (axis.degree + 1) * 8;
  table.values = allocate(max(table.lastOrder - lowest + 1, 0), table.valueBytes);
  return table;
}
