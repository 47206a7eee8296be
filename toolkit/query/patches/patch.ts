// What the intersection algorithms ask of a Bézier patch in space. A piece of a curve counts as a patch of
// degree 0 along v. Coordinates are those of a model frame, and `uv` is in the patch's own [0, 1]².

import type { Net } from "../../../bindings/backend/net.js";
import { wrongValue } from "../../../bindings/spline/check.js";
import { netOf } from "../../../bindings/spline/spline.js";
import { coefficientsOf, derivative, product, scaled, sum, type Scaled } from "../../bezier/bernstein.js";
import { hullBounds } from "../../bezier/convex-hull.js";
import { patchTangents, TANGENTS } from "../../bezier/derivatives.js";
import { invertOnSurface } from "../../bezier/inversion.js";
import { positivePieces, type Piece } from "../../bezier/pieces.js";
import { LEAST_WEIGHT_RATIO } from "../../bezier/spatial-index.js";
import { buildTree, searchPairs } from "../../math/box-tree.js";
import { between } from "../../math/interval.js";
import { crossInto, dotAt, length3, vectorAt, type Vector } from "../../math/vector.js";
import type { ModelFrame } from "../../spline/model-frame.js";

interface TangentPlane {
  point: number[];
  /** Of unit length, or NaN where the patch has no area. */
  normal: number[];
  /** The gradients of u and v in the plane: a step in space changes each by the dot product. */
  gradients: number[][];
}

/** At a pole, the tangent plane is taken this far inside. */
const POLE_STEP = 1e-8;
/** A point is a pole if its derivatives span less area than this fraction of their squares. */
const POLE_AREA = 1e-10;

const tangents = /* @__PURE__ */ new Float64Array(TANGENTS);
const plane = /* @__PURE__ */ new Float64Array(12);

/** The point, then its derivatives along u and v. They are good until the next call to this file. */
export function tangentsAt({ points, form }: Piece, u: number, v: number): Float64Array {
  patchTangents(points, form, u, v, tangents);
  return tangents;
}

export function pointAt(patch: Piece, uv: Vector): number[] {
  return vectorAt(tangentsAt(patch, uv[0], uv[1]), 0);
}

/** The point of a curve, whose pieces are in order, at the spline's parameter t. At a knot, the earlier piece counts. */
export function pointOnPieces(pieces: readonly Piece[], t: number): number[] {
  let low = 0;
  for (let high = pieces.length - 1; low < high;) {
    const middle = (low + high) >> 1;
    if (t > pieces[middle].u1) low = middle + 1;
    else high = middle;
  }
  const { u0, u1 } = pieces[low];
  return pointAt(pieces[low], [(t - u0) / (u1 - u0), 0]);
}

/** Writes a `TangentPlane` as twelve numbers, so that the marching loop allocates nothing for it. */
export function writeTangentPlane(patch: Piece, u: number, v: number, out: Float64Array): void {
  tangentsAt(patch, u, v);
  for (let c = 0; c < 3; c++) out[c] = tangents[c];
  crossInto(tangents, 3, tangents, 6, 1, out, 3);
  const uu = dotAt(tangents, 3, tangents, 3);
  const vv = dotAt(tangents, 6, tangents, 6);
  const isPole = Math.sqrt(dotAt(out, 3, out, 3)) <= POLE_AREA * (uu + vv);
  if (isPole) {
    tangentsAt(patch, u + (u < 0.5 ? POLE_STEP : -POLE_STEP), v + (v < 0.5 ? POLE_STEP : -POLE_STEP));
    crossInto(tangents, 3, tangents, 6, 1, out, 3);
  }
  const inverse = 1 / Math.sqrt(dotAt(out, 3, out, 3));
  for (let c = 3; c < 6; c++) out[c] *= inverse;
  crossInto(tangents, 6, out, 3, inverse, out, 6);
  crossInto(out, 3, tangents, 3, inverse, out, 9);
  // The parameter that runs round a pole moves nothing there, so its gradient is set to zero.
  for (let c = 0; isPole && c < 3; c++) {
    out[6 + c] = uu > vv ? tangents[3 + c] / uu : 0;
    out[9 + c] = uu > vv ? 0 : tangents[6 + c] / vv;
  }
}

export function tangentPlaneAt(patch: Piece, uv: Vector): TangentPlane {
  writeTangentPlane(patch, uv[0], uv[1], plane);
  return { point: vectorAt(plane, 0), normal: vectorAt(plane, 3), gradients: [vectorAt(plane, 6), vectorAt(plane, 9)] };
}

/**
 * Moves `uv` to the foot of a point, at most `beyond` outside the patch, and returns the point's distance. See
 * `invertOnSurface`.
 */
export function project(patch: Piece, target: Vector, uv: number[], beyond = 0, maxDistance?: number): number {
  const bounds = [-beyond, 1 + beyond, -beyond, 1 + beyond];
  const lastStep = 1e-8 / (1 + 2 * beyond);
  const foot = invertOnSurface((u, v) => tangentsAt(patch, u, v), target, uv[0], uv[1], bounds, lastStep, maxDistance);
  uv[0] = foot.u;
  uv[1] = foot.v;
  return foot.distance;
}

/** The spline's parameters, within the patch's range of them. */
export function splineParameters({ u0, u1, v0, v1 }: Piece, uv: Vector): number[] {
  return [between(u0, u1, Math.max(uv[0], 0)), between(v0, v1, Math.max(uv[1], 0))];
}

/**
 * A polynomial patch of vectors, without weights, that have the direction of a surface's normal or of a curve's
 * tangent. It is the numerator of that vector, so the cone of its coefficients bounds the directions.
 */
export function directionsOf({ points, form: { q } }: Piece): Piece {
  const [x, y, z, w] = [0, 1, 2, 3].map((c) => {
    // About the first point, so that a small patch loses no digits.
    const origin = c < 3 ? points[c] / points[3] : 0;
    const coefficients: number[] = [];
    for (let at = 0; at < points.length; at += 4) coefficients.push(points[at + c] - origin * points[at + 3]);
    return scaled(coefficients, q + 1);
  });
  const minor = (a: Scaled, b: Scaled, c: Scaled, d: Scaled): Scaled => sum(product(a, b), product(c, d), -1);
  const us = [x, y, z, w].map((coordinate) => derivative(coordinate, 0));
  let parts: Scaled[];
  if (q === 0) parts = [x, y, z].map((coordinate, c) => minor(us[c], w, coordinate, us[3]));
  else {
    const vs = [x, y, z, w].map((coordinate) => derivative(coordinate, 1));
    const wedge = (i: number, j: number): Scaled => minor(us[i], vs[j], us[j], vs[i]);
    const isRational = points.some((value, at) => at % 4 === 3 && value !== points[3]);
    parts = [0, 1, 2].map((c) => {
      const [i, j] = [(c + 1) % 3, (c + 2) % 3];
      if (!isRational) return wedge(i, j);
      return sum(product(w, wedge(i, j)), minor([x, y, z][i], wedge(j, 3), [x, y, z][j], wedge(i, 3)));
    });
  }
  const [xs, ys, zs] = parts.map(coefficientsOf);
  const sizes = xs.map((_, k) => length3(xs[k], ys[k], zs[k]));
  // Along a pole the coefficients are only rounding and point anywhere, so they become zeros.
  const least = 1e-11 * sizes.reduce((most, size) => Math.max(most, size));
  const vectors: number[] = [];
  sizes.forEach((size, k) => void (size > least ? vectors.push(xs[k], ys[k], zs[k]) : vectors.push(0, 0, 0)));
  const { columns } = parts[0];
  const form = { p: xs.length / columns - 1, q: columns - 1, width: 3 };
  return { points: vectors, form, u0: 0, u1: 1, v0: 0, v1: 1 };
}

/** Checks an argument that must be a curve (rank 1) or a surface (rank 2) in three dimensions. */
export function netInSpace(name: string, spline: unknown, rank: number): Net {
  const net = netOf(name, spline, [rank]);
  if (net.dimension !== 3) throw wrongValue(`${name}.dimension`, "3", net.dimension);
  return net;
}

export function patchesOf(net: Net, frame: ModelFrame): Piece[] {
  if (net.axes.some(({ degree }) => degree === 0))
    throw new RangeError("a spline of degree 0 is a set of steps, and cannot be intersected");
  return positivePieces(net, frame, LEAST_WEIGHT_RATIO);
}

/** Each pair of patches, one from each list, whose boxes come within `margin`. */
export function nearPairs(as: readonly Piece[], bs: readonly Piece[], margin: number): [Piece, Piece][] {
  const pairs: [Piece, Piece][] = [];
  const [a, b] = [as, bs].map((patches) => buildTree(patches, ({ points }) => hullBounds(points, 4)));
  searchPairs(a, b, margin, (...pair) => void pairs.push(pair));
  return pairs;
}
