// Every form of B-spline curve and surface.

import type { Curve } from "../../../bindings/spline/curve.js";
import { curveLayout, type Layout } from "../../../bindings/spline/layout.js";
import { MAX_DEGREE } from "../../../bindings/spline/limits.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { curveFrom, surfaceFrom, unlessEqual } from "../../brep/splines.js";
import { counted } from "../counted.js";
import type { Entity } from "./entity.js";
import type { Value } from "./scanner.js";
import type { Space } from "./space.js";

export const B_SPLINE_CURVE = /B_SPLINE_CURVE|^(BEZIER|(QUASI_)?UNIFORM)_CURVE$/;
export const B_SPLINE_SURFACE = /B_SPLINE_SURFACE|^(BEZIER|(QUASI_)?UNIFORM)_SURFACE$/;

/** Those of a uniform, quasi-uniform or Bézier spline, or of a polyline. */
function impliedKnots(entity: Entity, count: number, degree: number): number[] {
  const isUniform = entity.is(/^UNIFORM/);
  const step = entity.is(/^BEZIER/) ? degree : 1;
  if ((count - 1) % step !== 0)
    throw entity.error(`cannot make Béziers of degree ${degree} from ${count} control points`);
  const clamped = (i: number): number => Math.ceil((Math.min(Math.max(i, degree), count) - degree) / step);
  return Array.from({ length: count + degree + 1 }, (_, i) => (isUniform ? i - degree : clamped(i)));
}

/** Attribute `k` has the multiplicities, if the knots are given, and attribute `values` the knots. */
function layoutFor(entity: Entity, count: number, degree: number, k: number, values: number): Layout {
  if (!Number.isInteger(degree) || degree < 1 || degree >= count || degree > MAX_DEGREE)
    throw entity.error(`has the degree ${degree} with ${counted(count, "control point")}`);
  const length = count + degree + 1;
  if (!entity.is(/WITH_KNOTS$/)) return curveLayout(count, degree, impliedKnots(entity, count, degree));
  const multiplicities = entity.numbers(k);
  const distinct = entity.numbers(values);
  const knots: number[] = [];
  let isSound = multiplicities.length === distinct.length;
  for (let i = 0; i < distinct.length && isSound; i++) {
    isSound =
      Number.isInteger(multiplicities[i]) && multiplicities[i] >= 0 && knots.length + multiplicities[i] <= length;
    for (let copy = 0; copy < multiplicities[i] && isSound; copy++) knots.push(distinct[i]);
  }
  if (isSound && knots.length === length) return curveLayout(count, degree, knots);
  throw entity.error(
    `needs ${length} knots for ${count} control points of degree ${degree}, but its multiplicities do not give that`,
  );
}

function pointsOf(space: Space, entity: Entity, k: number, references: Value[], points: number[] = []): number[] {
  for (const reference of references) {
    const point = space.point(entity, entity.reference(k, reference ?? NaN));
    points.push(point[0], point[1], point[2]);
  }
  return points;
}

/** They are the last attribute: a list, or for a surface a list of rows. */
function weightsOf(entity: Entity, count: number): number[] | undefined {
  if (!entity.is(/^RATIONAL/)) return undefined;
  const k = entity.values.length - 1;
  const list = entity.list(k);
  const weights: number[] = [];
  for (const row of Array.isArray(list[0]) ? list : [list])
    for (const weight of entity.numbers(k, row ?? NaN)) weights.push(weight);
  if (weights.length !== count)
    throw entity.error(`has ${counted(weights.length, "weight")} for ${count} control points`);
  if (!weights.every((weight) => weight > 0)) throw entity.error("has a weight that is not positive");
  return unlessEqual(weights);
}

export function readSplineCurve(space: Space, entity: Entity): Curve {
  const degree = entity.number(1);
  const references = entity.list(2);
  const layout = layoutFor(entity, references.length, degree, 6, 7);
  return curveFrom(layout, pointsOf(space, entity, 2, references), weightsOf(entity, references.length));
}

/** Its parameter counts its corners from 0. */
export function readPolyline(space: Space, entity: Entity): Curve {
  const references = entity.list(1);
  return curveFrom(layoutFor(entity, references.length, 1, 0, 0), pointsOf(space, entity, 1, references));
}

export function readSplineSurface(space: Space, entity: Entity): Surface {
  const rows = entity.list(3);
  const columns = rows.length > 0 ? entity.list(3, rows[0] ?? NaN).length : 0;
  const points: number[] = [];
  for (const row of rows) {
    const references = entity.list(3, row ?? NaN);
    if (references.length !== columns) throw entity.error("has rows of control points that differ in length");
    pointsOf(space, entity, 3, references, points);
  }
  const u = layoutFor(entity, rows.length, entity.number(1), 8, 10);
  const v = layoutFor(entity, columns, entity.number(2), 9, 11);
  return surfaceFrom(u, v, points, weightsOf(entity, rows.length * columns));
}
