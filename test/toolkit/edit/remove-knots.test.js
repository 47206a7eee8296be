import { bezier, circle, Curve, elevateDegree, extrude, fit, interpolate, refineKnots, removeKnots } from "knotwork";
import { expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { cloud, seeded } from "../../support/splines.js";
import { distance, linspace, range } from "../../support/vectors.js";

const evenly = (count) => range(count, (i) => (i + 0.37) / count);

test.each([100, 1000])("a quintic Bézier is found again under %i knots", (count) => {
  const quintic = bezier(range(6, (i) => [i, (i * i) % 3]));
  expectClose(removeKnots(refineKnots(quintic, evenly(count))).points, quintic.points, 1e-11);
});

test.each([
  ["a spline", new Curve({ points: cloud(20, 3, 1) })],
  ["a loop", new Curve({ points: cloud(9, 2, 1), periodic: true })],
  ["a circle of high degree", elevateDegree(circle(), { by: 5 })],
  ["a surface", extrude(new Curve({ points: cloud(9, 3, 1), degree: 4 }), [0, 0, 1])],
])("%s gets its own knots back", (_, spline) => {
  const random = seeded(4);
  const coarse = removeKnots(refineKnots(spline, range(400, random)));
  expect(coarse.knots).toEqual(spline.knots);
  expectClose(coarse.points, spline.points, 1e-10);
});

test.each([1e-2, 1e-4, 1e-6])("within %d, the count is no more than least squares needs on even knots", (tolerance) => {
  const parameters = linspace(0, 1, 2001);
  const points = parameters.map((t) => [t, Math.sin(20 * t)]);
  const curve = interpolate(points, { parameters });
  const coarse = removeKnots(curve, { tolerance });
  const [given, found] = [curve, coarse].map((own) => rows(own.sample(5003), 2));
  expect(Math.max(...given.map((point, i) => distance(point, found[i])))).toBeLessThanOrEqual(tolerance);
  const count = Math.floor(coarse.points.length / 1.1);
  const { knots } = new Curve({ points: range(count, () => [0]) });
  expect(fit(points, { parameters, count, knots }).error).toBeGreaterThan(tolerance);
});
