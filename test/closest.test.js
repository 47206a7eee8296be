import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "./support/backend.js";
import { rayToTriangle, SCALES, trianglesOf } from "./support/brute.js";
import { expectClose, rows } from "./support/close.js";
import { forAll, parametersIn, Q, seeded, splines } from "./support/splines.js";
import { distance, dot, minus, norm, range, times, unit } from "./support/vectors.js";

const { circle, closestPoints, Curve, cylinder, intersectRays, plane, polyline, sphere, toBeziers, torus } = knotwork;

const cloud = (count, dimension, size, seed = 3) => {
  const random = seeded(seed);
  return range(count, () => range(dimension, () => size * (2 * random() - 1)));
};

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

  test("no dense sample of a random spline is nearer, and its own points are found", () => {
    forAll(
      [fc.oneof(splines(1), splines(2, { spans: 3 })), fc.nat()],
      (spline, seed) => {
        const { dimension } = spline;
        const queries = cloud(6, dimension, 1.2, seed);
        const { parameters, points, distances } = closestPoints(spline, queries);
        expectClose(points, spline.evaluate(parameters), 0);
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
        expect(Math.max(...closestPoints(spline, spline.evaluate(parametersIn(spline, 8))).distances)).toBeLessThan(
          1e-7,
        );
      },
      80,
    );
  });

  test("bad queries", () => {
    expect(() => closestPoints(circle(), [1, 2, 3])).toThrow("queries.length must be a multiple of the dimension, 2");
    expect(() => closestPoints(circle(), [1, NaN])).toThrow("queries[1] must be a finite number");
    expect(() => closestPoints(circle(), [1, 1], { tolerance: 0 })).toThrow("tolerance must be greater than 0");
  });
});

describe("intersectRays", () => {
  test.each(SCALES)("a sphere of radius %d, from outside and inside, through its poles and its seam", (radius) => {
    const origins = [...cloud(200, 3, 1.5), [0, 0, 5], [5, 0, 0], [0, 0, 0], [0, 0, 5]];
    const directions = [...cloud(200, 3, 1, 9), [0, 0, -2], [-1, 0, 0], [0, 0, -1], [0, 0, 1]];
    const expected = origins.map((origin, i) => {
      const along = -dot(origin, unit(directions[i]));
      const half = Math.sqrt(along * along - dot(origin, origin) + 1);
      return [along - half, along + half].find((t) => t >= 0) ?? -1;
    });
    const ball = sphere({ radius });
    for (const relative of [1e-3, 1e-6, 1e-9, 1e-12]) {
      const hits = intersectRays(
        ball,
        origins.map((origin) => times(origin, radius)),
        directions,
        { tolerance: relative * radius },
      );
      expectClose(
        hits.distances.map((t) => (t === Infinity ? -1 : t / radius)),
        expected,
        relative,
      );
      expect([...hits.surfaces]).toEqual(expected.map((t) => (t < 0 ? -1 : 0)));
      const found = (values) => values.filter((x) => !Number.isNaN(x));
      expectClose(ball.evaluate(found(hits.parameters)), found(hits.points), relative * radius);
    }
  });

  test("rays that graze, lie in the surface, or just miss", () => {
    const first = (surface, origin, direction) => intersectRays(surface, origin, direction).distances[0];
    expectClose(first(sphere(), [0.6, 0.8, -3], [0, 0, 1]), 3, 1e-6);
    expect(first(sphere(), [0.6, 0.8 + 1e-7, -3], [0, 0, 1])).toBe(Infinity);
    expectClose(first(cylinder(), [0.6, 0.8, -3], [0, 0, 1]), 3, 1e-8);
    expect(first(cylinder(), [0.6, 0.8 - 1e-7, -3], [0, 0, 1])).toBe(Infinity);
    expectClose(first(plane([0, 0, 0], [1, 0, 0], [0, 1, 0]), [-3, -3.5, 0], [3, 4, 0]), 5, 1e-8);
    expect(first(torus(), [0, 0, 5], [0, 0, -1])).toBe(Infinity);
    expect([
      ...intersectRays([sphere(), sphere({ center: [4, 0, 0] })], [9, 0, 0, -9, 0, 0], [-1, 0, 0, 1, 0, 0]).surfaces,
    ]).toEqual([1, 0]);
    expect(() => first(sphere(), [0, 0, 0], [0, 0, 0])).toThrow("number 0 is zero");
  });

  test("a ray at a point of a random surface hits there or sooner, mostly where a fine mesh does", () => {
    let [agreed, total] = [0, 0];
    forAll(
      [splines(2, { degrees: [2, 4], dimensions: [3, 3], breaks: false, spans: 2 }), fc.nat()],
      (surface, seed) => {
        const origins = cloud(6, 3, 3, seed);
        const directions = rows(
          surface.evaluate(
            parametersIn(surface, 6).map(
              (u, i) => 0.999 * u + 0.0005 * (surface.domain[i % 2][0] + surface.domain[i % 2][1]),
            ),
          ),
          3,
        ).map((target, i) => minus(target, origins[i]));
        const { distances, parameters, points } = intersectRays(surface, origins, directions);
        expectClose(surface.evaluate(parameters), points, 1e-8);
        const triangles = trianglesOf(surface.mesh(50, 50));
        origins.forEach((origin, i) => {
          expect(distances[i]).toBeLessThanOrEqual(norm(directions[i]) + 1e-8);
          const brute = triangles.reduce(
            (least, corners) => Math.min(least, rayToTriangle(origin, unit(directions[i]), corners)),
            Infinity,
          );
          agreed += +(Math.abs(brute - distances[i]) < 0.05);
          total++;
        });
      },
      30,
    );
    // Near an outline, a ray can slip past the mesh.
    expect(agreed / total).toBeGreaterThan(0.85);
  });
});
