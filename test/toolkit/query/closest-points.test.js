import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { SCALES } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { cloud, forAll, parametersIn, Q, splines } from "../../support/splines.js";
import { distance, unit } from "../../support/vectors.js";

const { circle, closestPoints, Curve, line, polyline, sphere, toBeziers, torus } = knotwork;

describe("closestPoints", () => {
  test("the nearest is global, and may be an end", () => {
    const hook = polyline([
      [0, 0],
      [100, 0],
      [100, 1],
      [3, 1],
    ]);
    expectClose(closestPoints(hook, [50, 0.6]).points, [50, 1], 1e-12);
    const { parameters, points, distances } = closestPoints(new Curve(Q), [2, -1, -1, 2]);
    expect([...parameters, ...points]).toEqual([0, 1, 1, 0, 0, 1]);
    expectClose(distances, [Math.SQRT2, Math.SQRT2]);
    expect(closestPoints(hook, []).distances).toHaveLength(0);
  });

  describe.each(BACKENDS)("on %s", (backend) => {
    test.each(SCALES)("spheres and tori meet their closed forms, at scale %d", (scale) => {
      const special = [
        [0, 0, 3],
        [0, 0, -0.5],
        [2, 0, 0.3],
        [2, -1e-3, 0],
        [1e-4, 0, 2],
      ];
      const queries = [...cloud(60, 3, 3), ...special];
      const find = (spline, list) =>
        on(backend, () =>
          closestPoints(
            spline,
            list.flat().map((x) => x * scale),
            { backend },
          ),
        );
      const ball = find(sphere({ radius: scale }), queries);
      expectClose(
        ball.points.map((x) => x / scale),
        queries.map(unit),
        1e-11,
      );
      const ring = find(torus({ radius: 2 * scale, tube: scale / 2 }), [...queries, [0, 0, 0], [0, 2, 0]]);
      expectClose(
        ring.distances.map((x) => x / scale),
        [...queries.map(([x, y, z]) => Math.abs(Math.hypot(Math.hypot(x, y) - 2, z) - 0.5)), 1.5, 0.5],
        1e-11,
      );
      // From the centre, every point is the nearest.
      expectClose(
        find(sphere({ radius: scale }), [
          [0, 0, 0],
          [1e-9, 0, 0],
        ]).distances.map((x) => x / scale),
        [1, 1 - 1e-9],
        1e-11,
      );
      expectClose(find(circle({ radius: scale }), [[0, 0]]).distances[0] / scale, 1);
    });
  });

  test.each(BACKENDS)(
    "no dense sample of a random spline is nearer, and its own points are found, on %s",
    (backend) => {
      forAll(
        [fc.oneof(splines(1), splines(2, { spans: 3 })), fc.nat()],
        (spline, seed) => {
          const { dimension } = spline;
          const queries = cloud(6, dimension, 1.2, seed);
          const { parameters, points, distances } = closestPoints(spline, queries, { backend });
          expectClose(points, spline.evaluate(parameters, { backend }), 0);
          expectClose(
            distances,
            rows(points, dimension).map((point, i) => distance(point, queries[i])),
          );
          const dense = toBeziers(spline).flatMap((span) => rows(span.sample?.(300) ?? span.grid(25, 25), dimension));
          queries.forEach((query, i) =>
            expect(distances[i]).toBeLessThanOrEqual(
              dense.reduce((least, point) => Math.min(least, distance(point, query)), 9) +
                1e-7 * +(distances[i] < 1e-4) +
                1e-11,
            ),
          );
          expect(
            Math.max(...closestPoints(spline, spline.evaluate(parametersIn(spline, 8)), { backend }).distances),
          ).toBeLessThan(1e-7);
        },
        80,
      );
    },
  );

  test.each(BACKENDS)("a list gives the nearest of its splines, on %s", (backend) => {
    const options = { dimensions: [3, 3], spans: 3 };
    forAll(
      [fc.array(fc.oneof(splines(1, options), splines(2, options)), { minLength: 1, maxLength: 5 }), fc.nat()],
      (list, seed) => {
        const queries = cloud(8, 3, 1.5, seed);
        const found = on(backend, () => closestPoints(list, queries, { backend }));
        const each = list.map((spline) => closestPoints(spline, queries, { backend: "ts" }).distances);
        const rank = list.every((spline) => spline instanceof Curve) ? 1 : 2;
        rows(found.parameters, rank).forEach((own, i) => {
          const spline = list[found.splines[i]];
          expectClose(found.distances[i], Math.min(...each.map((distances) => distances[i])), 1e-11);
          if (spline instanceof Curve && rank === 2) expect(own.pop()).toBeNaN();
          expectClose(found.points.subarray(3 * i, 3 * i + 3), spline.evaluate(own), 1e-11);
        });
      },
      40,
    );
  });

  test.each(BACKENDS)("thousands of circles, and a list that is changed between calls, on %s", (backend) => {
    const centers = cloud(2000, 2, 100);
    const list = centers.map((center) => circle({ center, radius: 0.25 }));
    const queries = cloud(300, 2, 100, 4);
    const gaps = queries.map((query) => centers.map((center) => Math.abs(distance(query, center) - 0.25)));
    const { splines: which, distances } = closestPoints(list, queries, { backend });
    expect([...which]).toEqual(gaps.map((own) => own.indexOf(Math.min(...own))));
    expectClose(
      distances,
      gaps.map((own) => Math.min(...own)),
      1e-11,
    );
    list[7] = line([500, 0.1], [600, 0.1]);
    const changed = closestPoints(list, [700, 0], { backend });
    expect([...changed.splines, ...changed.parameters, ...changed.points]).toEqual([7, 1, 600, 0.1]);
  });

  test.each(BACKENDS)("weights far apart, on %s", (backend) => {
    // Weights that grow by a constant factor give the same arc.
    const arc = new Curve({ ...Q, weights: Q.weights.map((w, i) => w * 1e-40 ** i).reverse() });
    expectClose(closestPoints(arc, [3, 4], { backend }).points, [0.6, 0.8], 1e-11);
  });

  test("bad queries", () => {
    expect(Object.keys(closestPoints(circle(), [1, 2]))).toEqual(["parameters", "points", "distances"]);
    expect(() => closestPoints([], [1, 2])).toThrow("splines.length must be at least 1");
    expect(() => closestPoints([circle(), sphere()], [1, 2])).toThrow("splines[1].dimension must be 2");
    for (const backend of BACKENDS)
      expect(() => closestPoints(circle(), [1e200, 0], { backend })).toThrow("a query must lie near enough");
    expect(() => closestPoints(circle(), [1, 2, 3])).toThrow("queries.length must be a multiple of the dimension, 2");
    expect(() => closestPoints(circle(), [1, NaN])).toThrow("queries[1] must be a finite number");
    expect(() => closestPoints(circle(), [1, 1], { tolerance: 0 })).toThrow("tolerance must be greater than 0");
  });
});
