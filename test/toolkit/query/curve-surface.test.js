import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS } from "../../support/backend.js";
import { SCALES } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { seeded } from "../../support/splines.js";
import { distance, norm, range, times, unit } from "../../support/vectors.js";

const { circle, cone, Curve, cylinder, Face, intersectCurveSurface, intersectRays } = knotwork;
const { line, plane, polyline, sphere, torus } = knotwork;

const floor = plane([-3, -3, 0], [6, 0, 0], [0, 6, 0]);
const washer = new Face(
  floor,
  [1 / 6, 1 / 3].map((radius) => circle({ center: [0.5, 0.5], radius })),
);

function expectPoints(curve, surface, expected, within = 1e-9) {
  const { points, parameters, overlaps } = intersectCurveSurface(curve, surface);
  expect([points.length / 3, overlaps.length]).toEqual([expected.length, 0]);
  rows(parameters, 3).forEach(([t, u, v], k) => {
    for (const point of [rows(points, 3)[k], curve.point(t), (surface.surface ?? surface).point(u, v)])
      expect(distance([...point], expected[k])).toBeLessThan(within);
  });
}

describe("intersectCurveSurface", () => {
  test.each(SCALES)("meets a sphere of radius %d once at each pole, seam and point of contact", (radius) => {
    const ball = sphere({ radius });
    for (const way of [
      [0, 0, 1],
      [1, 0, 0],
      [1, 0, 1],
      [1, 2, 3],
    ].map((own) => times(unit(own), radius)))
      expectPoints(line(times(way, -2), times(way, 3)), ball, [times(way, -1), way], 1e-9 * radius);
    for (const [x, y, z] of [[1, 0, 0], [0, 0, 1], unit([1, 2, 3])].map((own) => times(own, radius))) {
      const tangent = line([x - z, y, z + x], [x + 2 * z, y, z - 2 * x]);
      expectPoints(tangent, ball, [[x, y, z]], 1e-6 * radius);
    }
    expectPoints(line([-radius, 0, 1.000001 * radius], [radius, 0, 1.000001 * radius]), ball, []);
  });

  test("finds ends, close pairs, an apex, and the seam of a closed curve once", () => {
    expectPoints(line([1, 1, 1], [1, 1, 0]), floor, [[1, 1, 0]]);
    expectPoints(line([3, 3, 1], [3, 3, -1]), floor, [[3, 3, 0]]);
    expectPoints(line([0, 0, 0], [0, 0, 2]), cone(), [[0, 0, 1]]);
    const x = Math.sqrt(1 - (1 - 1e-7) ** 2);
    expectPoints(line([-1, 0, 1 - 1e-7], [2, 0, 1 - 1e-7]), sphere(), [
      [-x, 0, 1 - 1e-7],
      [x, 0, 1 - 1e-7],
    ]);
    const ring = circle({ center: [0, 0, 0] });
    expectPoints(ring, plane([-2, 0, -2], [4, 0, 0], [0, 0, 4]), [
      [1, 0, 0],
      [-1, 0, 0],
    ]);
    expectPoints(ring, plane([1, -2, -2], [0, 4, 0], [0, 0, 4]), [[1, 0, 0]], 1e-6);
    expectPoints(line([1, 1, 0], [1, 1, 0]), floor, [[1, 1, 0]]);
  });

  test.each(range(6))("has a point for each change of side of random curve %d about a torus", (seed) => {
    const random = seeded(seed + 1);
    const points = range(12, () => [6 * random() - 3, 6 * random() - 3, 2 * random() - 1]);
    const curve = new Curve({ degree: 2 + (seed % 4), points, weights: points.map(() => 1 + random()) });
    const depth = ([x, y, z]) => norm([norm([x, y]) - 2, z]) - 1;
    const sides = rows(curve.sample(5000), 3).map((point) => depth(point) > 0);
    const found = rows(intersectCurveSurface(curve, torus({ radius: 2, tube: 1 })).points, 3);
    expect(found.length).toBe(sides.filter((side, k) => k > 0 && side !== sides[k - 1]).length);
    for (const point of found) expect(Math.abs(depth(point))).toBeLessThan(1e-8);
  });

  test("gives what lies in the surface as overlaps", () => {
    const ring = circle({ center: [0, 0, 0] });
    for (const [curve, surface, expected] of [
      [ring, sphere(), ring.domain],
      [ring, sphere({ direction: [1, 2, 3] }), ring.domain],
      [line([-6, 1, 0], [6, 1, 0]), floor, [0.25, 0.75]],
      [line([0.6, 0.8, -1], [0.6, 0.8, 3]), cylinder(), [0.25, 0.5]],
      [
        polyline([
          [0, 0, 1],
          [0, 0, 0],
          [1, 0, 0],
          [1, 0, 1],
        ]),
        floor,
        [1 / 3, 2 / 3],
      ],
      [line([-4, 0, 0], [4, 0, 0]), washer, [0.25, 0.375, 0.625, 0.75]],
    ]) {
      const { points, overlaps } = intersectCurveSurface(curve, surface);
      expect([...points]).toEqual([]);
      expect([...overlaps]).toEqual(expected.map((t) => expect.closeTo(t, 7)));
    }
  });

  test("keeps to a face, and counts its trims", () => {
    for (const [x, count] of [
      [0.5, 0],
      [1, 1],
      [1.5, 1],
      [2, 1],
      [2.5, 0],
    ])
      expectPoints(
        line([x, 0, -1], [x, 0, 1]),
        washer,
        range(count, () => [x, 0, 0]),
      );
    expect(() => intersectCurveSurface(circle(), floor)).toThrow(/curve.dimension/);
  });
});

test("a line that is tangent to a face at a point of its trim touches it there", () => {
  const tube = cylinder({ radius: 1, height: 2 });
  const [[u0, u1], [v0, v1]] = tube.domain;
  const corners = [0, 1, 2, 3].map((k) => [k % 3 ? u1 : u0, k < 2 ? v0 : (v0 + v1) / 2]);
  const lowerHalf = new Face(tube, [polyline([...corners, corners[0]])]);
  for (let k = 0; k < 24; k++) {
    const [x, y] = [Math.cos(0.1 + k / 4), Math.sin(0.1 + k / 4)];
    const tangentAt = (z) => line([x + y, y - x, z - 1], [x - 0.7 * y, y + 0.7 * x, z + 0.7]);
    expectPoints(tangentAt(1), lowerHalf, [[x, y, 1]], 1e-7);
    expectPoints(tangentAt(1.001), lowerHalf, []);
  }
});

test.each(BACKENDS)("intersectRays gives all hits on %s", (backend) => {
  const origins = [
    [-5, 0, 0],
    [0, 0, 5],
    [1.5, 0, 5],
  ];
  const directions = [
    [2, 0, 0],
    [0, 0, -1],
    [0, 0, -1],
  ];
  const ring = torus({ radius: 2, tube: 1, center: [0, 0, 0] });
  const around = intersectRays(ring, origins, directions, { all: true, backend });
  expect([...around.starts]).toEqual([0, 4, 4, 6]);
  expectClose(around.distances, [2, 4, 6, 8, 5 - Math.sqrt(0.75), 5 + Math.sqrt(0.75)], 1e-8);
  expectClose(around.points.subarray(9, 15), [3, 0, 0, 1.5, 0, Math.sqrt(0.75)], 1e-8);
  const through = intersectRays([washer, sphere()], origins.slice(1), directions.slice(1), { all: true, backend });
  expect([[...through.starts], [...through.surfaces]]).toEqual([
    [0, 2, 3],
    [1, 1, 0],
  ]);
  expect([...intersectRays([], origins, directions, { all: true }).starts]).toEqual([0, 0, 0, 0]);
});
