import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { SCALES, trianglesOf } from "../../support/brute.js";
import { rows } from "../../support/close.js";
import { seeded } from "../../support/splines.js";
import { cross, distance, dot, minus, norm, plus, range, times, unit } from "../../support/vectors.js";

const { arcLength, circle, closestPoints, cone, cylinder, extrude, Face, intersectSurfaces } = knotwork;
const { plane, polyline, reverse, section, sphere, Surface, torus } = knotwork;

const isClosed = (curve) => distance(curve.point(0), curve.point(1)) === 0;
const lengths = (curves) => curves.map((curve) => arcLength(curve)).sort((a, b) => a - b);
const worst = (curves, error) =>
  Math.max(...curves.flatMap((curve) => rows(curve.sample(500), 3).map((point) => Math.abs(error(point)))));
const floor = (z) => plane([-3, -3, z], [6, 0, 0], [0, 6, 0]);

function expectLoops(curves, expected, digits = 4) {
  expect(curves.map(isClosed)).toEqual(expected.map(() => true));
  lengths(curves).forEach((length, k) => expect(length / expected[k]).toBeCloseTo(1, digits));
}

function contactsOf(call) {
  const contacts = [];
  return { curves: call({ onContact: (contact) => contacts.push(contact) }), contacts };
}

function sheet(seed, count = 7) {
  const random = seeded(seed);
  const points = range(count, (i) => range(count, (j) => [i, j, 2 * random() - 1]));
  return new Surface({ degree: 3, points, weights: points.map((row) => row.map(() => 1 + (seed % 2) * random())) });
}

/** The unit cube. */
const cube = [0, 1, 2].flatMap((axis) => {
  const way = (k) => range(3, (c) => +(c === (axis + k) % 3));
  return [0, 1].map((side) => plane(times(way(0), side), way(1), way(2)));
});

describe("section", () => {
  test.each(SCALES)("cuts a sphere of radius %d in a circle, through seams and poles too", (radius) => {
    const random = seeded(1);
    const center = times([3, -2, 1], radius);
    const planes = [
      ...[
        [0, 0, 1],
        [1, 0, 0],
        [0, 1, 0],
        [1, 1, 0],
        [1, 2, 0],
        [1, 1, 1],
        [1, 0, 1e-5],
      ].map((normal) => [normal, 0]),
      [[1, 0, 1], Math.SQRT1_2],
      [[1, 1, Math.SQRT2], Math.SQRT1_2],
      [[0, 0, 1], 1e-8],
      ...range(20, () => [range(3, () => random() - 0.5), 1.9 * random() - 0.95]),
    ];
    for (const [normal, height] of planes) {
      const origin = plus(center, times(unit(normal), height * radius));
      const tolerance = 1e-7 * radius;
      const curves = section(sphere({ center, radius }), { origin, normal, tolerance });
      const own = radius * Math.sqrt(1 - height * height);
      expectLoops(curves, [2 * Math.PI * own]);
      expect(worst(curves, (point) => distance(point, origin) - own)).toBeLessThan(tolerance);
      expect(worst(curves, (point) => dot(minus(point, origin), unit(normal)))).toBeLessThan(tolerance);
    }
  });

  test.each([1e-3, 1e-6, 1e-9])("finds the loop of a cap of height %d", (height) => {
    for (const normal of [[0, 0, 1], unit([1, 2, 3])]) {
      const curves = section(sphere(), { normal, origin: times(normal, 1 - height) });
      expectLoops(curves, [2 * Math.PI * Math.sqrt(height * (2 - height))], 2);
    }
  });

  test("cuts a torus in rings, and in Villarceau's circles, which cross where the plane is tangent", () => {
    const ring = torus({ radius: 2, tube: 1 });
    expectLoops(section(ring), [2 * Math.PI, 6 * Math.PI]);
    expectLoops(section(ring, { normal: [1, 0, 0] }), [2 * Math.PI, 2 * Math.PI]);
    for (const normal of [
      [1, 0, Math.sqrt(3)],
      [0.6, 0.8, Math.sqrt(3)],
    ]) {
      const { curves, contacts } = contactsOf((options) => section(ring, { normal, ...options }));
      expectLoops(curves, [4 * Math.PI, 4 * Math.PI]);
      expect(contacts).toEqual([]);
    }
  });

  test("passes through the apex of a cone", () => {
    for (const normal of [
      [1, 0, 0],
      [1, 2, 0],
    ])
      expect(lengths(section(cone(), { normal }))).toEqual([expect.closeTo(2 * Math.SQRT2, 5)]);
  });

  test("joins across the sides of a cube, along its edges and round a side too", () => {
    expectLoops(section(cube, { origin: [0.5, 0.5, 0.5], normal: [1, 1, 1] }), [3 * Math.SQRT2]);
    expectLoops(section(cube, { origin: [1, 0, 0], normal: [1, 1, 1] }), [3 * Math.SQRT2]);
    expectLoops(section(cube, { normal: [1, -1, 0] }), [2 + 2 * Math.SQRT2]);
    const { curves, contacts } = contactsOf((options) => section(cube, { origin: [0, 0, 1], ...options }));
    expectLoops(curves, [4]);
    expect(contacts.map(({ kind }) => kind)).toEqual(["coincide"]);
  });

  test("keeps to the trims of a tube's caps", () => {
    const rings = [1 / 6, 1 / 3].map((radius) => circle({ center: [0.5, 0.5], radius }));
    const tube = [cylinder(), cylinder({ radius: 2 }), new Face(floor(0), rings), new Face(floor(1), rings)];
    expectLoops(section(tube, { normal: [1, 0, 0] }), [4, 4]);
    const wall = Math.sqrt(4 - 0.25) - Math.sqrt(1 - 0.25);
    expectLoops(section(tube, { origin: [0.3, 0.4, 0], normal: [3, 4, 0] }), [2 + 2 * wall, 2 + 2 * wall]);
    expectLoops(section(tube, { origin: [1.5, 0, 0], normal: [1, 0, 0] }), [2 + 4 * Math.sqrt(1.75)]);
    const window = new Face(floor(0), [
      polyline([
        [0.25, 0.25],
        [0.75, 0.25],
        [0.75, 0.75],
        [0.25, 0.75],
        [0.25, 0.25],
      ]),
    ]);
    expect(lengths(section(window, { origin: [1.5, 0, 0], normal: [1, 0, 0] }))).toEqual([expect.closeTo(3, 6)]);
    expect(section(window, { origin: [2, 0, 0], normal: [1, 0, 0] })).toEqual([]);
    expect(() => section(tube[2])).toThrow(/coincide/);
  });

  test.each(range(4))("passes every change of sign on the grid of random sheet %d", (seed) => {
    const surface = sheet(seed);
    const curves = section(surface, { origin: [0, 0, 0.05] });
    const crossed = trianglesOf(surface.mesh(60, 60)).filter(
      (corners) => new Set(corners.map((p) => p[2] > 0.05)).size > 1,
    );
    const { distances } = closestPoints(
      curves,
      crossed.map(([first]) => first),
    );
    crossed.forEach(([a, b, c], k) =>
      expect(distances[k]).toBeLessThan(1.1 * Math.max(distance(a, b), distance(a, c))),
    );
    for (const curve of curves)
      expect(Math.max(...closestPoints(surface, curve.sample(100)).distances)).toBeLessThan(1e-5);
  });

  test("says so where the plane only touches, and gives nothing where it misses", () => {
    expect(() => section(sphere(), { origin: [0, 0, 1] })).toThrow(/touch/);
    expect(() => section(cone(), { origin: [1, 0, 0], normal: [1, 0, 0] })).toThrow(/touch/);
    expect(() => section(floor(0))).toThrow(/coincide/);
    expect(section(sphere(), { origin: [0, 0, 1.000001] })).toEqual([]);
    expect(section([])).toEqual([]);
    expect(() => section(sphere(), { normal: [0, 0, 0] })).toThrow(/normal/);
    expect(() => section(circle())).toThrow(/surface/i);
  });
});

describe("intersectSurfaces", () => {
  test.each(SCALES)("finds the circle of two spheres of radius %d", (radius) => {
    for (const way of [[1, 0, 0], [0, 0, 1], unit([1, 2, 3])]) {
      const tolerance = 1e-8 * radius;
      const curves = intersectSurfaces(sphere({ radius }), sphere({ radius, center: times(way, radius) }), {
        tolerance,
      });
      expectLoops(curves, [Math.PI * Math.sqrt(3) * radius]);
      expect(worst(curves, (point) => norm(cross(point, way)) - Math.sqrt(0.75) * radius)).toBeLessThan(tolerance);
    }
  });

  test("finds the circle of two spheres that nearly coincide", () => {
    const [a, b] = [0, 1e-3].map((x) => sphere({ center: [x, 0, 0.3 * x] }));
    expectLoops(intersectSurfaces(a, b, { tolerance: 1e-4 }), [2 * Math.PI]);
  });

  test("closes a loop at a cusp", () => {
    const large = torus({ center: [0, -1, 0.5], direction: [0, 1, 1], radius: 1.5, tube: 0.75 });
    const small = torus({ center: [0.5, -1, 0], direction: [-1, 0, 0], radius: 0.5, tube: 0.25 });
    expect(intersectSurfaces(large, small).map(isClosed)).toEqual([true]);
  });

  test("finds a tiny loop between two spheres", () => {
    const curves = intersectSurfaces(sphere(), sphere({ center: times(unit([1, 2, 3]), 2 - 1e-8) }));
    expectLoops(curves, [2 * Math.PI * 1e-4], 2);
  });

  test("finds both loops of two pipes, and the crossing ellipses of equal ones", () => {
    const upright = cylinder({ center: [0, 0, -2], height: 4 });
    const level = (radius) => cylinder({ center: [-1.2, -1.6, 0], direction: [3, 4, 0], height: 4, radius });
    for (const radius of [0.5, 0.9999]) {
      const curves = intersectSurfaces(upright, level(radius));
      expect(curves.map(isClosed)).toEqual([true, true]);
      expect(worst(curves, (point) => norm(cross(point, [0.6, 0.8, 0])) - radius)).toBeLessThan(5e-6);
    }
    // The perimeter of an ellipse with half axes 1 and √2.
    expectLoops(intersectSurfaces(upright, level(1)), [7.640395578, 7.640395578]);
  });

  test.each(range(4))("passes every change of order on the grids of random sheets %d", (seed) => {
    const [a, b] = [sheet(2 * seed), sheet(2 * seed + 100)];
    const curves = intersectSurfaces(a, b);
    const [above, below] = [a.grid(80, 80), b.grid(80, 80)].map((points) => rows(points, 3));
    const sign = (k) => above[k][2] > below[k][2];
    const crossed = above.filter((_, k) => k % 80 > 0 && sign(k) !== sign(k - 1));
    expect(Math.max(...closestPoints(curves, crossed).distances)).toBeLessThan(0.25);
    for (const curve of curves) {
      for (const surface of [a, b])
        expect(Math.max(...closestPoints(surface, curve.sample(100)).distances)).toBeLessThan(1e-5);
      const atBorder = (t) => curve.point(t).some((x, c) => c < 2 && Math.abs(Math.abs(x - 3) - 3) < 1e-5);
      expect(isClosed(curve) || (atBorder(0) && atBorder(1))).toBe(true);
    }
  });

  test("turns the corners of a creased surface", () => {
    const box = extrude(
      polyline([
        [-1, -1, -1],
        [1, -1, -1],
        [1, 1, -1],
        [-1, 1, -1],
        [-1, -1, -1],
      ]),
      [0, 0, 2],
    );
    expectLoops(intersectSurfaces(box, floor(0)), [8]);
  });

  const slanted = cone({ center: [0.1, 0.2, 0.3], direction: [0.3, -0.2, 0.4], height: 2 });
  test.each([
    ["spheres", sphere(), sphere({ center: times(unit([1, 2, 3]), 2) }), "touch"],
    ["a pole and a plane", sphere(), floor(1), "touch"],
    ["an apex and a plane", cone(), floor(1), "touch"],
    ["a torus on a plane", torus(), floor(0.25), "touch"],
    ["a ball in a pipe", sphere({ direction: [1, 2, 3] }), cylinder({ center: [0, 0, -1], height: 2 }), "touch"],
    ["a sphere and itself", sphere(), sphere(), "coincide"],
    ["a sphere and itself, turned", sphere(), sphere({ direction: [1, 2, 3] }), "coincide"],
    ["a cone and itself, reversed", slanted, reverse(slanted, { axis: 0 }), "coincide"],
    ["planes", floor(0), plane([2, 2, 0], [3, 1, 0], [0, 4, 0]), "coincide"],
  ])("tells of %s", (_, a, b, kind) => {
    expect(() => intersectSurfaces(a, b)).toThrow(kind);
    const { curves, contacts } = contactsOf((options) => intersectSurfaces(a, b, options));
    expect(curves).toEqual([]);
    expect(contacts[0].kind).toBe(kind);
    for (const surface of [a, b]) expect(closestPoints(surface, contacts[0].point).distances[0]).toBeLessThan(1e-5);
  });

  test("gives nothing for surfaces that are apart, or have no area", () => {
    expect(intersectSurfaces(sphere(), sphere({ radius: 0.99 }))).toEqual([]);
    expect(intersectSurfaces(floor(0), floor(1e-9))).toEqual([]);
    expect(intersectSurfaces(floor(0), plane([0, 0, 1], [0, 0, 0], [0, 0, 0]))).toEqual([]);
    expect(() => intersectSurfaces(floor(0), plane([0, 0, -1], [0, 0, 2], [0, 0, 0]))).toThrow(/touch/);
    expect(() => intersectSurfaces(sphere(), plane([0, 0], [1, 0], [0, 1]))).toThrow(/b.dimension/);
  });
});
