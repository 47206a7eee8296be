// Vertices with unit normals, for a surface in space.
//
// Each vertex comes from the cheapest of three routes that can vouch for it: four at a time in
// single precision (mesh-quads.ts); one at a time in double precision, here; or, where Su x Sv is
// lost in rounding, as at a pole, from the bindings, which take its limit.

import { isocurve } from "../algorithms/isocurve";
import { AxisTable } from "../core/axis-table";
import { allocate, allocateStruct } from "../core/memory";
import { POINT } from "../core/net";
import { Format, Shape, storePoint } from "../core/output";
import { Plan } from "../core/plan";
import { div, f64At, i32At, loadSplat, mul, mulAdd, seconds, setI32, splat, sub } from "../core/simd";
import { gridColumns, locateRows } from "./grid";
import { createQuads, meshQuads, Quads, tabulateQuads } from "./mesh-quads";
import { TRUSTED_TANGENT } from "./mesh-spans";

@unmanaged
export class Mesher {
  plan: Plan;
  /** The largest control coordinate, which sets the size of rounding errors. */
  magnitude: f64;
  /** Null where single precision will not do. */
  quads: Quads | null;
  /** The row's u derivative, as control points like those of `plan.row`. */
  slopes: usize;
  columns: i32;
  /** The columns of the current row that are left to double precision. */
  retries: usize;
  /** The vertices that are left to the bindings, as row * columns + column. */
  unsure: usize;
  unsureCount: i32;
  positions: usize;
  normals: usize;
  uvs: usize;
  /** Bytes from one row of each output to the next. */
  positionPitch: usize;
  normalPitch: usize;
  uvPitch: usize;
}

export function createMesher(plan: Plan, magnitude: f64, unsure: usize): Mesher {
  const mesher = allocateStruct<Mesher>();
  mesher.plan = plan;
  mesher.magnitude = magnitude;
  mesher.quads = plan.net.wellScaled ? createQuads(plan, magnitude) : null;
  mesher.slopes = plan.row + <usize>(plan.block * (plan.degree(1) + 1) * POINT);
  mesher.retries = allocate(plan.block + 2, 4);
  mesher.unsure = unsure;
  return mesher;
}

/**
 * Scales the basis derivatives so that every tangent comes out at most about 1 long, with a
 * rounding error near 1e-16. One threshold then fits all models and all knot vectors.
 */
function normaliseSlopes(table: AxisTable, count: i32, magnitude: f64): void {
  const terms = table.axis.degree + 1;
  for (let i = 0; i < count; i++) {
    const row = table.row(1, i);
    let sum = 0.0;
    for (let k = 0; k < terms; k++) sum += abs(f64At(row, k));
    const scale = 1 / (sum * magnitude);
    for (let k = 0; k < terms; k++) store<f64>(row + <usize>k * 8, f64At(row, k) * scale);
  }
}

/** Starts a tile. Both degrees are at least 1. */
export function meshColumns(mesher: Mesher, parameters: usize, count: i32): void {
  const quads = mesher.quads;
  gridColumns(mesher.plan, parameters, count);
  normaliseSlopes(mesher.plan.last, count, mesher.magnitude);
  mesher.columns = count;
  if (quads) tabulateQuads(quads, mesher.plan.last, count);
}

/** Says where the next rows go. */
export function aimMesher(
  mesher: Mesher,
  positions: usize,
  positionPitch: usize,
  normals: usize,
  normalPitch: usize,
  uvs: usize,
  uvPitch: usize,
): void {
  mesher.positions = positions;
  mesher.positionPitch = positionPitch;
  mesher.normals = normals;
  mesher.normalPitch = normalPitch;
  mesher.uvs = uvs;
  mesher.uvPitch = uvPitch;
}

/** Returns the number of vertices that it lists as unsure. */
export function meshRows(mesher: Mesher, parameters: usize, rows: i32): i32 {
  const plan = mesher.plan;
  const us = plan.axisTable(0);
  const vs = plan.last;
  const columns = mesher.columns;
  const quads = mesher.quads;
  locateRows(plan, parameters, rows);
  normaliseSlopes(us, rows, mesher.magnitude);
  mesher.unsureCount = 0;
  for (let row = 0; row < rows; row++) {
    plan.position = row;
    us.order = 0;
    isocurve(plan, plan.net.points, plan.row);
    us.order = 1;
    isocurve(plan, plan.net.points, mesher.slopes);
    // The border is always rounded from double precision, so that patches which share an edge
    // get the same vertices on it.
    if (quads && !us.atEnd(row)) {
      const retries = meshQuads(quads, mesher.slopes, mesher.positions, mesher.normals, mesher.retries);
      for (let i = 0; i < retries; i++) meshVertex(mesher, i32At(mesher.retries, i));
    } else {
      for (let column = 0; column < columns; column++) meshVertex(mesher, column);
    }
    writeUvs(mesher.uvs, f64At(us.parameters, row), vs.parameters, columns);
    mesher.positions += mesher.positionPitch;
    mesher.normals += mesher.normalPitch;
    mesher.uvs += mesher.uvPitch;
  }
  return mesher.unsureCount;
}

function writeUvs(to: usize, u: f64, vs: usize, columns: i32): void {
  const us = f32x4.splat(<f32>u);
  for (const end = vs + <usize>(columns & ~1) * 8; vs < end; vs += 16, to += 16) {
    v128.store(to, v128.shuffle<f32>(us, f32x4.demote_f64x2_zero(v128.load(vs)), 0, 4, 1, 5));
  }
  if (columns & 1) {
    store<f32>(to, <f32>u);
    store<f32>(to + 4, <f32>load<f64>(vs));
  }
}

function meshVertex(mesher: Mesher, column: i32): void {
  const plan = mesher.plan;
  const table = plan.last;
  const terms = table.axis.degree + 1;
  const values = table.row(0, column);
  const slopes = table.row(1, column);
  const points = plan.row + i32At(table.offsets, column);
  const uSlopes = mesher.slopes + i32At(table.offsets, column);

  let xy = splat(0);
  let zw = xy;
  let uXy = xy;
  let uZw = xy;
  let vXy = xy;
  let vZw = xy;
  for (let k: usize = 0; k < <usize>terms * 8; k += 8) {
    const value = loadSplat(values + k);
    const slope = loadSplat(slopes + k);
    const low = v128.load(points + 4 * k);
    const high = v128.load(points + 4 * k, 16);
    xy = mulAdd(value, low, xy);
    zw = mulAdd(value, high, zw);
    vXy = mulAdd(slope, low, vXy);
    vZw = mulAdd(slope, high, vZw);
    uXy = mulAdd(value, v128.load(uSlopes + 4 * k), uXy);
    uZw = mulAdd(value, v128.load(uSlopes + 4 * k, 16), uZw);
  }
  if (plan.net.rational) {
    const reciprocal = div(splat(1), seconds(zw, zw));
    xy = mul(xy, reciprocal);
    zw = mul(zw, reciprocal);
    // w Su = Au - wu S. The factor w is in both tangents, so it cannot turn their product.
    uXy = sub(uXy, mul(seconds(uZw, uZw), xy));
    uZw = sub(uZw, mul(seconds(uZw, uZw), zw));
    vXy = sub(vXy, mul(seconds(vZw, vZw), xy));
    vZw = sub(vZw, mul(seconds(vZw, vZw), zw));
  }
  storePoint(Shape.Spatial, Format.SingleXyz, mesher.positions + <usize>column * 12, xy, zw);

  const ux = f64x2.extract_lane(uXy, 0);
  const uy = f64x2.extract_lane(uXy, 1);
  const uz = f64x2.extract_lane(uZw, 0);
  const vx = f64x2.extract_lane(vXy, 0);
  const vy = f64x2.extract_lane(vXy, 1);
  const vz = f64x2.extract_lane(vZw, 0);
  const nx = uy * vz - uz * vy;
  const ny = uz * vx - ux * vz;
  const nz = ux * vy - uy * vx;
  const length = sqrt(nx * nx + ny * ny + nz * nz);
  const tangents = abs(ux) + abs(uy) + abs(uz) + abs(vx) + abs(vy) + abs(vz);
  if (length > TRUSTED_TANGENT * tangents && length < Infinity) {
    const scale = splat(1 / length);
    storePoint(
      Shape.Spatial,
      Format.SingleXyz,
      mesher.normals + <usize>column * 12,
      mul(f64x2(nx, ny), scale),
      mul(splat(nz), scale),
    );
  } else setI32(mesher.unsure, mesher.unsureCount++, plan.position * mesher.columns + column);
}

/**
 * Two triangles for each of `rows` by `cells` cells, counter-clockwise around Su x Sv. `corner`
 * is the first cell's first vertex, and `width` the number of vertices in a row of the mesh.
 */
export function meshTriangles(corner: i32, width: i32, rows: i32, cells: i32, out: usize, pitch: usize): void {
  const two = i32x4.splat(2);
  for (let row = 0; row < rows; row++, corner += width, out += pitch) {
    // Two cells fill three vectors.
    let a = i32x4.add(i32x4.splat(corner), i32x4(0, width, width + 1, 0));
    let b = i32x4.add(i32x4.splat(corner), i32x4(width + 1, 1, 1, width + 1));
    let c = i32x4.add(i32x4.splat(corner), i32x4(width + 2, 1, width + 2, 2));
    let to = out;
    for (const end = to + <usize>(cells >> 1) * 48; to < end; to += 48) {
      v128.store(to, a);
      v128.store(to + 16, b);
      v128.store(to + 32, c);
      a = i32x4.add(a, two);
      b = i32x4.add(b, two);
      c = i32x4.add(c, two);
    }
    if (cells & 1) {
      v128.store(to, a);
      v128.store64_lane(to + 16, b, 0);
    }
  }
}
