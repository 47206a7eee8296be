// The types of what assembly/index.ts exports. Each function is documented there.

/** A byte offset in linear memory. */
export type Address = number;

/** Mirrors `Method` in assembly/core/plan.ts. */
export const Method = {
  deBoor: 0,
  deCasteljau: 1,
  basis: 2,
  polynomials: 3,
  runs: 4,
  patches: 5,
  grid: 6,
  mesh: 7,
  matrix: 8,
} as const;

/** Mirrors `POINT` in assembly/core/net.ts. */
export const POINT_BYTES = 32;

/** Booleans cross as 0 or 1: V8's fast path into wasm takes numbers only. */
type Flag = number;

export interface KernelExports {
  clearCache(base: Address): void;
  cacheEnd(): Address;
  keep(): void;
  releaseScratch(): void;
  allocate(count: number, size: number): Address;

  createNet(dimension: number, rational: Flag, wellScaled: Flag): Address;
  addAxis(net: Address, degree: number, count: number, knots: Address): void;
  allocatePoints(net: Address): void;
  loadPoints(net: Address, points: Address, count: number, weights: Address, period: number, weightScale: number): void;

  createPlan(
    net: Address,
    method: number,
    order0: number,
    order1: number,
    order2: number,
    single: Flag,
    count: number,
  ): Address;
  blockOf(plan: Address): number;
  listOutsideDomain(net: Address, parameters: Address, length: number, list: Address): number;
  allWithin(values: Address, length: number, limit: number): Flag;
  allFinite(values: Address, length: number, single: Flag): Flag;
  evaluate(plan: Address, parameters: Address, count: number, out: Address): Flag;
  sample(plan: Address, steps: number, first: number, count: number, out: Address): void;

  gridColumns(plan: Address, parameters: Address, count: number): void;
  gridRows(plan: Address, parameters: Address, rows: number, columns: number, out: Address, rowBytes: number): void;

  createMesher(plan: Address, magnitude: number, unsure: Address): Address;
  meshColumns(mesher: Address, parameters: Address, count: number): void;
  aimMesher(
    mesher: Address,
    positions: Address,
    positionPitch: number,
    normals: Address,
    normalPitch: number,
    uvs: Address,
    uvPitch: number,
  ): void;
  meshRows(mesher: Address, parameters: Address, rows: number): number;
  meshTriangles(corner: number, width: number, rows: number, cells: number, out: Address, pitch: number): void;

  createPolygons(degree: number, count: number, dimension: number, rational: Flag, polygons: number): Address;
  useMatrix(plan: Address, offsets: Address, tables: Address, rows: number): void;
  applyMatrix(
    plan: Address,
    points: Address,
    weights: Address,
    sharedWeights: Flag,
    polygons: number,
    first: number,
    rows: number,
    out: Address,
  ): void;
}
