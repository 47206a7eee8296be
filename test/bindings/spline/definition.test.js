import fc from "fast-check";
import { bezier, Curve, Surface } from "knotwork";
import { expect, test } from "vitest";
import { expectClose, expectSame } from "../../support/close.js";
import { A, forAll, parametersIn, Q, splines, SQUARE } from "../../support/splines.js";
import { range } from "../../support/vectors.js";

test("the defaults", () => {
  expect(new Curve({ points: [...SQUARE, [5, 5]] }).knots).toEqual([0, 0, 0, 0, 0.5, 1, 1, 1, 1]);
  expect(new Curve({ points: SQUARE.slice(0, 2) }).degree).toBe(1);
  expect(new Curve({ points: A.points, knots: A.knots }).degree).toBe(2);
  expect(new Curve({ ...A, knots: range(7) }).domain).toEqual([2, 4]);
  expect(new Curve({ points: SQUARE, periodic: true }).knots).toEqual([0, 0.25, 0.5, 0.75, 1]);
  expect(new Surface({ points: [SQUARE, SQUARE] }).degree).toEqual([1, 3]);
});

test("flat and nested points are the same", () => {
  expect(new Curve({ points: Float32Array.from(SQUARE.flat()), dimension: 2 }).points).toEqual(SQUARE);
  const points = [SQUARE, A.points];
  expect(new Surface({ points: points.flat(2), size: [2, 4], dimension: 2 }).points).toEqual(points);
});

test("a spline keeps its own copy of the data", () => {
  const points = Float64Array.from(SQUARE.flat());
  const curve = new Curve({ points, dimension: 2 });
  points.fill(7);
  curve.toJSON().points.fill(7);
  expect(() => (curve.points[0][0] = 7)).toThrow(TypeError);
  expectSame(curve.sample(2), [0, 0, 0, 2]);
});

test("`with` replaces what it is given, and keeps the rest", () => {
  const circle = new Curve(Q);
  const doubled = circle.with({ points: [2, 0, 2, 2, 0, 2] });
  expectClose(doubled.sample(3), [2, 0, Math.SQRT2, Math.SQRT2, 0, 2]);
  expectClose(circle.with({ weights: undefined }).point(0.5), [0.75, 0.75]);
  expectClose(circle.point(0.5), [Math.SQRT1_2, Math.SQRT1_2]);
  expect(new Curve({ points: SQUARE }).with({ points: [...SQUARE, [1, 1]] }).knots).toHaveLength(9);
  expect(() => new Curve(A).with({ points: Q.points })).toThrow(/knots.length/);
});

test("a curve does not depend on those made before it", () => {
  const points = [...SQUARE, [5, 5]];
  const knots = [0, 0, 0, 1, 2, 3, 3, 3];
  const first = new Curve({ points, knots });
  knots[3] = 1.5;
  expect(new Curve({ points, knots }).knots).toEqual([0, 0, 0, 1.5, 2, 3, 3, 3]);
  expect(first.knots).toEqual([0, 0, 0, 1, 2, 3, 3, 3]);
  expect(() => new Curve({ points, knots: knots.map(String) })).toThrow(TypeError);
  expect([1, 2, undefined, 1].map((degree) => new Curve({ points, degree }).degree)).toEqual([1, 2, 3, 1]);
  expect([false, true, undefined].map((periodic) => new Curve({ points, periodic }).knots.length)).toEqual([9, 6, 9]);
  expect([0, -0].map((lo) => bezier(SQUARE, { domain: [lo, 1] }).domain[0])).toEqual([0, -0]);
  // The same knots, but only a default follows an edit.
  expect(new Curve({ points: SQUARE }).with({ points }).knots).toHaveLength(9);
  expect(() => bezier(SQUARE).with({ points, degree: 3 })).toThrow(/knots.length/);
});

test("toJSON round-trips exactly", () => {
  forAll([fc.oneof(splines(1), splines(2), splines(3))], (spline) => {
    const copy = new spline.constructor(JSON.parse(JSON.stringify(spline)));
    const parameters = parametersIn(spline, 5);
    expect(copy.toJSON()).toEqual(spline.toJSON());
    expectSame(copy.evaluate(parameters), spline.evaluate(parameters));
  });
});
