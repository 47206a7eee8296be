// Splines in space, made and evaluated cheaply. A CAD file holds lines and arcs by the hundred thousand,
// so they are made here from flat numbers, on shared knot vectors, without the constructors' search for
// what form the input has.

import { privateArray } from "../../bindings/backend/scratch.js";
import { copyFinite } from "../../bindings/spline/check.js";
import { Curve } from "../../bindings/spline/curve.js";
import { shapeOf } from "../../bindings/spline/definition.js";
import { curveLayout, type Layout } from "../../bindings/spline/layout.js";
import { Surface } from "../../bindings/spline/surface.js";
import { Box } from "../math/box.js";
import { distance, type Vector } from "../math/vector.js";
import { curvePoint } from "../spline/curve-point.js";
import { MAX_COORDINATE, MAX_MESH_COORDINATE, MAX_WEIGHT_RATIO } from "./limits.js";

export const TURN = 2 * Math.PI;

/** A closed curve's ends are at most this fraction of its size apart, unless the file's resolution is coarser. */
export const CLOSING_GAP = 1e-6;

const chains = /* @__PURE__ */ new Array<Layout | undefined>(11);

/** The knots of a chain of Béziers that meet at these parameters. */
export function chainOver(breaks: readonly number[], degree: number): Layout {
  if (breaks.length < 2) throw new RangeError("it has no segments");
  const knots = [breaks[0]];
  for (const t of breaks) for (let k = 0; k < degree; k++) knots.push(t);
  knots.push(breaks[breaks.length - 1]);
  return curveLayout(knots.length - degree - 1, degree, knots);
}

function evenChain(degree: number, segments: number): Layout {
  const breaks = Array.from({ length: segments + 1 }, (_, i) => i / segments);
  return chainOver(breaks, degree);
}

/** The knots of a chain of Béziers of degree 1 or 2, over [0, 1]. */
export function chainLayout(degree: number, segments: number): Layout {
  return segments > 4 ? evenChain(degree, segments) : (chains[2 * segments + degree] ??= evenChain(degree, segments));
}

function finiteCopy(values: readonly number[]): Float64Array {
  const copy = privateArray(values.length);
  if (!copyFinite(values, copy, 0)) throw new RangeError("its geometry is not finite");
  return copy;
}

export function checkMagnitude(magnitude: number, limit: number): void {
  if (magnitude > limit) throw new RangeError(`it has a coordinate beyond the limit of ${limit}`);
}

function shapeFrom(layout: Layout, points: readonly number[], weights: readonly number[] | undefined): never {
  const shape = shapeOf(layout, 3, finiteCopy(points), weights && finiteCopy(weights));
  const { magnitude, weightRatio } = shape.net;
  checkMagnitude(magnitude, layout.axes.length === 1 ? MAX_COORDINATE : MAX_MESH_COORDINATE);
  if (weightRatio > 0 && weightRatio * MAX_WEIGHT_RATIO < 1)
    throw new RangeError(`its weights differ by more than a factor of ${MAX_WEIGHT_RATIO}`);
  return shape as never;
}

/** Equal weights make no difference, and only cost time. A polynomial spline of IGES may have them all 0, or left out. */
export function unlessEqual(weights: number[]): number[] | undefined {
  for (const weight of weights) if (weight !== weights[0]) return weights;
  return undefined;
}

/** `points` has x, y and z in turn. */
export function curveFrom(layout: Layout, points: readonly number[], weights?: readonly number[]): Curve {
  return new Curve(shapeFrom(layout, points, weights));
}

/** v runs fastest in `points`. */
export function surfaceFrom(u: Layout, v: Layout, points: readonly number[], weights?: readonly number[]): Surface {
  const layout = { axes: [u.axes[0], v.axes[0]], size: [u.size[0], v.size[0]], chosen: [u.chosen[0], v.chosen[0]] };
  return new Surface(shapeFrom(layout, points, weights));
}

export function layoutOf({ shape }: Curve): Layout {
  return { axes: shape.net.axes, size: shape.size, chosen: shape.chosen };
}

export function segment(start: Vector, end: Vector): Curve {
  return curveFrom(chainLayout(1, 1), [start[0], start[1], start[2], end[0], end[1], end[2]]);
}

/** The point at a parameter of the domain. */
export function pointOf(curve: Curve, t: number): number[] {
  const point = curvePoint(curve.shape.net, t);
  return [point[0], point[1], point[2]];
}

/** The first point of a curve, or its last. */
export function endPointOf(curve: Curve, last: boolean): number[] {
  const { lo, hi } = curve.shape.net.axes[0];
  return pointOf(curve, last ? hi : lo);
}

/** Evenly spaced parameters in each span, with both ends of the domain. */
export function sampleParameters(curve: Curve, perSpan: number): number[] {
  const { knots, degree, count, hi } = curve.shape.net.axes[0];
  const parameters: number[] = [];
  for (let i = degree; i < count; i++)
    for (let k = 0; k < perSpan && knots[i] < knots[i + 1]; k++)
      parameters.push(Math.min(knots[i] + (k / perSpan) * (knots[i + 1] - knots[i]), hi));
  parameters.push(hi);
  return parameters;
}

/** The diagonal of the box around its control points. */
export const sizeOf = (spline: Curve | Surface): number => new Box().add(spline.shape.net.points).diagonal;

/** How far apart two points of a curve may be, and still count as one. */
export function closingGapOf(curve: Curve, resolution: number): number {
  const size = sizeOf(curve);
  return Math.max(CLOSING_GAP * size, Math.min(resolution, size / 100));
}

export function isClosed(curve: Curve): boolean {
  return distance(endPointOf(curve, false), endPointOf(curve, true)) <= closingGapOf(curve, 0);
}
