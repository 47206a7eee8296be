import { describe, expect, test } from "vitest";
import { BACKENDS } from "../../support/backend.js";
import {
  area,
  boundingBox,
  circle,
  closestPoints,
  Curve,
  cylinder,
  Face,
  intersectRays,
  plane,
  reverse,
  sphere,
  Surface,
  torus,
  transform,
} from "knotwork";
import { SurfaceGeometry } from "knotwork/three";
import { expectClose } from "../../support/close.js";
import { seeded } from "../../support/splines.js";

const { PI, SQRT1_2 } = Math;
const line = (...points) => new Curve({ degree: 1, points });
const polygon = (...points) => line(...points, points[0]);
const sides = (...points) => points.map((point, i) => line(point, points[(i + 1) % points.length]));
const rectangle = (u0, u1, v0, v1) => polygon([u0, v0], [u1, v0], [u1, v1], [u0, v1]);
const disc = (u, v, radius) => circle({ center: [u, v], radius });
const plate = plane([0, 0, 0], [10, 0, 0], [0, 10, 0]);
const washer = new Face(plate, [disc(0.5, 0.5, 0.5), disc(0.5, 0.5, 0.2)]);

/** A rectangle in shares of a surface's domain, along its closed axis and along its other. */
function band(surface, a0, a1, b0, b1) {
  const [[u0, u1], [v0, v1]] = surface.domain;
  const apart = surface
    .point(u0, (v0 + v1) / 2)
    .some((x, c) => Math.abs(x - surface.point(u1, (v0 + v1) / 2)[c]) > 1e-9);
  const [us, vs] = apart
    ? [
        [b0, b1],
        [a0, a1],
      ]
    : [
        [a0, a1],
        [b0, b1],
      ];
  return rectangle(...us.map((s) => u0 + s * (u1 - u0)), ...vs.map((s) => v0 + s * (v1 - v0)));
}

describe("Face", () => {
  test("comes back from its JSON, which is of version 2", () => {
    const json = JSON.parse(JSON.stringify(washer));
    expect([json.version, json.kind, json.surface.version]).toEqual([2, "face", 1]);
    expect(Face.fromJSON(json).toJSON()).toEqual(json);
    expect(() => new Surface(json)).toThrow(/version/);
    expect(() => Face.fromJSON({ ...json, version: 3 })).toThrow(/version/);
    json.loops[1][0].points[0] = null;
    expect(() => Face.fromJSON(json)).toThrow(/^loops\[1\]\[0\]\.points/);
    expect([washer, washer.loops, washer.loops[0]].every(Object.isFrozen) && washer.__v_skip).toBe(true);
  });

  test("says where a loop is open or crosses itself", () => {
    const refusal = (loop) => expect(() => new Face(plate, [disc(0, 0, 9), loop]));
    refusal(sides([0, 0], [1, 0], [1, 1], [0, 1]).slice(0, 3)).toThrow(
      new RangeError("loops[1] must be closed, but curve 2 ends at (0, 1) and curve 0 starts at (0, 0)"),
    );
    refusal(sides([0, 0], [1, 1], [1, 0], [0, 1])).toThrow(
      new RangeError("loops[1] must not cross itself, but curves 0 and 2 cross at (0.5, 0.5)"),
    );
    refusal(polygon([0, 0], [0.5, 0.5], [1, 1], [1, 0], [0.5, 0.5], [0, 1])).toThrow(/curve 0 does at \(0.5, 0.5\)/);
    const random = seeded(1);
    refusal(polygon(...Array.from({ length: 20_000 }, () => [random(), random()]))).toThrow(/cross itself/);
    refusal(polygon([0, 0], [1, 0.02], [1, 0], [0, 0.02])).toThrow(/cross itself/);
    refusal([
      new Curve({
        points: [
          [0, 0],
          [2, 1],
          [-1, 1],
          [1, 0],
        ],
      }),
      line([1, 0], [0, 0]),
    ]).toThrow(/curve 0 does at \(0.5, /);
  });

  test("accepts touches, slits, small gaps and overshoots", () => {
    const areaOf = (loop) => area(new Face(plate, [loop]));
    const hole = disc(0.5, 0.5, 0.2);
    const keyhole = [
      line([1, 0.5], [1, 1], [0, 1], [0, 0], [1, 0], [1, 0.5], [0.7, 0.5]),
      reverse(hole),
      line([0.7, 0.5], [1, 0.5]),
    ];
    expectClose([areaOf(keyhole)], [100 - 4 * PI], 1e-8);
    expectClose([areaOf(polygon([0, 0], [0.5, 0.5], [1, 0], [1, 1], [0.5, 0.5], [0, 1]))], [50], 1e-12);
    expectClose([areaOf([line([0, 0], [0.999, 0]), line([1, 0.001], [1, 1], [0, 1], [0, 0])])], [100 - 5e-5], 1e-12);
    expect(
      areaOf([line([0.1, 0.1], [0.9008, 0.1]), line([0.9, 0.0992], [0.9, 0.9], [0.1, 0.9], [0.1, 0.1])]),
    ).toBeCloseTo(64, 3);
    expect(areaOf(line([0.5, 0.5], [0.5, 0.5]))).toBe(0);
  });

  test("measures a loop of many segments", () => {
    const n = 20_000;
    const points = Array.from({ length: n + 1 }, (_, i) =>
      [Math.cos, Math.sin].map((f) => 0.5 + 0.4 * f((2 * PI * i) / n)),
    );
    expectClose([area(new Face(plate, [new Curve({ degree: 1, points })]))], [8 * n * Math.sin((2 * PI) / n)], 1e-10);
  });

  test("keeps its loops under a transform, and other functions say what to use", () => {
    expectClose([area(transform(washer, [2, 0, 0, 0, 3, 0, 0, 0, 1]))], [126 * PI], 1e-8);
    expect(() => reverse(washer)).toThrow(/got a Face; face.surface/);
    expect(() => new SurfaceGeometry(washer)).toThrow(/tessellate\(face\)/);
  });

  test("with nothing inside has no area, no box and no nearest point", () => {
    const empty = new Face(plate, [disc(5, 5, 1)]);
    expect(area(empty)).toBe(0);
    expect(() => boundingBox(empty)).toThrow(/leave some part/);
    expect(() => closestPoints(empty, [0, 0, 0])).toThrow(/leave some part/);
    expect(intersectRays(empty, [5, 5, 1], [0, 0, -1]).surfaces[0]).toBe(-1);
  });
});

describe.each(BACKENDS)("faces on %s", (backend) => {
  const options = { backend };
  const areaOf = (surface, ...loops) => area(new Face(surface, loops), { backend, tolerance: 1e-10 });
  const boxOf = (parts) => Object.values(boundingBox(parts, options));
  const [tube, ball] = [cylinder({ radius: 1, height: 2 }), sphere()];
  const [z0, z1] = boundingBox(tube).min.map((x, c) => [x, boundingBox(tube).max[c]])[2];
  const windowed = new Face(tube, [band(tube, 0, 1, 0, 1), band(tube, -0.125, 0.125, 0.25, 0.75)]);

  test("areas meet closed forms", () => {
    const lens = 2 * 4 * Math.acos(0.5) - Math.sqrt(12);
    const ring = torus();
    const cases = [
      [areaOf(plate, ...washer.loops), 21 * PI],
      [areaOf(plate, ...washer.loops, disc(0.5, 0.5, 0.1)), 22 * PI],
      [areaOf(plate, disc(0.4, 0.5, 0.2), disc(0.6, 0.5, 0.2)), 8 * PI - 2 * lens],
      [areaOf(plate, disc(0, 0, 0.5)), 6.25 * PI],
      [areaOf(plate, disc(0.5, 0.5, 3)), 100],
      [areaOf(plate), 100],
      [areaOf(tube, ...windowed.loops), 3.5 * PI],
      [areaOf(ball, band(ball, 0, 1, 0.75, 1)), 2 * PI * (1 - SQRT1_2)],
      [
        areaOf(ring, band(ring, -0.25, 0.25, 0.75, 1.25)),
        area(ring, { tolerance: 1e-11 }) -
          areaOf(ring, band(ring, 0, 1, 0.25, 0.75), band(ring, 0.25, 0.75, -0.25, 0.25)),
      ],
    ];
    for (const [found, exact] of cases) expect(Math.abs(found - exact)).toBeLessThan(2e-10);
  });

  test("boxes are tight", () => {
    expectClose(
      boxOf(new Face(plate, [disc(0.5, 0.4, 0.2)])),
      [
        [3, 2, 0],
        [7, 6, 0],
      ],
      1e-8,
    );
    expectClose(
      boxOf([new Face(plate, [disc(0, 0, 0.5)]), line([1, 1, 1], [2, 2, 3])]),
      [
        [0, 0, 0],
        [5, 5, 3],
      ],
      1e-8,
    );
    expectClose(
      boxOf(new Face(ball, [band(ball, 0, 1, 0.75, 1)])),
      [
        [-SQRT1_2, -SQRT1_2, SQRT1_2],
        [SQRT1_2, SQRT1_2, 1],
      ],
      1e-8,
    );
    expectClose(
      boxOf(new Face(tube, [band(tube, -0.125, 0.125, 0, 1)])),
      [
        [SQRT1_2, -SQRT1_2, z0],
        [1, SQRT1_2, z1],
      ],
      1e-8,
    );
    // A hole that runs along the border takes that part of the border with it.
    expectClose(
      boxOf(new Face(plate, [rectangle(0, 1, 0, 1), rectangle(0.7, 1, 0, 1)])),
      [
        [0, 0, 0],
        [7, 10, 0],
      ],
      1e-8,
    );
  });

  test("the nearest point may lie on a trim", () => {
    const { points, parameters } = closestPoints(
      washer,
      [
        [5.6, 5.8, 1],
        [8, 5, 1],
        [11, 13, 0],
      ],
      options,
    );
    expectClose(points, [6.2, 6.6, 0, 8, 5, 0, 8, 9, 0], 1e-12);
    expectClose(parameters, [0.62, 0.66, 0.8, 0.5, 0.8, 0.9], 1e-12);
    const mixed = closestPoints(
      [washer, line([5, 5, 2], [5, 5, 3])],
      [
        [5, 5, 0.5],
        [5, 6.5, 0.1],
      ],
      options,
    );
    expect([...mixed.splines]).toEqual([1, 0]);
    expectClose(mixed.distances, [1.5, Math.hypot(0.5, 0.1)], 1e-12);
    const notched = new Face(plate, [rectangle(0, 1, 0, 1), rectangle(0.6, 1, 0.2, 0.9)]);
    expectClose(closestPoints(notched, [11, 4, 0], options).points, [10, 2, 0], 1e-12);
  });

  test("a ray through a hole goes on, and one on a trim hits", () => {
    const z = (z0 + z1) / 2;
    expectClose(
      intersectRays(
        windowed,
        [
          [3, 0, z],
          [3, 0, z0 + 0.1],
        ],
        [
          [-1, 0, 0],
          [-1, 0, 0],
        ],
        options,
      ).distances,
      [4, 2],
      1e-9,
    );
    const below = plane([0, 0, -1], [10, 0, 0], [0, 10, 0]);
    const hits = intersectRays(
      [washer, below],
      [5, 5, 1, 8, 5, 1, 6.2, 6.6, 1],
      [0, 0, -1, 0, 0, -1, 0, 0, -1],
      options,
    );
    expect([...hits.surfaces]).toEqual([1, 0, 0]);
    const wedge = new Face(ball, [band(ball, 0.3, 0.4, 0.5, 1)]);
    expectClose(intersectRays(wedge, [0, 0, 3], [0, 0, -1], options).distances, [2], 1e-9);
  });

  test.each([1, 2, 3, 4, 5, 6])("seeded loops on a bumpy surface agree with brute force: %i", (seed) => {
    const random = seeded(seed);
    const grid = (entry) => Array.from({ length: 5 }, (_, i) => Array.from({ length: 5 }, (_, j) => entry(i, j)));
    const knots = [0, 0, 0, 0, 0.4, 1, 1, 1, 1];
    const surface = new Surface({
      degree: 3,
      knots,
      points: grid((i, j) => [i, j, 4 * random()]),
      weights: grid(() => 0.7 + random()),
    });
    const ellipses = [0.4, 0.2, 0.15].map((size) => [
      0.2 + 0.6 * random(),
      0.2 + 0.6 * random(),
      size * (0.5 + random()),
      size,
    ]);
    const face = new Face(
      surface,
      ellipses.map(([u, v, a, b]) => transform(circle(), [a, 0, 0, b, u, v])),
    );
    const levels = (u, v) => ellipses.map(([cu, cv, a, b]) => Math.hypot((u - cu) / a, (v - cv) / b) - 1);
    const isInside = (u, v) => levels(u, v).filter((level) => level < 0).length % 2 === 1;
    const n = 200;
    const places = [];
    let sum = 0;
    for (let i = 0; i < n * n; i++) {
      const [u, v] = [(Math.floor(i / n) + 0.5) / n, ((i % n) + 0.5) / n];
      if (!isInside(u, v)) continue;
      places.push([u, v]);
      const [a, b] = [
        [1, 0],
        [0, 1],
      ].map((orders) => surface.derivative(u, v, orders));
      sum += Math.hypot(a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]) / n ** 2;
    }
    expect(Math.abs(area(face, options) / sum - 1)).toBeLessThan(3e-3);
    expect(
      Math.abs(
        areaOf(surface, ...face.loops) + areaOf(surface, ...face.loops, rectangle(0, 1, 0, 1)) - areaOf(surface),
      ),
    ).toBeLessThan(3e-10);

    for (const [u, v, a, b] of ellipses)
      for (let k = 0; k < 2000; k++) places.push([u + a * Math.cos(k), v + b * Math.sin(k)]);
    const samples = places.filter((place) => place.every((x) => x >= 0 && x <= 1)).map(([u, v]) => surface.point(u, v));
    const { min, max } = boundingBox(face, options);
    for (let c = 0; c < 3; c++) {
      const margins = [
        samples.reduce((least, x) => Math.min(least, x[c] - min[c]), 9),
        samples.reduce((least, x) => Math.min(least, max[c] - x[c]), 9),
      ];
      for (const margin of margins) expect(margin >= -1e-12 && margin < 0.05).toBe(true);
    }

    const queries = Array.from({ length: 60 }, () => [0, 1, 2].map(() => 6 * random() - 1));
    const { distances, parameters } = closestPoints(face, queries, options);
    queries.forEach(([x, y, z], i) => {
      const [u, v] = parameters.subarray(2 * i);
      expect(isInside(u, v) || levels(u, v).some((level) => Math.abs(level) < 1e-9)).toBe(true);
      const least = samples.reduce(
        (best, p) => Math.min(best, (p[0] - x) ** 2 + (p[1] - y) ** 2 + (p[2] - z) ** 2),
        Infinity,
      );
      expect(distances[i]).toBeLessThan(Math.sqrt(least) + 1e-10);
    });

    // The surface lies over the plane without folding, so an upright ray meets it once.
    const targets = Array.from({ length: 60 }, () => [random(), random()]);
    const origins = targets.map(([u, v]) => surface.point(u, v).with(2, 9));
    const hits = intersectRays(
      face,
      origins,
      origins.map(() => [0, 0, -1]),
      options,
    );
    expect([...hits.surfaces]).toEqual(targets.map(([u, v]) => (isInside(u, v) ? 0 : -1)));
  });
});

test("a trim that touches the border, and passes it by rounding, keeps its area", () => {
  const weights = [1, 0.707106781187, 1, 0.707106781187, 1];
  const halfCircle = (x, low, high) => {
    const points = [
      [-0.3, low],
      [x, low],
      [x, 0.29999999999999993],
      [x, high],
      [-0.3, high],
    ];
    return new Curve({ degree: 2, points, weights, knots: [0, 0, 0, 0.5, 0.5, 1, 1, 1] });
  };
  const surface = new Surface({
    degree: 1,
    points: [0, 0.3].map((x) => [0, 0.6].map((y) => [x, y, 0])),
    knots: [
      [-0.3, -0.3, 5.510910596163e-17, 5.510910596163e-17],
      [0, 0, 0.6, 0.6],
    ],
  });
  for (let k = 1; k <= 40; k++) {
    const loop = [
      halfCircle(5.510910596163e-17 + k * 1e-19, 0, 0.6),
      new Curve({
        degree: 1,
        points: [
          [-0.3, 0.6],
          [-0.3, 0],
        ],
      }),
    ];
    expect(area(new Face(surface, [loop]), { tolerance: 1e-9 })).toBeCloseTo((Math.PI / 2) * 0.09, 8);
  }
});
