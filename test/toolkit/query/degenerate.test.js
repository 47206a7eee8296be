// The work of a search is no part of the public API, so this file imports the source.

import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { netOf } from "../../../bindings/spline/spline.ts";
import { SpatialIndex } from "../../../toolkit/bezier/spatial-index.ts";
import * as knotwork from "../../../toolkit/index.ts";
import { nearestIn } from "../../../toolkit/query/nearest.ts";
import { firstHits, hitsAlong } from "../../../toolkit/query/ray-hits.ts";
import { aimRays } from "../../../toolkit/query/rays.ts";
import { BACKENDS } from "../../support/backend.js";
import { expectClose, rows } from "../../support/close.js";
import { cloud, forAll, seeded } from "../../support/splines.js";
import { cross, distance, dot, minus, norm, range, times, unit } from "../../support/vectors.js";

const { bezier, boundingBox, cylinder, line, plane, sphere, Surface, torus } = knotwork;

/** For one query on one patch. An ordinary one takes under a hundred. */
const MOST_HALVINGS = { ray: 5000, nearest: 70_000 };

const indexOf = (splines) => new SpatialIndex(splines.map((spline) => netOf("spline", spline)));
const raysOf = (index, origin, direction) => aimRays(index, Float64Array.from(origin), Float64Array.from(direction));
const mix = (terms) => range(3, (c) => terms.reduce((sum, [factor, point]) => sum + factor * point[c], 0));
const grid = (p, q, at) => range(p + 1, (i) => range(q + 1, (j) => at(i, j)));

/** The blossom of the parabola a + b x + c x² at x = (u + v) / 2, which is a biquadratic patch. */
function parabola([a, b, c]) {
  const square = (i, j) => (+(i === 2) + (i * j) / 2 + +(j === 2)) / 4;
  return grid(2, 2, (i, j) =>
    mix([
      [1, a],
      [(i + j) / 4, b],
      [square(i, j), c],
    ]),
  );
}

/** Control points, from three random vectors. */
const SHAPES = {
  point: ([a], p, q) => grid(p, q, () => a),
  // prettier-ignore
  line: ([a, b], p, q, random) => grid(p, q, () => mix([[1, a], [random(), b]])),
  // prettier-ignore
  folded: ([a, b, c], p, q, random) => grid(p, q, () => mix([[1, a], [random(), b], [random(), c]])),
  // prettier-ignore
  sheared: ([a, b, c], p, q) => grid(p, q, (i, j) => mix([[1, a], [i / p + j / q, b], [(0.01 * j) / q, c]])),
  curve: (_, p, q, random) => range(p + 1, () => Array(q + 1).fill(range(3, random))),
  diagonal: parabola,
  pole: ([a], p, q, random) => grid(p, q, (i) => (i < Math.max(p - 1, 1) ? a : range(3, random))),
  // prettier-ignore
  extruded: ([a], p, q, random) => range(p + 1, () => range(3, random)).map((at) => range(q + 1, (j) => mix([[1, at], [j, a]]))),
};

const degenerate = fc
  .record({
    shape: fc.constantFrom(...Object.keys(SHAPES)),
    p: fc.integer({ min: 1, max: 4 }),
    q: fc.integer({ min: 1, max: 4 }),
    rational: fc.boolean(),
    jitter: fc.constantFrom(0, 0, 0, 1e-14, 1e-11, 1e-8),
    seed: fc.nat(),
  })
  .map(({ shape, p, q, rational, jitter, seed }) => {
    const random = seeded(seed);
    const exact = SHAPES[shape](cloud(3, 3, 1, seed + 1), p, q, random);
    const points = exact.map((row) => row.map((point) => point.map((x) => x + jitter * random())));
    const weights = rational && shape !== "diagonal" ? points.map((row) => row.map(() => 0.5 + random())) : undefined;
    return {
      shape,
      seed,
      surface: new Surface({ degree: [points.length - 1, points[0].length - 1], points, weights }),
    };
  });

describe.each(BACKENDS)("on %s", (backend) => {
  test("rays at, in and beside degenerate patches take bounded work, and hit no later than they must", () => {
    forAll(
      [degenerate, fc.constantFrom("at", "chord", "tangent", "ruling"), fc.constantFrom(0, 0, 1e-14, 1e-12, 1e-9)],
      ({ surface, seed }, aim, aside) => {
        const random = seeded(seed + 2);
        const [u, v] = [random(), random()];
        const target = [...surface.point(u, v)];
        const [any, other] = cloud(2, 3, 1, seed + 3);
        const wanted = {
          at: any,
          chord: minus([...surface.point(random(), random())], target),
          tangent: [...surface.evaluate([u, v], { derivative: [1, 0] })],
          ruling: minus([...surface.point(u, 1)], [...surface.point(u, 0)]),
        }[aim];
        const direction = unit(norm(wanted) > 1e-6 ? wanted : any);
        // prettier-ignore
        const origin = mix([[1, target], [-2, direction], [aside, other]]);
        const index = indexOf([surface]);
        const { distances, parameters, halvings } = firstHits(index, raysOf(index, origin, direction), backend);
        expect(halvings).toBeLessThan(MOST_HALVINGS.ray);
        if (distances[0] < Infinity) {
          // prettier-ignore
          expectClose(surface.evaluate(parameters), mix([[1, origin], [distances[0], direction]]), 1e-8);
        }
        // Where the ray grazes, rounding moves the hit by its square root.
        if (aside === 0) expect(distances[0]).toBeLessThanOrEqual(2 + (aim === "at" ? 1e-7 : 1e-3));
      },
      150,
    );
  });

  test("nearest points on degenerate patches take bounded work, and no sample is nearer", () => {
    forAll(
      [degenerate],
      ({ surface, seed }) => {
        const [query] = cloud(1, 3, 2, seed + 2);
        const { distances, halvings } = nearestIn(indexOf([surface]), Float64Array.from(query), { backend });
        expect(halvings).toBeLessThan(MOST_HALVINGS.nearest);
        const samples = rows(surface.grid(30, 30), 3).map((point) => distance(point, query));
        expect(distances[0]).toBeLessThanOrEqual(Math.min(...samples) + 1e-11);
      },
      50,
    );
  });

  test("a ray in the plane of a sheared or folded patch hits where it enters", () => {
    for (let seed = 1; seed <= 20; seed++) {
      const [a, b, c] = cloud(3, 3, 1, seed);
      // prettier-ignore
      const at = (x, y) => mix([[1, a], [x, b], [y, c]]);
      const shear = (seed % 5) * 3 - 6;
      // x = 4 u (1 - u) + shear v, which turns back at x = 1 + shear y.
      const surface = new Surface({ degree: [2, 1], points: grid(2, 1, (i, j) => at(2 * (i % 2) + shear * j, j)) });
      const [origin, target] = [at(4 + 0.1 * shear, 0.1), at(1 + 0.7 * shear, 0.7)];
      const { distances } = knotwork.intersectRays(surface, origin, minus(target, origin), { backend });
      expectClose(distances, [distance(origin, target)], 2e-8);
    }
  });

  test("a valley across the parameters is searched to the last digits", () => {
    // A quarter cylinder of radius 1 whose rings of equal height run aslant.
    // prettier-ignore
    const ring = [[1, 0], [1, 1], [0, 1]];
    const slanted = new Surface({
      degree: [2, 1],
      points: grid(2, 1, (i, j) => [...ring[i], 0.4 * i + 2 * j]),
      weights: grid(2, 1, (i) => (i === 1 ? Math.SQRT1_2 : 1)),
    });
    for (const off of [0, 1e-11, 1e-9, 1e-7, 1e-5]) {
      const query = Float64Array.of(0.6 * off, 0.8 * off, 1.3);
      const { distances, halvings } = nearestIn(indexOf([slanted]), query, { backend });
      expectClose(distances, [1 - off], 3e-12);
      expect(halvings).toBeLessThan(MOST_HALVINGS.nearest);
    }
  });

  test("a centre, an axis and a collapsed patch take few halvings", () => {
    // prettier-ignore
    const steps = knotwork.extrude(knotwork.polyline([[0, 0, 0], [1, 0, 0], [1, 0, 1], [2, 0, 1]]), [0, 0, 1]);
    for (const [surface, query, expected] of [
      [sphere(), [0, 0, 0], 1],
      [torus({ radius: 2, tube: 0.5 }), [0, 0, 0.3], Math.hypot(2, 0.3) - 0.5],
      [steps, [1, 1, 1.1], 1],
    ]) {
      const { distances, halvings } = nearestIn(indexOf([surface]), Float64Array.from(query), { backend });
      expectClose(distances, [expected], 1e-11);
      expect(halvings).toBeLessThan(1000);
    }
  });

  test("a slender valley is not taken for a level one", () => {
    for (let seed = 1; seed <= 12; seed++) {
      const random = seeded(seed);
      const weights = grid(2, 1, () => 1e5 ** random());
      const surface = new Surface({ degree: [2, 1], points: grid(2, 1, () => range(3, random)), weights });
      const own = surface.evaluate(range(8, random));
      expect(Math.max(...knotwork.closestPoints(surface, own, { backend }).distances)).toBeLessThan(1e-7);
    }
  });

  test("a patch that is only a line is as near as that line", () => {
    const [a, b] = cloud(2, 3, 1);
    const random = seeded(5);
    // prettier-ignore
    const points = grid(3, 3, (i, j) => mix([[1, a], [i + j === 0 ? -9 : i + j === 6 ? 9 : random(), b]]));
    const queries = cloud(4, 3, 1, 8);
    expectClose(
      knotwork.closestPoints(new Surface({ degree: 3, points }), queries, { backend }).distances,
      queries.map((query) => norm(cross(minus(query, a), unit(b)))),
      2e-11,
    );
  });

  test("the box of a ridge across the parameters", () => {
    // prettier-ignore
    const ridge = new Surface({ degree: 2, points: parabola([[0, 0, 0], [1, 1, 1.4], [0, 0, -1]]) });
    expectClose(boundingBox(ridge, { backend, tolerance: 1e-13 }).max, [1, 1, 0.49], 2e-13);
  });

  test("all the hits of a ray come in order, each once", () => {
    const along = (surfaces, origin, direction) => {
      const index = indexOf(surfaces);
      return [...hitsAlong(index, raysOf(index, origin, direction), 0, backend)];
    };
    const check = (hits, expected, tolerance = 1e-8) =>
      expectClose(
        hits.map((hit) => hit.distance),
        expected,
        tolerance,
      );
    // Along seams, through poles, touching, and inside the surface.
    check(along([torus({ radius: 2, tube: 0.5 })], [5, 0, 0], [-1, 0, 0]), [2.5, 3.5, 6.5, 7.5]);
    check(along([sphere()], [0, 0, 5], [0, 0, -1]), [4, 6]);
    check(along([torus({ radius: 2, tube: 0.5 })], [3, 4, 0.5], [-3, -4, 0]), [3, 7], 1e-6);
    check(along([cylinder()], [0.6, 0.8, -3], [0, 0, 1]), [3]);
    const square = plane([-1, -1, 0], [2, 0, 0], [0, 2, 0]);
    const twice = along([square, sphere(), square], [0.6, 0, 2], [0, 0, -1]);
    check(twice, [1.2, 2, 2, 2.8]);
    expect(twice.map(({ surface }) => surface).sort()).toEqual([0, 1, 1, 2]);
    for (const direction of cloud(20, 3, 1)) {
      const origin = minus([0.1, 0.2, 0.3], times(unit(direction), 3));
      const middle = -dot(origin, unit(direction));
      const half = Math.sqrt(middle * middle - dot(origin, origin) + 1);
      check(along([sphere()], origin, direction), [middle - half, middle + half]);
    }
  });

  test("a search takes surfaces beside curves", () => {
    const square = plane([0, 0, 0], [1, 0, 0], [0, 1, 0]);
    // prettier-ignore
    const index = indexOf([square, line([0, 1, 1], [1, 1, 1]), bezier([[0, 0, 5], [1, 0, 5]])]);
    const queries = Float64Array.of(0.4, 0.5, 0, 1.6, 0.5, -1, 0.25, 1, 0.9, 0.5, 1, 5);
    const { splines, parameters, points } = nearestIn(index, queries, { backend });
    expect([...splines]).toEqual([0, 0, 1, 2]);
    expectClose(points, [0.4, 0.5, 0, 1, 0.5, 0, 0.25, 1, 1, 0.5, 0, 5]);
    expectClose(parameters.subarray(0, 5), [0.4, 0.5, 1, 0.5, 0.25]);
  });
});
