// The plan of one call from the bindings, which every loop reads. evaluate/create-plan.ts makes it.

import { AxisTable } from "./axis-table";
import { Net } from "./net";
import { Output } from "./output";
import { i32At } from "./simd";

/** Mirrored in bindings/backend/wasm/exports.ts. */
export const enum Method {
  DeBoor,
  DeCasteljau,
  Basis,
  Polynomials,
  Runs,
  Patches,
  Grid,
  Mesh,
  Matrix,
}

@unmanaged
export class Plan {
  net: Net;
  method: Method;
  single: bool;
  block: i32;
  axisTables: usize;
  output: Output;
  /**
   * A rational derivative needs the homogeneous derivatives of every order up to its own. Each
   * fills a plane of one point per sample. Other calls have a `planeCount` of 1, and no planes.
   */
  planes: usize;
  planeCount: i32;
  planeBytes: i32;
  /** Room for the control points that act on one sample. */
  window: usize;
  /** Runs: the number of steps over the domain. */
  steps: f64;
  /** Runs: the index of the block's first sample. Grids: the row. Matrices: the first row. */
  position: i32;
  /** Matrices: how many polygons one block covers, and the first of them. */
  polygons: i32;
  firstPolygon: i32;
  /** Grids: the byte offsets of the net's columns that the tile touches. See grid.ts. */
  columns: usize;
  columnCount: i32;
  /** Grids: room for two collapsed rows. */
  row: usize;

  @inline
  axisTable(index: i32): AxisTable {
    return changetype<AxisTable>(i32At(this.axisTables, index));
  }

  @inline
  get last(): AxisTable {
    return this.axisTable(this.net.axisCount - 1);
  }

  /** An axis that the spline lacks counts as one of degree 0 and order 0. */
  @inline
  highest(index: i32): i32 {
    return index < this.net.axisCount ? this.axisTable(index).highest : 0;
  }

  @inline
  degree(index: i32): i32 {
    return index < this.net.axisCount ? this.net.axis(index).degree : 0;
  }
}
