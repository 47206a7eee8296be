// The fast route of mesh.ts: four vertices of a row at a time, in single precision, with one
// vector for each coordinate.
//
// V8 issues all the loads between two stores before any arithmetic. Written as one expression, a
// quad loads forty vectors into sixteen registers and spends half its time on spills. So the work
// is four passes over the row, and each stores its results as soon as it has them.

import { AxisTable } from "../core/axis-table";
import { allocate, allocateStruct } from "../core/memory";
import { POINT } from "../core/net";
import { Shape } from "../core/output";
import { Plan } from "../core/plan";
import { add4, f64At, i32At, mul4, setI32, sub4 } from "../core/simd";
import { ANY, AnyDegree, Cubic, Rational, shapeOf, Spatial, termsOf } from "../core/specialise";
import { COLUMN, LEAST, localiseSpan, localSpanBytes, splitColumns, TERM, TERMS, trustScale } from "./mesh-spans";

/** Up to four neighbouring columns that lie in one span. */
@unmanaged
class Quad {
  column: i32;
  /** The lanes that are in use, as bits. The next quad overwrites the vertices of the others. */
  lanes: i32;
  span: usize;
  /** For each basis function but the first: four values, then four slopes. */
  basis: usize;
}

// What the second pass leaves for the third, for each quad: three vectors for each of x, y, z and
// w, which are the value and its derivatives along v and u.
const ALONG_V: usize = 16;
const ALONG_U: usize = 32;
const X: usize = 0;
const Y: usize = 48;
const Z: usize = 96;
const W: usize = 144;
const SUMS: usize = 192;

@unmanaged
export class Quads {
  plan: Plan;
  magnitude: f64;
  list: usize;
  listEnd: usize;
  basis: usize;
  sums: usize;
  columns: usize;
  /** The tile's local spans, and for each the place of its first control point in `columns`. */
  spans: usize;
  spanColumns: usize;
  spanCount: i32;
  /**
   * Of the tile's `count` columns, quads serve those from `first` to before `end`. That leaves out
   * the border, and the last few, whose quad would write past the tile.
   */
  first: i32;
  end: i32;
  count: i32;
}

export function createQuads(plan: Plan, magnitude: f64): Quads {
  const quads = allocateStruct<Quads>();
  const degree = plan.degree(1);
  const most = plan.block;
  quads.plan = plan;
  quads.magnitude = magnitude;
  quads.list = allocate(most, <i32>offsetof<Quad>());
  quads.basis = allocate(most * degree, 32);
  quads.sums = allocate(most, <i32>SUMS);
  quads.columns = allocate(most * (degree + 1), <i32>COLUMN);
  quads.spans = allocate(most, <i32>localSpanBytes(degree));
  quads.spanColumns = allocate(most, 4);
  return quads;
}

export function tabulateQuads(quads: Quads, table: AxisTable, count: i32): void {
  const degree = table.axis.degree;
  const inner = count - <i32>table.atEnd(count - 1);
  let next = quads.list;
  let basis = quads.basis;
  let column = <i32>table.atEnd(0);
  quads.first = column;
  quads.spanCount = 0;
  for (let previous = -1; column + 4 <= count; next += offsetof<Quad>()) {
    const offset = i32At(table.offsets, column);
    if (offset != previous)
      setI32(quads.spanColumns, quads.spanCount++, <i32>quads.columns + offset * (<i32>COLUMN / POINT));
    previous = offset;
    let size = 1;
    while (size < 4 && column + size < inner && i32At(table.offsets, column + size) == offset) size++;
    const quad = changetype<Quad>(next);
    quad.column = column;
    quad.lanes = (1 << size) - 1;
    quad.span = quads.spans + <usize>(quads.spanCount - 1) * localSpanBytes(degree);
    quad.basis = basis;
    for (let k = 1; k <= degree; k++, basis += 32) {
      for (let lane = 0; lane < 4; lane++) {
        const source = column + min(lane, size - 1);
        store<f32>(basis + <usize>lane * 4, <f32>f64At(table.row(0, source), k));
        store<f32>(basis + <usize>lane * 4, <f32>f64At(table.row(1, source), k), 16);
      }
    }
    column += size;
  }
  quads.listEnd = next;
  quads.end = column;
  quads.count = count;
}

/** The sum over every basis function but the first. A cubic's three come in registers. */
@inline
function sum(
  terms: i32,
  degree: i32,
  basis: usize,
  n1: v128,
  n2: v128,
  n3: v128,
  at: usize,
  c1: v128,
  c2: v128,
  c3: v128,
): v128 {
  if (terms == 4) return add4(add4(mul4(n1, c1), mul4(n2, c2)), mul4(n3, c3));
  let total = mul4(n1, c1);
  for (let k = TERM; k < <usize>degree * TERM; k += TERM) {
    total = add4(total, mul4(v128.load(basis + k), v128.load32_splat(at + k, TERMS + TERM)));
  }
  return total;
}

/** Sums one coordinate of a quad. `at` is that coordinate's lane in the local span. */
@inline
function sumCoordinate(
  terms: i32,
  degree: i32,
  basis: usize,
  n1: v128,
  n2: v128,
  n3: v128,
  s1: v128,
  s2: v128,
  s3: v128,
  at: usize,
  to: usize,
): void {
  const c1 = v128.load32_splat(at, TERMS + TERM);
  const c2 = terms == 4 ? v128.load32_splat(at, TERMS + 2 * TERM) : c1;
  const c3 = terms == 4 ? v128.load32_splat(at, TERMS + 3 * TERM) : c1;
  v128.store(to, sum(terms, degree, basis, n1, n2, n3, at, c1, c2, c3));
  v128.store(to, sum(terms, degree, basis + 16, s1, s2, s3, at, c1, c2, c3), ALONG_V);
  const u0 = v128.load32_splat(at, TERMS + 16);
  const u1 = v128.load32_splat(at, TERMS + TERM + 16);
  const u2 = terms == 4 ? v128.load32_splat(at, TERMS + 2 * TERM + 16) : u1;
  const u3 = terms == 4 ? v128.load32_splat(at, TERMS + 3 * TERM + 16) : u1;
  v128.store(to, add4(u0, sum(terms, degree, basis, n1, n2, n3, at + 16, u1, u2, u3)), ALONG_U);
}

/** The first two passes: the row's local spans, then each quad's homogeneous sums. */
function sumQuads<S, D>(quads: Quads, slopes: usize): void {
  const rational = shapeOf<S>() == Shape.Rational;
  const terms = termsOf<D>();
  const plan = quads.plan;
  const degree = terms == ANY ? plan.degree(1) : terms - 1;
  const trust = trustScale(quads.magnitude);
  splitColumns(rational, plan.row, slopes, plan.columnCount, quads.columns);
  const lastSpan = quads.spanColumns + <usize>quads.spanCount * 4;
  let column = quads.spanColumns;
  let span = quads.spans;
  do {
    localiseSpan(rational, terms, degree, load<u32>(column), span, trust);
    span += localSpanBytes(degree);
  } while ((column += 4) < lastSpan);

  const end = quads.listEnd;
  let next = quads.list;
  let to = quads.sums;
  do {
    const basis = changetype<Quad>(next).basis;
    const at = changetype<Quad>(next).span;
    const n1 = v128.load(basis);
    const s1 = v128.load(basis, 16);
    const n2 = terms == 4 ? v128.load(basis, 32) : n1;
    const s2 = terms == 4 ? v128.load(basis, 48) : n1;
    const n3 = terms == 4 ? v128.load(basis, 64) : n1;
    const s3 = terms == 4 ? v128.load(basis, 80) : n1;
    sumCoordinate(terms, degree, basis, n1, n2, n3, s1, s2, s3, at, to + X);
    sumCoordinate(terms, degree, basis, n1, n2, n3, s1, s2, s3, at + 4, to + Y);
    sumCoordinate(terms, degree, basis, n1, n2, n3, s1, s2, s3, at + 8, to + Z);
    if (rational) sumCoordinate(terms, degree, basis, n1, n2, n3, s1, s2, s3, at + 12, to + W);
    to += SUMS;
  } while ((next += offsetof<Quad>()) < end);
}

/** Stores four points that are held as one vector for each coordinate. */
@inline
function storeQuad(at: usize, x: v128, y: v128, z: v128): void {
  // Each shuffle takes two lanes of one vector and two of another: a single instruction on x86.
  const xy = v128.shuffle<f32>(x, y, 0, 2, 4, 6);
  const yz = v128.shuffle<f32>(y, z, 1, 3, 5, 7);
  const zx = v128.shuffle<f32>(z, x, 0, 2, 5, 7);
  v128.store(at, v128.shuffle<f32>(xy, zx, 0, 2, 4, 6));
  v128.store(at, v128.shuffle<f32>(yz, xy, 0, 2, 5, 7), 16);
  v128.store(at, v128.shuffle<f32>(zx, yz, 1, 3, 5, 7), 32);
}

/** One coordinate of w S' = A' - w' S. */
@inline
function tangent(rational: bool, slope: v128, wSlope: v128, x: v128): v128 {
  return rational ? sub4(slope, mul4(wSlope, x)) : slope;
}

const ONES = memory.data<f32>([1, 1, 1, 1], 16);

/** The third pass: stores the positions, and leaves Su x Sv in their place. */
function projectQuads<S>(quads: Quads, positions: usize): void {
  const rational = shapeOf<S>() == Shape.Rational;
  const one = v128.load(ONES);
  const end = quads.listEnd;
  let next = quads.list;
  let from = quads.sums;
  do {
    const quad = changetype<Quad>(next);
    const span = quad.span;
    const at = <usize>quad.column * 12;
    let x = v128.load(from, X);
    let y = v128.load(from, Y);
    let z = v128.load(from, Z);
    if (rational) {
      const reciprocal = f32x4.div(one, add4(v128.load32_splat(span, TERMS + 12), v128.load(from, W)));
      x = mul4(x, reciprocal);
      y = mul4(y, reciprocal);
      z = mul4(z, reciprocal);
    }
    storeQuad(
      positions + at,
      add4(x, v128.load32_splat(span)),
      add4(y, v128.load32_splat(span, 4)),
      add4(z, v128.load32_splat(span, 8)),
    );

    const wu = v128.load(from, W + ALONG_U);
    const wv = v128.load(from, W + ALONG_V);
    const ux = tangent(rational, v128.load(from, X + ALONG_U), wu, x);
    const uy = tangent(rational, v128.load(from, Y + ALONG_U), wu, y);
    const uz = tangent(rational, v128.load(from, Z + ALONG_U), wu, z);
    const vx = tangent(rational, v128.load(from, X + ALONG_V), wv, x);
    const vy = tangent(rational, v128.load(from, Y + ALONG_V), wv, y);
    const vz = tangent(rational, v128.load(from, Z + ALONG_V), wv, z);
    v128.store(from, sub4(mul4(uy, vz), mul4(uz, vy)), X);
    v128.store(from, sub4(mul4(uz, vx), mul4(ux, vz)), Y);
    v128.store(from, sub4(mul4(ux, vy), mul4(uy, vx)), Z);
    from += SUMS;
  } while ((next += offsetof<Quad>()) < end);
}

/** The fourth pass: unit normals. Lists the columns whose floats cannot be trusted, and counts them. */
function normaliseQuads(quads: Quads, normals: usize, retries: usize): i32 {
  const one = v128.load(ONES);
  const end = quads.listEnd;
  let next = quads.list;
  let from = quads.sums;
  let retried = 0;
  do {
    const quad = changetype<Quad>(next);
    const nx = v128.load(from, X);
    const ny = v128.load(from, Y);
    const nz = v128.load(from, Z);
    const square = add4(add4(mul4(nx, nx), mul4(ny, ny)), mul4(nz, nz));
    const scale = f32x4.div(one, f32x4.sqrt(square));
    storeQuad(normals + <usize>quad.column * 12, mul4(nx, scale), mul4(ny, scale), mul4(nz, scale));

    const trusted = i32x4.bitmask(f32x4.gt(square, v128.load32_splat(quad.span, LEAST)));
    if (trusted != 15) {
      for (let untrusted = quad.lanes & ~trusted; untrusted; untrusted &= untrusted - 1) {
        setI32(retries, retried++, quad.column + ctz(untrusted));
      }
    }
    from += SUMS;
  } while ((next += offsetof<Quad>()) < end);
  return retried;
}

/** Meshes the collapsed row. Lists the columns that need double precision, and counts them. */
export function meshQuads(quads: Quads, slopes: usize, positions: usize, normals: usize, retries: usize): i32 {
  const cubic = quads.plan.degree(1) == 3;
  if (quads.spanCount > 0 && quads.plan.net.rational) {
    if (cubic) sumQuads<Rational, Cubic>(quads, slopes);
    else sumQuads<Rational, AnyDegree>(quads, slopes);
    projectQuads<Rational>(quads, positions);
  } else if (quads.spanCount > 0) {
    if (cubic) sumQuads<Spatial, Cubic>(quads, slopes);
    else sumQuads<Spatial, AnyDegree>(quads, slopes);
    projectQuads<Spatial>(quads, positions);
  }
  let retried = quads.spanCount > 0 ? normaliseQuads(quads, normals, retries) : 0;
  if (quads.first > 0) setI32(retries, retried++, 0);
  for (let column = quads.end; column < quads.count; column++) setI32(retries, retried++, column);
  return retried;
}
