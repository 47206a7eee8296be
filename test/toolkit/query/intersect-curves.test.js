import * as k from "knotwork";
import { describe, expect, test } from "vitest";
import { SCALES, scaled } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { seeded } from "../../support/splines.js";
import { distance, range } from "../../support/vectors.js";

const pairs = (...numbers) => rows(numbers, 2);
const bezier = (...numbers) => k.bezier(pairs(...numbers));
const polyline = (...numbers) => k.polyline(pairs(...numbers), { parameters: "uniform" });
const counts = ({ parameters, overlaps }) => [parameters.length / 2, overlaps.length / 4];
const turned = (curve, angle) =>
  k.transform(curve, [Math.cos(angle), Math.sin(angle), -Math.sin(angle), Math.cos(angle)]);

/** The crossings of two fine polylines, or of one with itself. */
function bruteCount(a, b, count = 300) {
  const [p, q] = [a.sample(count), b.sample(count)];
  const side = (r, i, s, j) => (r[i + 2] - r[i]) * (s[j + 1] - r[i + 1]) > (r[i + 3] - r[i + 1]) * (s[j] - r[i]);
  let crossings = 0;
  for (let i = 0; i < 2 * count - 2; i += 2)
    for (let j = a === b ? i + 4 : 0; j < 2 * count - 2; j += 2)
      if (side(p, i, q, j) !== side(p, i, q, j + 2) && side(q, j, p, i) !== side(q, j, p, i + 2)) crossings++;
  return crossings;
}

describe.each(SCALES)("at scale %d", (scale) => {
  const meet = (a, b) => {
    const found = k.intersectCurves(scaled(a, scale), scaled(b, scale));
    return { ...found, points: found.points.map((x) => x / scale) };
  };
  const expectPoints = (found, points, tolerance = 1e-12) => {
    expect(counts(found)).toEqual([points.length, 0]);
    expectClose(found.points, points, tolerance);
  };
  const expectOverlaps = (found, overlaps) => {
    expect(counts(found)).toEqual([0, overlaps.length / 4]);
    expectClose(found.overlaps, overlaps, 1e-7);
  };
  const alone = (curve) => k.selfIntersections(scaled(curve, scale));

  test("crossings, also at knots, seams and ends", () => {
    expectPoints(meet(k.circle(), k.circle({ center: [1.2, 0] })), pairs(0.6, 0.8, 0.6, -0.8));
    expectPoints(meet(k.line([-2, 0], [2, 0]), k.circle()), pairs(-1, 0, 1, 0));
    expectPoints(meet(k.line([0, 0], [0, 1]), k.circle()), pairs(0, 1));
    expectPoints(meet(k.line([0, 0], [1, 1]), k.line([1, 1], [2, 2])), pairs(1, 1));
    expectPoints(meet(bezier(0, 0, 0, 0, 1, 1, 1, 1), bezier(1, 1, 1, 1, 2, 0, 2, 0)), pairs(1, 1));
    expectPoints(meet(k.line([-1, -1e-6], [2, 2e-6]), k.line([-1, 0], [1, 0])), pairs(0, 0), 1e-9);
    expect(counts(meet(bezier(0, 0.1, 3, 0.3, -2, 0.7, 1, 0.9), bezier(0.1, 0, 0.3, 3, 0.7, -2, 0.9, 1)))).toEqual([
      9, 0,
    ]);
  });

  test("a tangency is one point, to full accuracy", () => {
    for (const angle of [0, 1e-5, 0.3, 1, Math.PI / 2, 2.5, 4]) {
      const at = (radius) => [radius * Math.cos(angle), radius * Math.sin(angle)];
      expectPoints(meet(k.circle(), k.circle({ center: at(3), radius: 2 })), [at(1)]);
      expectPoints(meet(k.circle(), k.circle({ center: at(0.1), radius: 0.9 })), [at(1)]);
      expectPoints(meet(k.circle(), turned(k.line([1, -1], [1, 2]), angle)), [at(1)]);
    }
    const floor = k.line([-2, 0], [3, 0]);
    expectPoints(meet(bezier(-1, -1, 0, 2, 1, -4, 2, 8), floor), pairs(0, 0), 1e-4);
    expectPoints(meet(bezier(-1, 1, -0.5, -1, 0, 1, 0.5, -1, 1, 1), floor), pairs(0, 0), 1e-3);
    expectPoints(meet(bezier(-1, 1, 1 / 3, -1 / 3, 1 / 3, -1 / 3, -1, 1), k.line([-1, -1], [1, 1])), pairs(0, 0));
  });

  test("near misses and near tangencies", () => {
    const level = (y) => k.line([-2, y], [3, y]);
    expectPoints(meet(turned(k.circle(), 1), level(1 + 1e-7)), []);
    const x = Math.sqrt(2e-7 - 1e-14);
    expectPoints(meet(level(1 - 1e-7), turned(k.circle(), 1)), pairs(-x, 1 - 1e-7, x, 1 - 1e-7), 1e-10);
    expectPoints(meet(k.circle(), turned(k.circle({ radius: 1 + 1e-8 }), 1)), []);
  });

  test("overlaps", () => {
    const curve = k.interpolate(pairs(0, 0, 1, 2, 3, 1, 4, 3, 6, 0));
    expectOverlaps(meet(curve, curve), [0, 1, 0, 1]);
    expectOverlaps(meet(curve, k.reverse(k.elevateDegree(curve))), [0, 1, 1, 0]);
    expectOverlaps(meet(k.subrange(curve, 0.1, 0.6), k.subrange(curve, 0.33, 0.9)), [0.33, 0.6, 0.33, 0.6]);
    expectOverlaps(meet(k.circle(), k.circle()), [0, 1, 0, 1]);
    expectOverlaps(meet(k.circle(), turned(k.circle(), Math.PI / 2)), [0, 0.25, 0.75, 1, 0.25, 1, 0, 0.75]);
    expectOverlaps(meet(k.line([0, 0], [2, 2]), bezier(1, 1, 1, 1, 3, 3, 3, 3)), [0.5, 1, 0, 0.5]);
    expectOverlaps(meet(polyline(0, 1, 1, 0, 2, 0, 3, 1), k.line([0, 0], [4, 0])), [1 / 3, 2 / 3, 0.25, 0.5]);
    const rounded = k.join([k.line([-1, -1], [0, -1]), k.arc({ from: -Math.PI / 2, to: 0 })]);
    expectOverlaps(meet(k.line([-2, -1], [2, -1]), rounded), [0.25, 0.5, 0, 1]);
    const cusp = bezier(0, 0, 3, 3, 0, 3, 3, 0);
    expectOverlaps(meet(cusp, k.subrange(cusp, 0.2, 0.9)), [0.2, 0.9, 0.2, 0.9]);
  });

  test("in space", () => {
    const ring = k.circle({ center: [0, 0, 0] });
    expectPoints(meet(ring, k.line([0.6, 0.8, -1], [0.6, 0.8, 2])), [[0.6, 0.8, 0]]);
    expectPoints(meet(ring, k.line([-2, 0.3, 1e-6], [2, 0, 1e-6])), []);
    expectPoints(meet(ring, k.line([1.4, 0.2, 0], [-1, 2, 0])), [[0.6, 0.8, 0]]);
    expect(counts(meet(ring, k.circle({ normal: [1, 2, 3] })))).toEqual([2, 0]);
    const tilted = k.circle({ normal: [1, 2, 3] });
    expectOverlaps(meet(tilted, k.subrange(tilted, 0.1, 0.7)), [0.1, 0.7, 0.1, 0.7]);
  });

  test("a curve that is a point", () => {
    const dot = bezier(0.6, 0.8, 0.6, 0.8, 0.6, 0.8);
    expectPoints(meet(dot, k.circle()), pairs(0.6, 0.8));
    expectPoints(meet(dot, dot), pairs(0.6, 0.8));
    expect(counts(alone(dot))).toEqual([0, 0]);
  });

  test("a curve with itself", () => {
    // x = t² - 1, y = t³ - t, for t from -2 to 2.
    expectClose(alone(bezier(3, -6, -7 / 3, 26 / 3, -7 / 3, -26 / 3, 3, 6)).parameters, [0.25, 0.75], 1e-13);
    const simple = [k.circle(), bezier(0, 0, 3, 3, 0, 3, 3, 0), k.subrange(bezier(0, 0, 3, 3, 0, 3, 3, 0), 0.1, 0.8)];
    for (const curve of [...simple, polyline(0, 0, 1, 0, 1, 0, 0, 1e-3, 0, 0)])
      expect(counts(alone(curve))).toEqual([0, 0]);
    expectOverlaps(alone(polyline(0, 0, 2, 0, 1, 0)), [0.25, 0.5, 1, 0.5]);
    // Where a curve turns back, the tolerance in space is its square root in the parameter.
    expectClose(alone(bezier(0, 0, 2, 2, 1, 1)).overlaps, [1 / 3, 2 / 3, 1, 2 / 3], 3e-5);
    expect(counts(alone(polyline(0, 0, 1, 1, 1, -1, -1, 1, -1, -1, 0, 0)))).toEqual([1, 0]);
  });
});

test("random curves agree with brute force", () => {
  const random = seeded(15);
  const make = (i) => {
    const points = range(6, () => [random(), random()]);
    return new k.Curve({
      points,
      degree: 1 + (i % 5),
      weights: i % 2 ? range(6, () => 0.3 + 2 * Math.abs(random())) : undefined,
    });
  };
  for (let i = 0; i < 20; i++) {
    const [a, b] = [make(i), make(i + 3)];
    const { parameters } = k.intersectCurves(a, b);
    expect(parameters.length / 2).toBe(bruteCount(a, b, 1001));
    for (const [s, t] of rows(parameters, 2)) expect(distance(a.point(s), b.point(t))).toBeLessThan(1e-13);
    expect(counts(k.selfIntersections(a))).toEqual([bruteCount(a, a, 1001), 0]);
  }
});

test("the tolerance decides what meets", () => {
  const [a, b] = [k.circle(), k.circle({ center: [2.0001, 0] })];
  expect(counts(k.intersectCurves(a, b))).toEqual([0, 0]);
  expect(counts(k.intersectCurves(a, b, { tolerance: 1e-3 }))).toEqual([1, 0]);
  const polygon = k.polyline(rows(a.sample(200), 2));
  expect(counts(k.intersectCurves(a, polygon, { tolerance: 1e-3 }))).toEqual([0, 1]);
  expect(counts(k.intersectCurves(a, polygon))).toEqual([199, 0]);
});

test("bad input is named", () => {
  expect(() => k.intersectCurves(k.circle(), k.sphere())).toThrow("b must be a Curve");
  expect(() => k.intersectCurves(k.circle(), k.line([0, 0, 0], [1, 1, 1]))).toThrow("b.dimension");
  expect(() => k.selfIntersections(k.circle(), { tolerance: 1e-20 })).toThrow("tolerance must be at least");
  expect(() => k.parametersWhere(k.circle(), [0], { coordinate: 2 })).toThrow("coordinate");
  expect(() => k.parametersWhere(k.circle(), [NaN])).toThrow("values");
});

describe("parametersWhere", () => {
  test.each(SCALES)("a circle of radius %d has each turning point and its seam once", (radius) => {
    const circle = k.circle({ radius });
    const { parameters, starts } = k.parametersWhere(
      circle,
      [2, 1, 0.6, 0, -1].map((x) => x * radius),
    );
    expect([...starts]).toEqual([0, 0, 1, 3, 5, 6]);
    expectClose(
      circle.evaluate(parameters).map((x) => x / radius),
      [1, 0, 0.6, 0.8, 0.6, -0.8, 0, 1, 0, -1, -1, 0],
    );
  });

  test("inverts a cube, and finds a turning point inside a span", () => {
    expectClose(k.parametersWhere(k.bezier([[0], [0], [0], [1]]), [0, 0.001, 0.125, 1]).parameters, [0, 0.1, 0.5, 1]);
    expectClose(k.parametersWhere(bezier(0, 0, 1, 2, 2, 1), [4 / 3, 1], { coordinate: 1 }).parameters, [
      2 / 3,
      1 / 3,
      1,
    ]);
  });

  test("a level stretch gives its ends", () => {
    expectClose(k.parametersWhere(polyline(0, 0, 1, 0, 1, 1, 1, 2, 2, 2), [1]).parameters, [0.25, 0.75]);
    expectClose(k.parametersWhere(k.line([0, 0], [0, 1]), [0, 0.5]).parameters, [0, 1]);
  });

  test("agrees with the sign changes of samples", () => {
    const random = seeded(4);
    for (let degree = 1; degree < 8; degree++) {
      const curve = new k.Curve({ degree, periodic: degree % 2 === 0, points: range(30, () => [random()]) });
      const samples = curve.sample(20001);
      const value = samples[7777] + 1e-3;
      const { parameters } = k.parametersWhere(curve, [value]);
      expect(parameters.length).toBe(samples.filter((x, i) => i > 0 && x > value !== samples[i - 1] > value).length);
      expectClose(
        curve.evaluate(parameters),
        parameters.map(() => value),
        1e-13,
      );
    }
  });
});
