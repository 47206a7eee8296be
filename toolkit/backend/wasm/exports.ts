// The types of what assembly/geometry/ and assembly/mesher/ export. Each function is documented there.

import type { Address } from "../../../bindings/backend/wasm/exports.js";
import type { Kernel } from "../../../bindings/backend/wasm/kernel.js";

export type GeometryKernel = Kernel & { readonly exports: GeometryExports };
export type MesherKernel = Kernel & { readonly exports: MesherExports };

type WriteRows = (at: Address, table: Address, rows: number, width: number, texts: Address, powers: Address) => Address;

interface GeometryExports extends Record<`write${"Double" | "Float" | "Integer"}Rows`, WriteRows> {
  useQuadrature(tables: Address): void;
  measureCurves(curves: Address, count: number, dimension: number, most: number, out: Address): void;
  tabulateLengths(curve: Address, dimension: number, most: number): Address;
  evenLengths(
    matrices: Address,
    leaves: Address,
    totals: Address,
    spacing: number,
    first: number,
    count: number,
    tolerance: number,
    out: Address,
  ): void;
  startBoxes(): Address;
  boxCurves(curves: Address, count: number, dimension: number, boxes: Address): void;
  startPolylines(dimension: number, sag: number, rounding: number, most: number): Address;
  flattenCurves(lines: Address, curves: Address, count: number, starts: Address): number;
  startSampling(count: number, derivative: number): void;
  sampleCurves(curves: Address, count: number, dimension: number, out: Address): void;

  startIndex(pieces: number, points: number, netSize: number, splits: number, partBytes: number): Address;
  addToIndex(index: Address, spline: number, p: number, q: number, rows: number, columns: number, net: Address): void;
  finishIndex(index: Address): void;
  takeHalvings(): number;
  findNearest(index: Address, answers: Address, count: number, slack: number): void;
  castRays(
    index: Address,
    rays: Address,
    answers: Address,
    count: number,
    slack: number,
    starts: Address,
    startCount: number,
  ): void;

  startSystem(
    degree: number,
    knots: Address,
    points: number,
    count: number,
    border: number,
    origin: Address,
    width: number,
  ): Address;
  addEquation(
    system: Address,
    first: number,
    coefficients: Address,
    values: Address,
    weight: number,
    derivative: number,
  ): void;
  addPoints(system: Address, sites: Address, points: Address, count: number, weight: number): void;
  solveSystem(system: Address): number;
}

interface MesherExports {
  createPatches(
    p: number,
    q: number,
    uSpans: number,
    vSpans: number,
    us: Address,
    vs: Address,
    points: Address,
    weightRatio: number,
    magnitude: number,
  ): Address;
  subdivide(
    net: Address,
    bounds: Address,
    chordalTolerance: number,
    chord: number,
    smallest: number,
    leastU: number,
    leastV: number,
    most: number,
  ): Address;
  judgeRectangles(net: Address, rectangles: Address, count: number, chordalTolerance: number, out: Address): void;
  evaluateVertices(net: Address, uvs: Address, count: number, uEnd: number, vEnd: number, out: Address): void;
}
