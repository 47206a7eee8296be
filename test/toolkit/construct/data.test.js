import { akima, fit, interpolate, monotone } from "knotwork";
import { describe, expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { range } from "../../support/vectors.js";

const times = [0, 1, 1.5, 4, 4.25, 6, 9];
const values = [0, 0.1, 3, 3, 2.5, -1, -1.2];
const weights = [1, 2, 0.5, 3, 1, 4, 0.25];
const at = [0.3, 1.2, 2, 4.1, 5, 8];
const knots = [0, 0, 0, 0, 3, 9, 9, 9, 9];

// From SciPy 1.17: PchipInterpolator, Akima1DInterpolator, make_smoothing_spline and make_lsq_spline.
// prettier-ignore
describe.each([
  ["monotone", (points) => monotone(points, { times }), [0.007724050632911392, 1.1366582278481008, 3, 2.872, 0.6584715267117944, -1.1793853039229119]],
  ["akima", (points) => akima(points, { times }), [-0.5669386956521738, 1.259103963862224, 3.642077922077922, 2.8, 1, -1.992592592592593]],
  ["a smoothing spline", (points) => fit(points, { parameters: times, weights, smoothing: 0.7 }).curve, [-0.010718450115681932, 1.084435315462201, 2.1230418847329973, 2.5269141531413277, 1.1007201498808836, -2.13595571906769]],
  ["a weighted fit", (points) => fit(points, { parameters: times, weights, knots, count: 5 }).curve, [-0.16242094015968095, 0.8392435968628549, 2.300364921553059, 2.8806621595345474, 1.1984325181746665, -3.097155925170896]],
])("%s", (_, make, expected) => {
  test.each([1e-6, 1, 1e9])("agrees with SciPy at scale %d", (scale) => {
    const curve = make(values.map((y) => [scale * y, -scale * y]));
    expectClose(curve.evaluate(at), expected.map((y) => [scale * y, -scale * y]), 1e-13 * scale);
  });
});

test("monotone stays between neighbouring values, in a loop too", () => {
  const points = range(40, (i) => [Math.round(3 * Math.sin(i * i)) * 10 ** (i % 5)]);
  for (const periodic of [false, true]) {
    const sites = range(40 + periodic, (i) => i + 0.49 * Math.sin(7 * i));
    const curve = monotone(points, { times: sites, periodic });
    for (let i = 1; i < sites.length; i++) {
      const [[from], [to]] = [points[i - 1], points[i % 40]];
      const ys = curve.evaluate(
        range(21, (k) => Math.min(sites[i - 1] + (k / 20) * (sites[i] - sites[i - 1]), sites[i])),
      );
      expectClose([ys[0], ys[20]], [from, to], 1e-9);
      for (let k = 1; k < 21; k++) expect((ys[k] - ys[k - 1]) * (to >= from ? 1 : -1)).toBeGreaterThan(-1e-9);
    }
  }
});

test("where two straight runs meet, akima takes their mean slope whatever the rounding", () => {
  const curve = akima(
    range(9, (i) => [1000 + (i < 4 ? 0.1 : 0.7) * (i - 4)]),
    { times: range(9, (i) => i) },
  );
  expectClose(curve.derivative(4), [0.4], 1e-11);
});

test.each([monotone, akima])("%o makes a line of two points, a smooth loop, and refuses too little", (make) => {
  expectClose(make([[1], [5]]).point(0.25), [2]);
  expectClose(make([[2], [2], [2]]).point(0.3), [2]);
  const loop = make([[1], [2], [5], [3], [0]], { periodic: true });
  expectClose(loop.derivative(0), loop.derivative(1 - 1e-12), 1e-8);
  expect(() => make([[1]])).toThrow("at least 2");
  expect(() => make([[1], [2]], { times: [1, 1] })).toThrow("times[1]");
});

describe("fit", () => {
  const ring = (scale) =>
    range(300, (i) =>
      [Math.cos, Math.sin].map((f, c) => scale * (f((Math.PI * i) / 150) + 0.004 * Math.sin(i * i + c))),
    );

  test.each([1e-6, 1, 1e9])("keeps a tolerance with few control points at scale %d", (scale) => {
    const points = ring(scale);
    for (const options of [
      {},
      { periodic: true },
      { periodic: true, degree: 2, smoothing: 1 },
      { smoothing: 1e-6, pinEnds: true },
    ]) {
      const { curve, parameters } = fit(points, { ...options, tolerance: 0.02 * scale });
      const misses = rows(curve.evaluate(parameters), 2).map(([x, y], i) =>
        Math.hypot(x - points[i][0], y - points[i][1]),
      );
      expect(Math.max(...misses)).toBeLessThanOrEqual(0.02 * scale);
      expect(curve.points.length).toBeLessThan(20);
    }
  });

  test("interpolates where the tolerance leaves no choice", () => {
    const points = values.map((y, i) => [times[i], y]);
    expectClose(fit(points, { tolerance: 1e-9 }).curve.points, interpolate(points).points, 1e-12);
  });

  test("ignores points of weight 0, at the ends too", () => {
    const points = range(12, (i) => [i % 11 === 0 || i === 5 ? 1e6 : i ** 3]);
    const { curve, error } = fit(points, {
      parameters: range(12, (i) => i),
      weights: points.map(([y]) => +(y < 1e6)),
      tolerance: 1e-6,
    });
    expectClose(curve.evaluate([0, 5, 11]), [0, 125, 1331], 1e-9);
    expect([curve.points.length, error < 1e-9]).toEqual([4, true]);
  });

  test("smoothing damps a loop's wave by 1 / (1 + smoothing ω⁴ / n)", () => {
    const points = range(200, (i) => [Math.cos((Math.PI * i) / 100)]);
    const { curve } = fit(points, { periodic: true, parameters: "uniform", smoothing: 0.1 });
    expectClose(curve.point(0), [1 / (1 + (0.1 * (2 * Math.PI) ** 4) / 200)], 1e-7);
  });

  test.each([
    [{ tolerance: 1, count: 4 }, "count must be left out"],
    [{ tolerance: 0.1, parameters: [0, 1, 1, 2] }, "tolerance must be at least 0.[45]"],
    [{ count: 2, weights: [1, 1, -1, 1] }, "weights.2."],
    [{ count: 2, weights: [0, 0, 0, 0] }, "only zeros"],
    [{ count: 3, weights: [1, 0, 0, 1] }, "at least 3"],
    [{ smoothing: -1 }, "smoothing"],
    [{ smoothing: 1, degree: 1 }, "at least 2 with smoothing"],
    [{}, "count"],
  ])("refuses %j", (options, message) => {
    expect(() => fit([[0], [1], [2], [4]], options)).toThrow(new RegExp(message));
  });
});
