import { Basis, bezier, Curve, Surface, useKernelModule, Volume } from "knotwork";
import { afterEach, describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { expectClose } from "../../support/close.js";
import { A, ball, Q, SQUARE } from "../../support/splines.js";
import { linspace, range } from "../../support/vectors.js";

const curve = new Curve(A);
const withA = (changes) => () => new Curve({ ...A, ...changes });

function refuses(work, Type, message) {
  expect(work).toThrow(Type);
  expect(work).toThrow(message);
}

afterEach(() => {
  expectClose(on("wasm", (options) => curve.sample(101, options)).slice(100, 102), [2, 2]);
});

// prettier-ignore
test.each([
  [() => new Curve(), TypeError, "definition must be an object, but got undefined"],
  [() => new Curve({}), TypeError, "points must be an array or a typed array"],
  [withA({ weight: [1, 2, 2, 1] }), TypeError, "weight is not an option; expected weights"],
  [() => bezier(SQUARE, { weight: [1, 2, 2, 1] }), TypeError, "expected weights"],
  [() => new Curve({ points: SQUARE, closed: true }), TypeError, "expected periodic"],
  [() => curve.with({ knot: [0, 1] }), TypeError, "expected knots"],
  [() => curve.sample(2, { derivatives: 1 }), TypeError, "expected derivative"],
  [withA({ points: [] }), RangeError, "points must be a list of at least one"],
  [withA({ points: [[0, 0], [1, NaN], [2, 2], [3, 3]] }), RangeError, "points[1][1] must be a finite number, but got NaN"],
  [withA({ points: [[0, 0], [1, "2"], [2, 2], [3, 3]] }), TypeError, 'points[1][1] must be a finite number, but got "2"'],
  [withA({ points: [[0, 0], [1, 1], [2], [3, 3]] }), RangeError, "points[2].length must be 2, but got 1"],
  [withA({ points: [0, 0, 1, 1] }), TypeError, "dimension must be given with flat points"],
  [withA({ points: [0, 0, 1], dimension: 2 }), RangeError, "points.length must be a multiple of the dimension, 2, but got 3"],
  [withA({ points: Float64Array.of(0, 1, Infinity, 3), dimension: 1 }), RangeError, "points[2] must be a finite number"],
  [withA({ knots: [0, 0, 0, 2, 1, 2, 2] }), RangeError, "knots[4] must be at least knots[3] = 2"],
  [withA({ knots: [0, 0, 0, NaN, 2, 2, 2] }), RangeError, "knots[3] must be a finite number"],
  [withA({ knots: [0, 0, 0, 1, 1, 1] }), RangeError, "knots.length must be 7"],
  [withA({ knots: [0, 0, 1, 1, 1, 2, 2] }), RangeError, "domain that is not empty, but got [1, 1]"],
  [withA({ periodic: true }), RangeError, "knots.length must be 5"],
  [withA({ weights: [1, 1, 1] }), RangeError, "weights.length must be 4"],
  [withA({ weights: [1, 1, Infinity, 1] }), RangeError, "weights[2] must be a finite number"],
  [withA({ weights: [0, 0, 0, 0] }), RangeError, "only zeros"],
  [withA({ degree: 1.5 }), RangeError, "degree must be an integer from 0 to 128, but got 1.5"],
  [withA({ degree: 4, knots: undefined }), RangeError, "degree must be at most 3 for 4 control points"],
  [withA({ version: 2 }), RangeError, "version"],
  [() => bezier(range(130, (i) => [i])), RangeError, "at most 129"],
  [() => bezier(SQUARE, { domain: [1, 1] }), RangeError, "domain[1] must be greater"],
  [() => new Surface({ points: [SQUARE, Q.points] }), RangeError, "points[1].length must be 4, but got 3"],
  [() => new Surface({ points: [SQUARE, SQUARE], weights: [[1, 1, 1, 1], [1, 1]] }), RangeError, "weights[1].length must be 4"],
  [() => new Surface({ points: [SQUARE, SQUARE], knots: [[0, 0, 1, 1], [0, 1]] }), RangeError, "knots[1].length"],
  [() => new Surface({ points: [0, 1, 2], dimension: 1, size: [2, 2] }), RangeError, "points.length must be 4"],
  [() => new Surface(curve.toJSON()), RangeError, 'kind must be "surface"'],
  [() => new Volume({ points: [SQUARE, SQUARE] }), TypeError, "points[0][0][0] must be an array"],
  [() => new Curve({ points: new Uint8Array(2 ** 24 + 1), dimension: 1 }), RangeError, "at most 16777216"],
  [() => new Basis({ count: 1e9 }), RangeError, "count must be an integer from 1 to 16777216"],
  [() => new Basis({ count: 4 }).matrix(1e9), RangeError, "the number of rows must be at most"],
  [() => new Curve({ ...A, knots: range(7) }).point(1.9), RangeError, "u must be in the domain [2, 4], but got 1.9"],
  [() => curve.point("1"), TypeError, "u must be a finite number"],
  [() => curve.point(1, new Float64Array(1)), RangeError, "out.length must be at least 2"],
  [() => curve.derivative(1, -1), RangeError, "order must be an integer of at least 0"],
  [() => curve.sample(1e12), RangeError, "n must be an integer from 0 to"],
  [() => curve.sample(5, { backend: "gpu" }), RangeError, 'backend must be one of "auto", "wasm", "ts"'],
  [() => new Curve(Q).sample(5, { derivative: 1e6 }), RangeError, "at most 4096 lower derivatives"],
  [() => ball().derivative(0, 0), TypeError, "orders must be 2 orders"],
  [() => ball().grid(1e5, 1e5), RangeError, "the output's length must be at most"],
  [() => ball().mesh(1, 5), RangeError, "nu must be an integer of at least 2"],
  [() => new Surface({ points: [SQUARE, SQUARE] }).mesh(5, 5), RangeError, "dimension must be 3"],
  [() => useKernelModule({}), TypeError, "module must be a WebAssembly.Module"],
])("%#: $2", refuses);

describe.each(BACKENDS)("on %s", (backend) => {
  test.each([0, 1, 511, 512, 2730, 9999, 10_000])("a bad parameter at index %i of a batch", (index) => {
    for (const [value, expected] of [
      [2.001, "in the domain [0, 2]"],
      [NaN, "a finite number"],
      [-Infinity, "a finite number"],
    ]) {
      const us = Float64Array.from(linspace(0, 2, 10_001));
      us[index] = value;
      refuses(() => curve.evaluate(us, { backend }), RangeError, `us[${index}] must be ${expected}, but got ${value}`);
    }
  });

  const matrix = new Basis({ count: 4 }).matrix(5);
  // prettier-ignore
  test.each([
    [() => curve.evaluate([1, null], { backend }), TypeError, "us[1] must be a finite number, but got null"],
    [() => curve.evaluate([NaN], { outside: "clamp", backend }), RangeError, "us[0] must be a finite number"],
    [() => curve.evaluate([1e200], { outside: "extend", backend }), RangeError, "the result at u = 1e+200 overflows"],
    [() => curve.sample(5, { out: new Float64Array(9), backend }), RangeError, "out.length must be at least 10, but got 9"],
    [() => curve.sample(5, { out: [], backend }), TypeError, "out must be a Float64Array or a Float32Array"],
    [() => bezier([[0], [1e40]]).sample(50, { out: new Float32Array(50), backend }), RangeError, "overflows"],
    [() => ball().evaluate([1, 1, 1], { backend }), RangeError, "uvs.length must be a multiple of 2"],
    [() => ball().evaluate([1, 1, 3, 3], { backend }), RangeError, "uvs[3] must be in the domain [0, 2]"],
    [() => ball().grid(3, [0, 3], { backend }), RangeError, "vs[1] must be in the domain [0, 2]"],
    [() => ball().mesh(5, 5, { out: ball().mesh(4, 5), backend }), RangeError, "out.positions.length must be at least 75"],
    [() => matrix.apply(Float64Array.of(0, 1, NaN, 3), { dimension: 1, backend }), RangeError, "points[2] must be a finite number"],
    [() => matrix.apply([0, 1, 2], { dimension: 1, backend }), RangeError, "a multiple of 4"],
    [() => matrix.apply(SQUARE, { weights: [0, 1, 1, 1], backend }), RangeError, "zero denominator at u = 0"],
  ])("%#: $2", refuses);
});
