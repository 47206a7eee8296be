import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { openEdges, SCALES, strays, toTriangle, trianglesOf } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { forAll, parametersIn, splines } from "../../support/splines.js";
import { cross, dot, minus, norm, range } from "../../support/vectors.js";

const { circle, closestPoints, cone, cylinder, elevateDegree, insertKnot, polyline, reverse, revolve, ruled } =
  knotwork;
const { sphere, split, Surface, tessellate, torus } = knotwork;

const normalOf = ([a, b, c]) => cross(minus(b, a), minus(c, a));
const samplesOf = ([a, b, c]) =>
  [
    [1, 1, 1],
    [1.5, 1.5, 0],
    [0, 1.5, 1.5],
    [1.5, 0, 1.5],
  ].map((w) => range(3, (k) => dot(w, [a[k], b[k], c[k]]) / 3));
const most = (values) => values.reduce((a, b) => Math.max(a, b), -Infinity);

describe.each(BACKENDS)("on %s", (backend) => {
  test.each(SCALES)("a sphere of radius %d is watertight, and within each tolerance", (radius) => {
    for (const relative of [0.3, 1e-2, 1e-3, ...(radius === 1 && backend === "wasm" ? [1e-4] : [])]) {
      const mesh = on(backend, () =>
        tessellate(sphere({ radius, direction: [1, 2, 3] }), { tolerance: relative * radius, backend }),
      );
      const triangles = trianglesOf(mesh);
      expect(openEdges(mesh)).toEqual([]);
      expect(mesh.positions.length / 3 - triangles.length / 2, "Euler's characteristic").toBe(2);
      expect(most(triangles.map((corners) => 1 - toTriangle([0, 0, 0], corners) / radius))).toBeLessThanOrEqual(
        relative,
      );
      expect(triangles.every((corners) => dot(normalOf(corners), corners[0]) > 0)).toBe(true);
      expectClose(
        mesh.normals,
        mesh.positions.map((x) => x / radius),
        1e-6,
      );
      if (relative === 1e-3) expect(triangles.length).toBeLessThan(24_000);
    }
  });
});

test.each([0.1, 1e-2, 1e-3])("a torus is watertight and within %d", (tolerance) => {
  const mesh = tessellate(torus({ radius: 2, tube: 0.5 }), { tolerance });
  expect(openEdges(mesh)).toEqual([]);
  expect(
    most(
      trianglesOf(mesh)
        .flatMap(samplesOf)
        .map(([x, y, z]) => Math.abs(Math.hypot(Math.hypot(x, y) - 2, z) - 0.5)),
    ),
  ).toBeLessThanOrEqual(tolerance);
});

test("random surfaces and their meshes are within the tolerance of each other, with no crack inside", () => {
  const surfaces = splines(2, { degrees: [1, 4], dimensions: [3, 3], breaks: false, spans: 3 }).filter(
    ({ size, periodic }) => size.every((count, a) => count > 2 || !periodic[a]),
  );
  forAll(
    [surfaces, fc.constantFrom(0.2, 0.03, 0.005), fc.boolean()],
    (given, tolerance, flat) => {
      const surface = flat ? given.with({ points: given.toJSON().points.map((x, i) => (i % 3 === 2 ? 0 : x)) }) : given;
      const mesh = tessellate(surface, { tolerance, seams: true });
      const triangles = trianglesOf(mesh);
      expect(strays(rows(surface.evaluate(parametersIn(surface, 300)), 3), triangles, tolerance)).toEqual([]);
      const some = triangles.filter((_, i) => i % Math.ceil(triangles.length / 60) === 0);
      expect(most(closestPoints(surface, some.flatMap(samplesOf), { tolerance: 1e-6 }).distances)).toBeLessThanOrEqual(
        tolerance,
      );
      const onBorder = (edge) =>
        [0, 1].some(
          (a) =>
            !surface.periodic[a] &&
            surface.domain[a].some((end) => edge.every((vertex) => mesh.uvs[2 * vertex + a] === Math.fround(end))),
        );
      expect(openEdges(mesh, true).filter((edge) => !onBorder(edge))).toEqual([]);
    },
    40,
  );
});

test("it is dense only where the surface bends", () => {
  const uneven = new Surface({ points: [0, 0.1, 0.2, 3].map((x) => [0, 2, 2.1, 3].map((y) => [x, y, x + y])) });
  expect(tessellate(uneven, { tolerance: 1e-5 }).indices).toHaveLength(6);
  const [short, long] = [1, 100].map((height) => tessellate(cylinder({ height }), { tolerance: 1e-3 }).indices.length);
  expect([short, long]).toEqual([6 * 128, 6 * 128]);
});

test("creases keep both normals, and a repeated profile point leaves no sliver", () => {
  const profile = [
    [0, 0, 0],
    [1, 0, 0],
    [1, 0, 0],
    [1, 0, 2],
    [0, 0, 2],
  ];
  const mesh = tessellate(revolve(polyline(profile, { parameters: "uniform" })), { tolerance: 1e-2 });
  expect(openEdges(mesh, true)).toEqual([]);
  const normals = rows(mesh.normals, 3);
  trianglesOf(mesh).forEach((corners, i) => {
    const normal = normalOf(corners);
    for (let k = 0; k < 3; k++)
      expect(dot(normal, normals[mesh.indices[3 * i + k]])).toBeGreaterThan(0.98 * norm(normal));
  });
});

test("patches of a list are joined, even where their edges differ in direction, knots or degree", () => {
  const [south, north] = split(sphere(), 0.3, { axis: 1 });
  const turned = reverse(reverse(north), { axis: 1 });
  for (const other of [north, turned, insertKnot(north, 0.1), elevateDegree(insertKnot(turned, 0.4))]) {
    const mesh = tessellate([south, other], { tolerance: 3e-3 });
    expect(openEdges(mesh)).toEqual([]);
    expect([mesh.starts.length, mesh.starts.at(-1)]).toEqual([3, mesh.indices.length]);
  }
  const lid = ruled(
    circle({ center: [0, 0, 0] }),
    circle({ center: [0, 0, 0] }).with({ points: Array(9).fill([0, 0, 0]) }),
  );
  expect(openEdges(tessellate([cone(), reverse(lid)]), true)).toEqual([]);
  expect(tessellate([]).indices).toHaveLength(0);
});

test("an angle limits how far the normals of a triangle differ", () => {
  for (const surface of [sphere(), cone(), torus()]) {
    const { normals, indices } = tessellate(surface, { tolerance: 1, angle: 0.2 });
    const list = rows(normals, 3);
    expect(
      most(
        rows(indices, 3).flatMap(([a, b, c]) =>
          [
            [a, b],
            [b, c],
            [c, a],
          ].map(([i, j]) => -dot(list[i], list[j])),
        ),
      ),
    ).toBeLessThanOrEqual(-Math.cos(0.2));
  }
});

test.each([
  [{ tolerance: 0 }, "tolerance must be greater than 0"],
  [{ tolerance: 1e-9 }, "tolerance must be at least 2.1e-7"],
  [{ tolerance: 4e-7 }, "at most 8388608 cells"],
  [{ angle: 1e-5 }, "tolerance and angle must be large enough"],
])("%j is refused", (options, message) => {
  expect(() => tessellate(sphere(), options)).toThrow(message);
});

test("far from the origin, the default tolerance is kept or refused, never loosened", () => {
  const center = [1e4, 0, 0];
  const { positions, indices } = tessellate(sphere({ center }));
  const vertices = rows(positions, 3);
  const depths = rows(indices, 3).map(
    (corners) =>
      1 -
      norm(
        minus(
          center,
          range(3, (c) => corners.reduce((sum, i) => sum + vertices[i][c] / 3, 0)),
        ),
      ),
  );
  expect(Math.max(...depths)).toBeLessThanOrEqual(1e-3 * Math.sqrt(12));
  expect(() => tessellate(sphere({ center: [1e6, 0, 0] }))).toThrow(/move it to the origin.*at least 0.23/);
  expect(tessellate(sphere({ center: [1e6, 0, 0] }), { tolerance: 0.23 }).indices.length).toBeGreaterThan(0);
});

test("a double cone has no triangle without area, and is one point at its waist", () => {
  const mesh = tessellate(revolve(knotwork.line([-1, -1], [1, 1])));
  const areas = trianglesOf(mesh).map((corners) => norm(normalOf(corners)) / 2);
  expect(Math.min(...areas)).toBeGreaterThan(1e-4);
  expect(areas.reduce((a, b) => a + b) / (2 * Math.PI * Math.SQRT2)).toBeCloseTo(1, 2);
});

test("a surface that is only a line has no triangle, and does not stop the others", () => {
  const mesh = tessellate([sphere(), knotwork.extrude(knotwork.line([0, 0, 0], [0, 0, 1]), [0, 0, 1])]);
  expect(openEdges(mesh)).toEqual([]);
  expect([...mesh.starts]).toEqual([0, mesh.indices.length, mesh.indices.length]);
  expect(mesh.indices.length).toBeGreaterThan(0);
});

test("the count of triangles follows the shape, and not the knots", () => {
  const [few, many] = [12, 1000].map((count) => {
    const profile = range(count, (i) => [1 + 0.3 * Math.sin((5 * i) / (count - 1)), 0, (2 * i) / (count - 1)]);
    return tessellate(revolve(knotwork.interpolate(profile)), { tolerance: 3e-3 }).indices.length;
  });
  expect(many / few).toBeLessThan(1.25);
});
