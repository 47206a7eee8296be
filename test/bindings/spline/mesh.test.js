import fc from "fast-check";
import { Surface } from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { expectClose, expectSame, largest, rows } from "../../support/close.js";
import { ball, forAll, parametersIn, splines } from "../../support/splines.js";
import { cross, dot, linspace, minus, norm, range, times, unit } from "../../support/vectors.js";

const surfaces = splines(2, { degrees: [1, 5], dimensions: [3, 3] }).filter(
  // A loop of fewer points has no area.
  ({ size, periodic }) => size.every((count, a) => count > 2 || !periodic[a]),
);

test("a normal is the unit vector along Su x Sv", () => {
  forAll([surfaces], (surface) => {
    for (const [u, v] of rows(parametersIn(surface, 8), 2)) {
      const [su, sv] = [surface.derivative(u, v, [1, 0]), surface.derivative(u, v, [0, 1])];
      const product = cross(su, sv);
      expectClose(times(surface.normal(u, v), norm(product)), product, 1e-12 * (1 + norm(su)) * (1 + norm(sv)));
    }
  });
});

test("a sphere's normal at a pole is along the axis", () => {
  for (const u of [0, 0.3, 1, 2.5, 4]) {
    expectClose(ball().normal(u, 0), [0, 0, -1]);
    expectClose(ball(0.3, [5, 6, 7]).normal(u, 2), [0, 0, 1], 1e-13);
  }
});

test("a cone's normal at its tip is that of the line which leads there", () => {
  const base = [
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ];
  const weights = [1, Math.SQRT1_2, 1].map((w) => [w, w]);
  const cone = new Surface({ points: base.map((point) => [point, [0, 0, 1]]), weights });
  expectClose(cone.normal(0, 1), unit([1, 0, 1]));
  expectClose(cone.normal(0.5, 1), [0.5, 0.5, Math.SQRT1_2]);
});

test("a surface without area has no normal", () => {
  const line = new Surface({ points: range(2, (i) => range(2, (j) => [i + j, 0, 0])) });
  expect(() => line.normal(0.5, 0.5)).toThrow(/no normal at u = 0.5, v = 0.5/);
  expect(() => line.mesh(9, 9)).toThrow(RangeError);
});

describe.each(BACKENDS)("on %s", (backend) => {
  const mesh = (surface, nu, nv) => on(backend, (options) => surface.mesh(nu, nv, options));

  test.each([
    [1, [0, 0, 0]],
    [1e-6, [0, 0, 0]],
    [1e15, [0, 0, 0]],
    [1e-20, [0, 0, 0]],
    [1, [1e6, -2e6, 3e6]],
  ])("a sphere of radius %d at %j has outward unit normals, at its poles too", (radius, centre) => {
    const directions = ball().grid(41, 67);
    const { positions, normals } = mesh(ball(radius, centre), 41, 67);
    expectClose(normals, directions, 2e-6);
    const expected = directions.map((x, i) => centre[i % 3] + radius * x);
    expectClose(positions, expected, 5e-7 * largest(expected));
  });

  test("triangles wind counter-clockwise around the normals, and cover each cell once", () => {
    const plane = new Surface({ points: range(2, (i) => range(2, (j) => [3 * i, 2 * j, 0])), knots: [2, 2, 5, 5] });
    for (const [nu, nv] of [
      [2, 2],
      [3, 6],
      [4, 1031],
      [1031, 5],
    ]) {
      const { positions, normals, uvs, indices } = mesh(plane, nu, nv);
      const vertices = rows(positions, 3);
      const areas = rows(indices, 3).map(
        ([a, b, c]) => cross(minus(vertices[b], vertices[a]), minus(vertices[c], vertices[a]))[2] / 2,
      );
      expectClose(areas, Array(2 * (nu - 1) * (nv - 1)).fill(3 / (nu - 1) / (nv - 1)), 1e-6);
      expect(new Set(rows(indices, 3).map(String)).size).toBe(areas.length);
      expectClose(normals, Array(nu * nv).fill([0, 0, 1]), 2e-7);
      expectSame(uvs, Float32Array.from(linspace(2, 5, nu).flatMap((u) => linspace(2, 5, nv).flatMap((v) => [u, v]))));
    }
  });

  test("coincident control points at a corner give the limit", () => {
    const points = range(4, (i) => range(4, (j) => (i < 2 && j < 2 ? [0, 0, 0] : [i, j, i + j])));
    const { normals } = mesh(new Surface({ points }), 9, 9);
    expectClose(normals, Array(81).fill(unit([-1, -1, 1])), 1e-6);
  });

  test("vertices are the surface's points and normals, to single precision", () => {
    const sides = fc.oneof(fc.integer({ min: 2, max: 40 }), fc.integer({ min: 510, max: 516 }));
    forAll(
      [surfaces, fc.integer({ min: 2, max: 7 }), sides],
      (surface, nu, nv) => {
        const { positions, normals } = mesh(surface, nu, nv);
        expectClose(positions, surface.grid(nu, nv, { backend: "ts" }), 2e-6);
        const [us, vs] = [linspace(...surface.domain[0], nu), linspace(...surface.domain[1], nv)];
        const expected = us.flatMap((u) => vs.map((v) => surface.normal(u, v)));
        expectClose(normals, expected, 2e-4);
        expectClose(
          rows(normals, 3).map((normal) => dot(normal, normal)),
          Array(nu * nv).fill(1),
          1e-6,
        );
      },
      100,
    );
  });

  test("a mesh can be filled again", () => {
    const out = mesh(ball(), 9, 9);
    expect(ball(2).mesh(9, 9, { out, backend })).toBe(out);
    expectClose(out.positions, ball(2).grid(9, 9), 1e-6);
  });
});
