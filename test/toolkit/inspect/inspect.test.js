import * as knotwork from "knotwork";
import { expect, test } from "vitest";
import { expectClose, rows } from "../../support/close.js";
import { A, forAll, parametersIn, Q, splines, SQUARE } from "../../support/splines.js";
import { dot, linspace, range } from "../../support/vectors.js";

const { Basis, bernstein, bezier, blossom, circle, continueBezier, continuity, continuityBetween, cubicBasis, Curve } =
  knotwork;
const { deBoorTriangle, deCasteljauTriangle, forwardDifferences, fromMonomial, greville, horner, insertKnot } =
  knotwork;
const { line, split, toMonomial, withDomain } = knotwork;

const arch = rows([1, 1, 1, 10, 10, 10, 10, 1], 2);

test("the textbook triangles", () => {
  expectClose(deCasteljauTriangle(bezier(arch), 1 / 3).slice(2), [
    [
      [2, 6],
      [6, 9],
    ],
    [[10 / 3, 7]],
  ]);
  expectClose(deBoorTriangle(new Curve({ points: arch, knots: range(8) }), 10 / 3)[1], [
    [1, 8],
    [5, 10],
    [10, 9],
  ]);
  expectClose(blossom(bezier(arch), [0, 0, 1]), arch[1]);
});

test("triangles and blossoms end on the curve, and blossoms at the knots are the control points", () => {
  forAll([splines(1, { degrees: [1, 5] })], (curve) => {
    const { degree, knots, points, periodic } = curve;
    for (const u of parametersIn(curve, 3).filter((x) => x < curve.domain[1])) {
      const ends = [
        deBoorTriangle(curve, u).at(-1)[0],
        deCasteljauTriangle(curve, u).at(-1)[0],
        blossom(curve, Array(degree).fill(u), { at: u }),
      ];
      expectClose(ends, Array(3).fill(curve.point(u)));
      const first = knots.findLastIndex((knot) => knot <= u) - degree;
      if (!periodic)
        expectClose(blossom(curve, knots.slice(first + 1, first + 1 + degree), { at: u }), points[first], 1e-9);
    }
  });
});

test("Bernstein polynomials and Greville abscissae", () => {
  expectClose(bernstein(3, 0.25), [27 / 64, 27 / 64, 9 / 64, 1 / 64]);
  expect(greville(new Curve(A))).toEqual([0, 0.5, 1.5, 2]);
  expect(greville(new Basis({ count: 4 }))).toEqual([0, 1 / 3, 2 / 3, 1]);
});

test("monomial coefficients, Horner's rule and forward differences", () => {
  const coefficients = rows([1, 1, 0, 27, 27, -27, -18, 0], 2);
  expect(toMonomial(arch)).toEqual(coefficients);
  expect(fromMonomial(coefficients)).toEqual(arch);
  expectClose(horner(coefficients, 1 / 3), [10 / 3, 7]);
  expectClose([...forwardDifferences(coefficients, 1000)], bezier(arch).sample(1001), 1e-12);
});

test("the cubic basis matrices", () => {
  const blend = (name, t) =>
    range(4, (j) =>
      dot(
        cubicBasis(name).map((row) => row[j]),
        [1, t, t * t, t ** 3],
      ),
    );
  for (const t of linspace(0, 1, 5)) {
    expectClose(blend("bezier", t), bernstein(3, t));
    expectClose(
      blend("b-spline", t),
      [(1 - t) ** 3, 3 * t ** 3 - 6 * t * t + 4, 3 * (1 - t) ** 3 - 6 * (1 - t) ** 2 + 4, t ** 3].map((x) => x / 6),
    );
    const [b0, b1, b2, b3] = bernstein(3, t);
    expectClose(blend("hermite", t), [b0 + b1, b2 + b3, b1 / 3, -b2 / 3]);
    expectClose(blend("catmull-rom", t), [-b1 / 6, b0 + b1 + b2 / 6, b2 + b3 + b1 / 6, -b2 / 6]);
  }
  range(4, (k) =>
    expectClose(
      blend("interpolating", k / 3),
      range(4, (j) => +(j === k)),
    ),
  );
});

const orders = ({ parametric, geometric }) => [parametric, geometric];

test("continuity at knots", () => {
  expect(continuity(new Curve(A))).toEqual([{ u: 1, parametric: 1, geometric: 1 }]);
  expect(continuity(insertKnot(new Curve(A), 0.3, { times: 3 })).map(orders)).toEqual([
    [3, 3],
    [1, 1],
  ]);
  expect(continuity(circle({ center: [1e4, 0] })).map(orders)).toEqual(Array(3).fill([1, 3]));
  expect(continuity(new Curve({ points: SQUARE, periodic: true, degree: 1 })).map(orders)).toEqual(
    Array(4).fill([0, 0]),
  );
  expect(continuity(new Curve({ points: SQUARE, degree: 1, knots: [0, 0, 1, 1, 2, 2] })).map(orders)).toEqual([
    [-1, -1],
  ]);
});

test("continuity between curves", () => {
  const [first, second] = split(bezier(arch), 0.4);
  const between = (a, b) => orders(continuityBetween(a, b));
  expect(between(first, second)).toEqual([3, 3]);
  expect(between(first, withDomain(second, [0, 9]))).toEqual([0, 3]);
  expect(between(second, first)).toEqual([-1, -1]);
  expect(between(new Curve(Q), line([0, 1], [-5, 1]))).toEqual([0, 1]);
  expect(between(line([0, 0], [1, 0]), line([1, 0], [0, 0]))).toEqual([0, 0]);
  expect(between(first, continueBezier(first, [[0, 0]], { continuity: 2 }))).toEqual([2, 2]);
  // (t², t³) is smooth as a function, and has a cusp at 0.
  expect(between(...split(bezier(rows([1, -1, -1 / 3, 1, -1 / 3, -1, 1, 1], 2)), 0.5))).toEqual([3, 0]);
});

test.each([1, 100, 1e4])(
  "a segment that stops at a doubled point of weight %d joins and continues straight",
  (weight) => {
    for (let k = 0; k < 100; k++) {
      const along = (t) => [Math.sin(7 * k) + t * Math.cos(k), Math.cos(3 * k) + t * Math.sin(k)];
      const stopping = bezier([along(-1), along(0), along(0)], { weights: [0.7, weight, 0.7] });
      expect(continuityBetween(stopping, line(along(0), along(1))).geometric).toBe(1);
      const next = continueBezier(stopping, [], { continuity: "G1" });
      expectClose(knotwork.tangents(next, [1]), [Math.cos(k), Math.sin(k)], 1e-12);
    }
  },
);
