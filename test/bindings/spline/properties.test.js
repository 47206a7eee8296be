// What holds for every spline, by theory.

import fc from "fast-check";
import { Basis } from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { expectClose, expectSame, rows } from "../../support/close.js";
import { forAll, parametersIn, seeded, splines } from "../../support/splines.js";
import { dot, range } from "../../support/vectors.js";

const anySpline = fc.oneof(splines(1), splines(2), splines(3));
const openCurves = splines(1, { spans: 12 }).filter((curve) => !curve.periodic);
const counts = fc.constantFrom(3, 41, 700);
const basisOf = ({ degree, knots, points }) => new Basis({ degree, knots, count: points.length });

test("basis functions are never negative, and sum to 1", () => {
  forAll([openCurves], (curve) => {
    for (const u of parametersIn(curve, 10)) {
      const { values } = basisOf(curve).values(u);
      expect(Math.min(...values)).toBeGreaterThanOrEqual(0);
      expectClose(
        values.reduce((a, b) => a + b),
        1,
        1e-15,
      );
    }
  });
});

describe.each(BACKENDS)("on %s", (backend) => {
  const evaluate = (spline, parameters) =>
    rows(
      on(backend, (options) => spline.evaluate(parameters, options)),
      spline.dimension,
    );

  test("partition of unity: equal control points give that point", () => {
    forAll(
      [anySpline, counts],
      (spline, count) => {
        const constant = spline.with({ points: spline.toJSON().points.fill(1) });
        expectClose(evaluate(constant, parametersIn(spline, count)), Array(count * spline.dimension).fill(1));
      },
      60,
    );
  });

  test("convex hull: no point lies further in any direction than those that act on it", () => {
    forAll(
      [openCurves, counts, fc.nat()],
      (curve, count, seed) => {
        const random = seeded(seed);
        const us = parametersIn(curve, count);
        const basis = basisOf(curve);
        const excess = evaluate(curve, us).map((point, i) => {
          const direction = range(curve.dimension, () => random() - 0.5);
          const { first } = basis.values(us[i]);
          const hull = curve.points.slice(first, first + curve.degree + 1);
          return dot(point, direction) - Math.max(...hull.map((corner) => dot(corner, direction)));
        });
        expect(Math.max(...excess)).toBeLessThan(1e-14);
      },
      60,
    );
  });

  test("affine invariance", () => {
    forAll(
      [anySpline, counts, fc.nat()],
      (spline, count, seed) => {
        const random = seeded(seed);
        const matrix = range(spline.dimension, () => range(spline.dimension + 1, () => random() - 0.5));
        const map = (point) => matrix.map((row) => dot([...point, 1], row));
        const mapped = spline.with({ points: rows(spline.toJSON().points, spline.dimension).flatMap(map) });
        const parameters = parametersIn(spline, count);
        expectClose(evaluate(mapped, parameters), evaluate(spline, parameters).map(map), 3e-14);
      },
      60,
    );
  });

  test("local support: a control point moves nothing outside its knots", () => {
    forAll(
      [openCurves, counts, fc.nat()],
      (curve, count, seed) => {
        const { knots, degree, points } = curve;
        const k = seed % points.length;
        const moved = curve.with({ points: points.map((point, i) => (i === k ? point.map((x) => x + 5) : point)) });
        const us = parametersIn(curve, count);
        const untouched = (_, i) => us[i] < knots[k] || us[i] > knots[k + degree + 1];
        expectSame(evaluate(moved, us).filter(untouched), evaluate(curve, us).filter(untouched));
      },
      60,
    );
  });
});
