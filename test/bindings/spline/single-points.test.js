// Single derivatives, surface points and normals have quick paths of their own.

import fc from "fast-check";
import { bezier, Curve, Surface } from "knotwork";
import { expect, test } from "vitest";
import { expectClose, expectSame, largest, rows } from "../../support/close.js";
import { ball, forAll, parametersIn, seeded, splines } from "../../support/splines.js";
import { cross, range, unit } from "../../support/vectors.js";

const byDeBoor = (spline, parameters, derivative) =>
  spline.evaluate(parameters, { derivative, algorithm: "de-boor", backend: "ts" });

const expectDerivatives = (actual, expected) => expectClose(actual, expected, 1e-11 * Math.max(1, largest(expected)));

test("a curve's derivatives are de Boor's, at its knots too", () => {
  forAll([splines(1), fc.integer({ min: 1, max: 4 })], (curve, order) => {
    const [lo, hi] = curve.domain;
    const us = [...parametersIn(curve, 8), ...curve.knots.filter((u) => u >= lo && u <= hi)];
    expectDerivatives(
      us.map((u) => curve.derivative(u, order)),
      byDeBoor(curve, us, order),
    );
  });
});

test("a surface's points and derivatives are de Boor's", () => {
  forAll([splines(2, { degrees: [0, 6] }), fc.nat(3), fc.nat(2)], (surface, ...orders) => {
    const uvs = parametersIn(surface, 8);
    const pairs = rows(uvs, 2);
    expectClose(
      pairs.map(([u, v]) => surface.point(u, v)),
      byDeBoor(surface, uvs, 0),
    );
    expectDerivatives(
      pairs.map(([u, v]) => surface.derivative(u, v, orders)),
      byDeBoor(surface, uvs, orders),
    );
  });
});

test("a normal lies along Su x Sv", () => {
  forAll([splines(2, { degrees: [1, 5], dimensions: [3, 3] })], (surface) => {
    for (const uv of rows(parametersIn(surface, 6), 2)) {
      const [su, sv] = [
        [1, 0],
        [0, 1],
      ].map((orders) => [...byDeBoor(surface, uv, orders)]);
      expectClose(surface.normal(...uv), unit(cross(su, sv)), 1e-10);
    }
  });
});

test("normals stay accurate on the way into a pole, far from the origin too", () => {
  for (const sphere of [ball(), ball(1, [0, 0, 1024])]) {
    for (const v of [0, 1e-300, 1e-17, 1e-12, 1e-8, 1e-4, 0.5, 2 - 1e-8, 2]) {
      expectClose(sphere.normal(0.3, v), ball().point(0.3, v));
    }
  }
});

test("a crease takes the normal on its right", () => {
  const roof = new Surface({ degree: 1, points: range(3, (i) => range(2, (j) => [i, j, i % 2])) });
  expectClose(roof.normal(0.5 - 2 ** -54, 0.3), unit([-1, 0, 1]));
  expectClose(roof.normal(0.5, 0.3), unit([1, 0, 1]));
});

test("a derivative that is small beside the others keeps its digits", () => {
  // u³, and u² / (1 + u).
  const cube = bezier([[0], [0], [0], [1]]);
  const quotient = bezier([[0], [0], [0.5]], { weights: [1, 1.5, 2] });
  const sheet = new Surface({ points: cube.points.map((point) => [point, point]) });
  for (const u of [1e-3, 1e-9, 1e-40]) {
    expectClose(cube.derivative(u)[0] / (3 * u * u), 1);
    expectClose(sheet.derivative(u, 0.3, [1, 0])[0] / (3 * u * u), 1);
    expectClose(quotient.derivative(u)[0] / ((u * (2 + u)) / (1 + u) ** 2), 1);
  }
});

test("a derivative that overflows its output is an error", () => {
  const knots = [0, 0, 1e-10, 1e-10];
  const curve = new Curve({ points: [[0], [1e30]], knots });
  const surface = new Surface({ points: [0, 0, 1e30, 1e30], size: [2, 2], dimension: 1, knots });
  expectClose(curve.derivative(5e-11), [1e40]);
  expect(() => curve.derivative(5e-11, 1, new Float32Array(1))).toThrow(/overflows/);
  expect(() => surface.derivative(5e-11, 5e-11, [1, 0], new Float32Array(1))).toThrow(/overflows/);
});

test("no result depends on the calls before it, with more spans than are kept", () => {
  const random = seeded(5);
  const points = range(9000, () => range(2, () => range(3, random)));
  const calls = (surface, curve, u) => [
    surface.point(u, 0.3),
    surface.normal(u, 0.3),
    curve.derivative(u),
    curve.derivative(u, 2),
  ];
  const make = () => [new Surface({ points }), new Curve({ points: points.map(([point]) => point) })];
  const [forward, backward] = [make(), make()];
  // Spans that lie 4,096 apart take the same slot.
  const us = range(60, (i) => (7.5 + 4096 * (i % 3) + Math.floor(i / 3) / 8) / 8997);
  const expected = us.map((u) => calls(...forward, u));
  expectSame(
    us
      .toReversed()
      .map((u) => calls(...backward, u))
      .reverse(),
    expected,
  );
  expectClose(
    expected.map(([point]) => point),
    byDeBoor(
      forward[0],
      us.flatMap((u) => [u, 0.3]),
      0,
    ),
  );
});
