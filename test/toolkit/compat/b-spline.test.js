import original from "b-spline";
import fc from "fast-check";
import interpolate from "knotwork/b-spline";
import { expect, test } from "vitest";
import { expectClose } from "../../support/close.js";
import { A, splines, SQUARE } from "../../support/splines.js";

const open = splines(1, { degrees: [1, 9] }).filter(({ periodic }) => !periodic);

test("it agrees with the original, with and without knots and weights, at the knots too", () => {
  fc.assert(
    fc.property(open, fc.integer({ min: 0, max: 999 }), fc.boolean(), (curve, thousandths, uniform) => {
      const { degree, points, weights } = curve;
      // Whole knots over a domain of 64 make a parameter land on each exactly, where a torn curve has two values.
      const [lo, hi] = curve.domain;
      const knots = uniform ? undefined : curve.knots.map((knot) => Math.round((64 * (knot - lo)) / (hi - lo)));
      const atKnots = (knots ?? []).filter((knot) => knot > 0 && knot <= 64).map((knot) => knot / 64);
      for (const t of [thousandths / 1000 + 1e-4, 1, ...atKnots]) {
        expectClose(interpolate(t, degree, points, knots, weights), original(t, degree, points, knots, weights), 1e-12);
      }
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("it fills `result`, sees changes in place, and takes what the original takes", () => {
  const points = structuredClone(SQUARE);
  const result = new Float32Array(2);
  expect(interpolate(0, 2, points, null, null, result)).toBe(result);
  expectClose(result, [1, 0]);
  points[0][0] = 4;
  expectClose(interpolate(0, 2, points), [3, 0]);
  expectClose(interpolate("0.3", 2, points), original("0.3", 2, points));
  expectClose(interpolate(0, 2, points, undefined, undefined, points[0]), [3, 0]);
});

test.each([
  [[0.5, 0, SQUARE]],
  [[0.5, 4, SQUARE]],
  [[0.5, 2, SQUARE, [0, 1, 2]]],
  [[-0.01, 2, SQUARE]],
  [[1.01, 2, SQUARE]],
  [[Infinity, 2, SQUARE]],
])("its error for %j is the original's", ([...args]) => {
  let theirs;
  try {
    original(...args);
  } catch (error) {
    theirs = error;
  }
  expect(theirs).toBeInstanceOf(Error);
  expect(() => interpolate(...args)).toThrow(theirs);
});

test("t = 1 is the end, where the original rounds past it", () => {
  const knots = [0.3, 0.3, 0.3, 0.5, 0.9, 0.9, 0.9];
  expect(() => original(1, 2, A.points, knots)).toThrow("out of bounds");
  expect(interpolate(1, 2, A.points, knots, [3, 1, 1, 0.7])).toEqual([6, 1]);
});

test("t = 0 is the start, where the first span is empty and the original gives NaN", () => {
  const knots = [0, 0, 0, 1, 2, 2];
  expect(original(0, 1, A.points, knots)).toEqual([NaN, NaN]);
  expect(interpolate(0, 1, A.points, knots)).toEqual([1, 2]);
});

test.each([
  [[NaN, 2, SQUARE], /t must be a finite number, but got NaN/],
  [[0.5, 1.5, SQUARE], /degree must be an integer/],
  [[0.5, 1, [[0, 0], [1]]], /points\[1\]\[1\] must be a finite number, but got undefined/],
  [[0.5, 2, SQUARE, null, [1, 1]], /weights\[2\] must be a finite number/],
  [[0.5, 1, SQUARE.slice(2), null, [1, -1]], /zero denominator at u = 1.5/],
  [[0.5, 2, SQUARE, [0, 0, 0, 3, 2, 2, 2]], /knots\[4\] must be at least knots\[3\]/],
  [[0.5, 2, SQUARE, [1, 1, 1, 1, 1, 1, 1]], /a domain that is not empty/],
])("bad input %j gets an error, not NaN", (args, message) => {
  expect(() => interpolate(...args)).toThrow(message);
});
