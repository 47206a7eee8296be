import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { SCALES, toSegment } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { forAll, Q, splines, SQUARE } from "../../support/splines.js";
import { linspace, norm, range } from "../../support/vectors.js";

const { bezier, circle, conic, Curve, flatten } = knotwork;
const { polyline } = knotwork;

const curves = splines(1, { degrees: [1, 7], dimensions: [1, 4] });

describe("flatten", () => {
  test.each(SCALES)("a circle of radius %d gets nearly the fewest segments that keep each tolerance", (radius) => {
    for (const relative of [1e-1, 1e-3, 1e-5, 1e-7, 1e-9]) {
      const points = rows(flatten(circle({ radius }), { tolerance: relative * radius }).points, 2);
      const sag = points
        .slice(1)
        .reduce((most, point, i) => Math.max(most, 1 - toSegment([0, 0], point, points[i]) / radius), 0);
      expect(sag).toBeLessThanOrEqual(relative);
      expect(points.length).toBeLessThan(4 + (1.7 * Math.PI) / Math.acos(1 - relative));
    }
  });

  test("no part of a curve is further from its segment than the tolerance", () => {
    forAll([curves, fc.constantFrom(0.3, 1e-2, 1e-4), fc.constantFrom(...BACKENDS)], (curve, tolerance, backend) => {
      const { points, parameters } = on(backend, () => flatten(curve, { tolerance, backend }));
      const vertices = rows(points, curve.dimension);
      const inner = (i) =>
        rows(curve.evaluate(linspace(parameters[i], parameters[i + 1], 12).slice(1, -1)), curve.dimension);
      const worst = range(vertices.length - 1, (i) =>
        Math.max(...inner(i).map((point) => toSegment(point, vertices[i], vertices[i + 1]))),
      );
      expect(Math.max(...worst)).toBeLessThanOrEqual(tolerance);
      expect(parameters).toEqual(parameters.toSorted());
      expect([parameters[0], parameters.at(-1)]).toEqual(curve.domain);
    });
  });

  test("corners are vertices, a straight span is one segment, and a turn on a line is kept", () => {
    expect([...flatten(polyline(SQUARE)).points]).toEqual(SQUARE.flat());
    expect([
      ...flatten(
        bezier(
          [
            [0, 0],
            [0.1, 0.1],
            [0.2, 0.2],
            [3, 3],
          ],
          { weights: [1, 5, 1, 2] },
        ),
        { tolerance: 1e-12 },
      ).points,
    ]).toEqual([0, 0, 3, 3]);
    expectClose(Math.max(...flatten(bezier([[0], [2], [0]]), { tolerance: 1e-6 }).points), 1, 1e-6);
    expect([...flatten(new Curve({ degree: 1, points: SQUARE, knots: [0, 0, 1, 1, 2, 2] })).points]).toEqual(
      SQUARE.flat(),
    );
  });

  test("weights that are zero, negative or far apart", () => {
    for (const weights of [
      [1, -Math.SQRT1_2, 1],
      [1e-12, Math.SQRT1_2, 1e12],
      [1e12, Math.SQRT1_2, 1e-12],
    ]) {
      const points = rows(flatten(new Curve({ ...Q, weights }), { tolerance: 1e-4 }).points, 2);
      expectClose(
        points.slice(1).flatMap((point, i) => [norm(point), toSegment([0, 0], point, points[i])]),
        Array(2 * points.length - 2).fill(1),
        1e-4,
      );
    }
    expect(flatten(conic([0, 0], [5, 5], [1, 0], { weight: 0 })).points.every((x, i) => i % 2 === 0 || x === 0)).toBe(
      true,
    );
  });
});
