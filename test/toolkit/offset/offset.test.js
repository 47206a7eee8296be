import * as k from "knotwork";
import { describe, expect, test } from "vitest";
import { SCALES, scaled } from "../../support/brute.js";
import { expectClose, rows } from "../../support/close.js";
import { seeded } from "../../support/splines.js";
import { distance, linspace, range } from "../../support/vectors.js";

const { PI, SQRT2 } = Math;
const bezier = (...numbers) => k.bezier(rows(numbers, 2));
const polygon = (...numbers) => k.polyline(rows(numbers, 2), { periodic: true });
const square = polygon(0, 0, 2, 0, 2, 2, 0, 2);
/** Two squares of side 4, and a neck of width 1 and length 2. */
const dumbbell = polygon(0, 0, 4, 0, 4, 1.5, 6, 1.5, 6, 0, 10, 0, 10, 4, 6, 4, 6, 2.5, 4, 2.5, 4, 4, 0, 4);
const isClosed = (curve) => distance(curve.point(0), curve.point(1)) <= 1e-14 * k.arcLength(curve);

/** Every point of the result is at the distance, and every point of the true offset that is clear is in the result. */
function expectOffset(curve, d, tolerance) {
  const result = k.offset(curve, d, { tolerance });
  for (const part of result) {
    const { distances } = k.closestPoints(curve, part.sample(300));
    expect(Math.max(...distances.map((x) => Math.abs(x - Math.abs(d))))).toBeLessThanOrEqual(tolerance);
  }
  const exact = linspace(1e-3, 0.9993, 200).map((u) => {
    const [[x, y], [dx, dy]] = [curve.point(u), curve.derivative(u)];
    return [x + (d * dy) / Math.hypot(dx, dy), y - (d * dx) / Math.hypot(dx, dy)];
  });
  const { distances } = k.closestPoints(curve, exact);
  const clear = exact.filter((_, i) => distances[i] > Math.abs(d) * (1 - 1e-11));
  // A fit that is off by the tolerance moves a sharp tip by several times as much.
  if (clear.length > 0) expect(Math.max(...k.closestPoints(result, clear).distances)).toBeLessThan(10 * tolerance);
  return result;
}

test.each([1e-14, 1e-13, 1e-12, 1e-10])("a control point may lie %d from an end, in any direction", (gap) => {
  for (let angle = 0.3; angle < 2 * PI; angle++) {
    const curve = bezier(0.6, -0.5, 0.6 + gap * Math.cos(angle), -0.5 + gap * Math.sin(angle), -0.5, -0.7, -0.7, 1);
    for (const given of [curve, k.reverse(curve)]) {
      for (const d of [0.2, -0.2]) {
        const result = k.offset(given, d, { tolerance: 1e-6 });
        for (const part of result)
          for (const x of k.closestPoints(given, part.sample(300)).distances) expectClose([x], [0.2], 1e-6);
        // The curve ends in a tiny hook, beside which trimming may take a little too much. So the ends are left out.
        const exact = linspace(0.1, 0.9, 20).map((u) => {
          const [[x, y], [dx, dy]] = [given.point(u), given.derivative(u)];
          return [x + (d * dy) / Math.hypot(dx, dy), y - (d * dx) / Math.hypot(dx, dy)];
        });
        expect(Math.max(...k.closestPoints(result, exact).distances)).toBeLessThan(1e-6);
      }
    }
  }
});

describe.each(SCALES)("at scale %d", (scale) => {
  const expectLengths = (curve, d, lengths, options) => {
    const result = k.offset(scaled(curve, scale), d * scale, options);
    expectClose(
      result.map((part) => k.arcLength(part, { tolerance: 1e-11 * scale }) / scale),
      lengths,
      1e-10,
    );
    if (isClosed(curve)) expect(result.every(isClosed)).toBe(true);
    return result;
  };

  test("lines and arcs stay exact", () => {
    const [moved] = expectLengths(k.line([0, 0], [3, 4]), 5, [5]);
    expectClose(
      moved.points,
      [4, -3, 7, 1].map((x) => x * scale),
      1e-14 * scale,
    );
    const [ring] = expectLengths(k.circle(), 0.5, [3 * PI]);
    for (const point of rows(ring.sample(50), 2)) expectClose(Math.hypot(...point) / scale, 1.5);
    expectLengths(k.elevateDegree(k.circle()), -0.75, [PI / 2]);
    expectLengths(k.arc({ from: 1, to: 3 }), 2, [6]);
    expectLengths(k.circle(), -1, []);
    expectLengths(k.circle(), -3, []);
  });

  test("corners", () => {
    expectLengths(square, 1, [8 + 2 * PI]);
    expect(expectLengths(square, 1, [16], { join: "miter" })[0].degree).toBe(1);
    expectLengths(square, 1, [8 + 4 * SQRT2], { join: "bevel" });
    expectLengths(square, 1, [8 + 4 * SQRT2], { join: "miter", miterLimit: 1.4 });
    expectLengths(k.reverse(square), -1, [8 + 2 * PI]);
    expectLengths(
      k.polyline([
        [0, 0],
        [2, 0],
        [0, 0],
      ]),
      1,
      [4 + 2 * PI],
    );
    for (const [d, lengths] of [
      [-0.25, [6]],
      [-1, []],
      [-1.5, []],
      [-5, []],
    ])
      expectLengths(square, d, lengths);
    const [rounded] = k.offset(square, 1);
    expectLengths(rounded, -1, [8]);
    expectLengths(rounded, -1.5, [4]);
  });

  test("a neck closes", () => {
    // Each half is a square, with two arcs about the neck's corners in one side.
    expectLengths(dumbbell, -1, [7 + PI / 3, 7 + PI / 3]);
    expectLengths(dumbbell, -0.5, [11 + PI / 2, 11 + PI / 2]);
    expectLengths(dumbbell, -0.25, [30 + PI / 2]);
  });

  test("a slot closes", () => {
    const slotted = polygon(0, 0, 5, 0, 5, 4, 3, 4, 3, 1, 2, 1, 2, 4, 0, 4);
    expectLengths(slotted, 0.5, [22], { join: "miter" });
    expectLengths(slotted, 1, [26], { join: "miter" });
    expectLengths(slotted, 0.5, [17 + 1.5 * PI]);
    expectLengths(slotted, 1, [17 + 2 * PI + PI / 3]);
  });

  test("loops are cut where the distance passes the radius of curvature", () => {
    const ellipse = scaled(k.ellipse({ radii: [2, 1] }), scale);
    for (const d of [1, -0.4, -0.5, -0.5001, -0.51, -0.8, -0.99])
      expect(expectOffset(ellipse, d * scale, 1e-5 * scale).map(isClosed)).toEqual([true]);
    expectLengths(k.ellipse({ radii: [2, 1] }), -1.01, []);
    const parabola = scaled(bezier(-2, 4, 0, -4, 2, 4), scale);
    expect(expectOffset(parabola, -scale, 1e-7 * scale)).toHaveLength(1);
  });

  test("cusps, and control points given twice", () => {
    const cusp = bezier(0, 0, 3, 3, 0, 3, 3, 0);
    for (const curve of [cusp, k.withDomain(k.subrange(cusp, 0.1, 0.8), [0, 1]), bezier(0, 0, 0, 0, 1, 1, 2, 0)])
      for (const d of [0.2, -0.2]) expect(expectOffset(scaled(curve, scale), d * scale, 1e-5 * scale)).toHaveLength(1);
  });
});

test("random curves, open and closed, agree with brute force", () => {
  const random = seeded(15);
  for (let i = 0; i < 40; i++) {
    const count = 5 + (i % 4);
    const star = i % 3 === 0;
    const points = range(count, (j) => {
      const [radius, angle] = [0.2 + random(), (2 * PI * j) / count];
      return star ? [radius * Math.cos(angle), radius * Math.sin(angle)] : [random(), random()];
    });
    const weights = i % 5 === 0 ? range(count, () => 0.5 + random()) : undefined;
    const curve = new k.Curve({ points, weights, degree: 1 + ((i % 7) % 4), periodic: i % 3 < 2 });
    const result = expectOffset(curve, (random() - 0.5) * 0.6, 10 ** -(3 + (i % 5)));
    if (star) expect(result.every(isClosed)).toBe(true);
  }
});

test("a fine polygon shrinks to one loop", () => {
  const fine = k.polyline(rows(k.ellipse({ radii: [2, 1] }).sample(500), 2), { periodic: true });
  expect(expectOffset(fine, -0.8, 1e-8).map(isClosed)).toEqual([true]);
});

test("a curve in space keeps its z, and bad input is named", () => {
  expectClose(k.offset(k.line([0, 0, 7], [1, 0, 7]), 1)[0].points, [0, -1, 7, 1, -1, 7]);
  expect(k.offset(square, 0)).toEqual([square]);
  expect(() => k.offset(k.line([0, 0, 0], [1, 0, 1]), 1)).toThrow("every z");
  expect(() => k.offset(bezier(1, 1, 1, 1), 1)).toThrow("single point");
  expect(() => k.offset(square, NaN)).toThrow("distance");
  expect(() => k.offset(square, 1, { join: "square" })).toThrow("join");
  expect(() => k.offset(square, 1, { tolerance: 1e-18 })).toThrow("tolerance must be at least");
});
