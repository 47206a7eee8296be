import { allocate, allocateStruct } from "./memory";
import { Axis } from "./net";
import { f64At } from "./simd";

/** Samples go through each pass in blocks, so that what one pass writes is still in cache. */
export const MAX_BLOCK = 512;

/** What a call works out along one axis for a block of parameters. */
@unmanaged
export class Lookup {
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
  /** For each order a table, with the degree + 1 basis values of each parameter. */
  tables: usize;
  tableBytes: i32;

  @inline
  table(order: i32): usize {
    return this.tables + <usize>((order - this.lowest) * this.tableBytes);
  }

  /** The basis values of one parameter. */
  @inline
  row(order: i32, index: i32): usize {
    return this.table(order) + <usize>(index * (this.axis.degree + 1)) * 8;
  }

  @inline
  atEnd(index: i32): bool {
    const u = f64At(this.parameters, index);
    return u == this.axis.lo || u == this.axis.hi;
  }

  /** The highest order that has a table. Past the degree, a polynomial's derivatives vanish. */
  @inline
  get lastTable(): i32 {
    return min(this.highest, this.axis.degree);
  }
}

export function createLookup(axis: Axis, lowest: i32, highest: i32, block: i32): Lookup {
  // Parameters are located in fours, so a block may write three entries more.
  const room = block + 3;
  const lookup = allocateStruct<Lookup>();
  lookup.axis = axis;
  lookup.lowest = lowest;
  lookup.highest = lookup.order = highest;
  lookup.parameters = allocate(room, 8);
  lookup.spans = allocate(room, 4);
  lookup.offsets = allocate(room, 4);
  lookup.tableBytes = room * (axis.degree + 1) * 8;
  lookup.tables = allocate(max(lookup.lastTable - lowest + 1, 0), lookup.tableBytes);
  return lookup;
}
