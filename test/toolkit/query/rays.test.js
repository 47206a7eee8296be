import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { rayToTriangle, SCALES, trianglesOf } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { cloud, forAll, parametersIn, splines } from "../../support/splines.js";
import { dot, minus, norm, times, unit } from "../../support/vectors.js";

const { circle, closestPoints, cylinder, extrude, plane, polyline, sphere, torus } = knotwork;

describe.each(BACKENDS)("intersectRays on %s", (backend) => {
  const intersectRays = (surfaces, origins, directions, options) =>
    on(backend, () => knotwork.intersectRays(surfaces, origins, directions, { ...options, backend }));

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

  test("a patch that is only a line, and a ray a hair inside a cylinder", () => {
    // prettier-ignore
    const steps = extrude(polyline([[0, 0, 0], [1, 0, 0], [1, 0, 1], [2, 0, 1]]), [0, 0, 1]);
    expectClose(intersectRays(steps, [2, 2, 3.9], [-1, -2, -3]).distances, [Math.sqrt(14)], 1e-9);
    const { distances } = intersectRays(cylinder({ radius: 1, height: 2 }), [0.866025403784, 0.5, -3], [0, 0, 1]);
    expect(distances[0]).toBe(Infinity);
  });

  test("a list is checked, though a nearest point has been asked of it", () => {
    const list = [sphere(), circle({ center: [0, 0, 0] })];
    closestPoints(list, [0, 0, 2]);
    expect(() => intersectRays(list, [0, 0, 2], [0, 0, -1])).toThrow("surfaces[1] must be a Surface");
    expect([...knotwork.intersectRays([], [0, 0, 2], [0, 0, -1], { backend }).distances]).toEqual([Infinity]);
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
