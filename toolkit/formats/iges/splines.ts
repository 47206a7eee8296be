// The free-form entities: B-splines (126, 128), and piecewise cubics in the power basis (112, 114).

import type { Curve } from "../../../bindings/spline/curve.js";
import { curveLayout } from "../../../bindings/spline/layout.js";
import type { Surface } from "../../../bindings/spline/surface.js";
import { chainOver, curveFrom, surfaceFrom, unlessEqual } from "../../brep/splines.js";
import { subrange } from "../../edit/knots.js";
import { applyToPoints } from "../../math/matrix.js";
import type { AnySpline } from "../../spline/assemble.js";
import type { Entity, Matrix } from "./file.js";

/** A range that misses an end of the knots by this fraction of them means that end. */
const RANGE_SLACK = 1e-7;
/** Row i holds what each power adds to Bézier point i of a cubic. */
const BEZIER_OF_POWERS = [1, 0, 0, 0, 1, 1 / 3, 0, 0, 1, 2 / 3, 1 / 3, 0, 1, 1, 1, 1];

/** The part in the range that the parameters at `index` give. A range that makes no sense is ignored. */
function inRange<S extends AnySpline>(spline: S, axis: number, entity: Entity, index: number): S {
  const { lo, hi } = spline.shape.net.axes[axis];
  const slack = RANGE_SLACK * (hi - lo);
  const from = entity.at(index, lo);
  const to = entity.at(index + 1, hi);
  if (!(lo - slack <= from && from < to - slack && to <= hi + slack) || to - from > hi - lo - 2 * slack) return spline;
  return subrange(spline, Math.max(from, lo), Math.min(to, hi), { axis });
}

export function bSplineCurve(entity: Entity, matrix: Matrix): Curve {
  const count = entity.count(1) + 1;
  const degree = entity.count(2);
  const weightsAt = 8 + count + degree;
  const curve = curveFrom(
    curveLayout(count, degree, entity.slice(7, count + degree + 1)),
    applyToPoints(matrix, entity.slice(weightsAt + count, 3 * count)),
    unlessEqual(entity.slice(weightsAt, count)),
  );
  return inRange(curve, 0, entity, weightsAt + 4 * count);
}

/** The range of parameters is ignored if the surface is to be trimmed, since real files have trims beyond it. */
export function bSplineSurface(entity: Entity, matrix: Matrix, isTrimmed: boolean): Surface {
  const nu = entity.count(1) + 1;
  const nv = entity.count(2) + 1;
  const degree = [entity.count(3), entity.count(4)] as const;
  const ku = nu + degree[0] + 1;
  const kv = nv + degree[1] + 1;
  const weightsAt = 10 + ku + kv;
  const given = entity.slice(weightsAt, 4 * nu * nv);
  const points: number[] = [];
  const weights: number[] = [];
  // In the file, u is the faster index.
  for (let i = 0; i < nu; i++) {
    for (let k = i; k < nu * nv; k += nu) {
      const at = nu * nv + 3 * k;
      weights.push(given[k]);
      points.push(given[at], given[at + 1], given[at + 2]);
    }
  }
  const surface = surfaceFrom(
    curveLayout(nu, degree[0], entity.slice(10, ku)),
    curveLayout(nv, degree[1], entity.slice(10 + ku, kv)),
    applyToPoints(matrix, points),
    unlessEqual(weights),
  );
  const rangeAt = weightsAt + given.length;
  return isTrimmed ? surface : inRange(inRange(surface, 0, entity, rangeAt), 1, entity, rangeAt + 2);
}

/** Control point `index` of a chain of cubics: its segment, and what each power of that segment adds to it. */
function coefficientsAt(breaks: readonly number[], index: number): [number, number[]] {
  const segment = Math.min(Math.floor(index / 3), breaks.length - 2);
  const width = breaks[segment + 1] - breaks[segment];
  return [segment, [0, 1, 2, 3].map((power) => BEZIER_OF_POWERS[4 * (index - 3 * segment) + power] * width ** power)];
}

export function cubicCurve(entity: Entity, matrix: Matrix): Curve {
  const count = entity.count(4);
  const breaks = entity.slice(5, count + 1);
  const layout = chainOver(breaks, 3);
  const coefficients = entity.slice(6 + count, 12 * count);
  const points: number[] = [];
  for (let i = 0; i <= 3 * count; i++) {
    const [segment, factors] = coefficientsAt(breaks, i);
    for (let c = 0; c < 3; c++)
      points.push(factors.reduce((sum, factor, power) => sum + factor * coefficients[12 * segment + 4 * c + power], 0));
  }
  return curveFrom(layout, applyToPoints(matrix, points));
}

export function cubicSurface(entity: Entity, matrix: Matrix): Surface {
  const m = entity.count(3);
  const n = entity.count(4);
  const us = entity.slice(5, m + 1);
  const vs = entity.slice(6 + m, n + 1);
  const [u, v] = [chainOver(us, 3), chainOver(vs, 3)];
  // Each row of patches is followed by one more that means nothing.
  const coefficients = entity.slice(7 + m + n, 48 * (m * (n + 1) - 1));
  const points: number[] = [];
  for (let i = 0; i <= 3 * m; i++) {
    const [row, alongU] = coefficientsAt(us, i);
    for (let j = 0; j <= 3 * n; j++) {
      const [column, alongV] = coefficientsAt(vs, j);
      for (let c = 0; c < 3; c++) {
        const at = 48 * (row * (n + 1) + column) + 16 * c;
        let sum = 0;
        for (let k = 0; k < 16; k++) sum += alongU[k & 3] * alongV[k >> 2] * coefficients[at + k];
        points.push(sum);
      }
    }
  }
  return surfaceFrom(u, v, applyToPoints(matrix, points));
}
