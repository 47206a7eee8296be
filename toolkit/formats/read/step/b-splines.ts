// Every form of B-spline curve and surface.

import type { Curve } from "../../../../bindings/spline/curve.js";
import { curveLayout } from "../../../../bindings/spline/layout.js";
import { MAX_DEGREE } from "../../../../bindings/spline/limits.js";
import type { Surface } from "../../../../bindings/spline/surface.js";
import { counted } from "../../model.js";
import { curveFrom, surfaceFrom } from "../cad/splines.js";
import type { Entity } from "./entity.js";
import type { Value } from "./scanner.js";
import type { Space } from "./space.js";

export const B_SPLINE_CURVE = /B_SPLINE_CURVE|^(BEZIER|(QUASI_)?UNIFORM)_CURVE$/;
export const B_SPLINE_SURFACE = /B_SPLINE_SURFACE|^(BEZIER|(QUASI_)?UNIFORM)_SURFACE$/;

/** Attribute `k` has the multiplicities, if the knots are given, and attribute `values` the knots. */
function knotsOf(entity: Entity, count: number, degree: number, k: number, values: number): number[] {
  if (!Number.isInteger(degree) || degree < 1 || degree >= count || degree > MAX_DEGREE)
    throw entity.error(`has the degree ${degree} with ${counted(count, "control point")}`);
  const length = count + degree + 1;
  if (!entity.is(/WITH_KNOTS$/)) {
    const isUniform = entity.is(/^UNIFORM/);
    const step = entity.is(/^BEZIER/) ? degree : 1;
    if ((count - 1) % step !== 0)
      throw entity.error(`cannot make Béziers of degree ${degree} from ${count} control points`);
    const clamped = (i: number): number => Math.ceil((Math.min(Math.max(i, degree), count) - degree) / step);
    return Array.from({ length }, (_, i) => (isUniform ? i - degree : clamped(i)));
  }
  const [multiplicities, distinct] = [entity.numbers(k), entity.numbers(values)];
  const total = multiplicities.reduce((sum, times) => sum + (Number.isInteger(times) && times >= 0 ? times : NaN), 0);
  if (multiplicities.length !== distinct.length || total !== length)
    throw entity.error(
      `needs ${length} knots for ${count} control points of degree ${degree}, but its multiplicities do not give that`,
    );
  const knots: number[] = [];
  distinct.forEach((knot, i) => {
    for (let times = multiplicities[i]; times > 0; times--) knots.push(knot);
  });
  return knots;
}

function pointsOf(space: Space, entity: Entity, k: number, references: readonly Value[]): number[] {
  const points: number[] = [];
  for (const reference of references) {
    const point = space.point(entity, entity.reference(k, reference ?? NaN));
    points.push(point[0], point[1], point[2]);
  }
  return points;
}

/** They are the last attribute. Equal ones make no difference, and only cost time. */
function weightsOf(entity: Entity, count: number): number[] | undefined {
  if (!entity.is(/^RATIONAL/)) return undefined;
  const k = entity.values.length - 1;
  const weights = entity.numbers(k, entity.list(k).flat());
  if (weights.length !== count)
    throw entity.error(`has ${counted(weights.length, "weight")} for ${count} control points`);
  return weights[0] > 0 && weights.every((weight) => weight === weights[0]) ? undefined : weights;
}

export function readSplineCurve(space: Space, entity: Entity): Curve {
  const [degree, references] = [entity.number(1), entity.list(2)];
  const count = references.length;
  const layout = curveLayout(count, degree, knotsOf(entity, count, degree, 6, 7));
  return curveFrom(layout, pointsOf(space, entity, 2, references), weightsOf(entity, count));
}

/** Its parameter counts its corners from 0. */
export function readPolyline(space: Space, entity: Entity): Curve {
  const references = entity.list(1);
  const count = references.length;
  return curveFrom(curveLayout(count, 1, knotsOf(entity, count, 1, 0, 0)), pointsOf(space, entity, 1, references));
}

export function readSplineSurface(space: Space, entity: Entity): Surface {
  const rows = entity.list(3).map((row) => entity.list(3, row ?? NaN));
  const counts = [rows.length, rows.at(0)?.length ?? 0];
  if (rows.some((row) => row.length !== counts[1]))
    throw entity.error("has rows of control points that differ in length");
  const [u, v] = counts.map((count, axis) => {
    const degree = entity.number(1 + axis);
    return curveLayout(count, degree, knotsOf(entity, count, degree, 8 + axis, 10 + axis));
  });
  return surfaceFrom(u, v, pointsOf(space, entity, 3, rows.flat()), weightsOf(entity, counts[0] * counts[1]));
}
