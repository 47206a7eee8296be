import fc from "fast-check";
import * as knotwork from "knotwork";
import { describe, expect, test } from "vitest";
import { BACKENDS, kernelCalls } from "../../support/backend.js";
import { expectClose, expectSame } from "../../support/close.js";
import { cloud, forAll, splines, SQUARE } from "../../support/splines.js";
import { linspace } from "../../support/vectors.js";

const { arcLength, bezier, circle, curvatures, Curve, frenetFrames, line, parametersAtLengths, polyline } = knotwork;
const { rotationMinimizingFrames, sampleEvenly, tangents, torsions } = knotwork;

describe.each(BACKENDS)("on %s", (backend) => {
  test("lengths wrap on a loop", () => {
    const square = polyline(SQUARE, { periodic: true });
    expectClose(parametersAtLengths(square, [9, -1, 801, 8, 0], { backend }), [1 / 8, 7 / 8, 1 / 8, 1, 0], 1e-9);
    expectClose(parametersAtLengths(circle(), [5 * Math.PI], { backend }), [0.5], 1e-9);
    expectClose(arcLength(square, { from: -2.125, to: 3.25, backend }), 43, 1e-9);
  });

  test("the way back from lengths holds beside a stop", () => {
    // The length of t³ is itself.
    const lengths = [1e-15, 1e-9, 1e-3, ...linspace(0.01, 1, 50)];
    const found = parametersAtLengths(bezier([[0], [0], [0], [1]]), lengths, { tolerance: 1e-12, backend });
    expectClose(
      found.map((t) => t ** 3),
      lengths,
      1e-12,
    );
  });
});

test("a curve is measured once, and one answer does not depend on the others", () => {
  const path = new Curve({ points: cloud(40, 3, 1) });
  const lengths = linspace(0, arcLength(path), 50);
  const all = parametersAtLengths(path, lengths);
  const before = kernelCalls();
  expectSame(
    lengths.toReversed().map((length) => parametersAtLengths(path, [length])[0]),
    all.toReversed(),
  );
  expect(kernelCalls()).toBe(before);
});

test.each([Float64Array, Float32Array])("out takes %o, and what lies beyond is left alone", (Type) => {
  const curve = new Curve({ points: cloud(6, 3, 1) });
  const room = () => new Type(20).fill(9);
  const expectFilled = (out, expected) =>
    expectSame(out, [...Type.from(expected), ...Array(20 - expected.length).fill(9)]);
  for (const work of [tangents, curvatures, torsions, parametersAtLengths]) {
    const out = room();
    expect(work(curve, [0, 0.3, 1], { out })).toBe(out);
    expectFilled(out, work(curve, [0, 0.3, 1]));
  }
  for (const work of [frenetFrames, rotationMinimizingFrames]) {
    const out = { tangents: room(), normals: room(), binormals: room() };
    expect(work(curve, 4, { out })).toBe(out);
    for (const [key, expected] of Object.entries(work(curve, 4))) expectFilled(out[key], expected);
  }
  const out = { points: room(), parameters: room() };
  expectClose(sampleEvenly(line([0], [4]), { spacing: 2, out }).points, [0, 2, 4]);
  expectClose(out.parameters, [0, 0.5, 1, ...Array(17).fill(9)]);
});

test("a bad out is refused", () => {
  const array = new Float64Array(6);
  expect(() => tangents(circle(), 4, { out: array })).toThrow("out.length must be at least 8");
  expect(() => frenetFrames(circle(), 2, { out: array })).toThrow("out must be an object");
  expect(() => sampleEvenly(circle(), { count: 3, out: { points: array, parameters: array } })).toThrow("overlaps");
});

test("even samples lie at their lengths, on the kernel as on the fallback, past stops and cusps too", () => {
  forAll(
    [splines(1, { degrees: [1, 5], dimensions: [1, 3] }), fc.constantFrom(2, 30, 700), fc.boolean()],
    (given, count, stops) => {
      const curve = stops
        ? given.with({ points: given.points.map((point, i, all) => (i % 3 ? all[i - (i % 3)] : point)) })
        : given;
      const exact = { tolerance: 1e-12, backend: "ts" };
      const wanted = linspace(0, arcLength(curve, exact), count);
      for (const backend of BACKENDS) {
        const { parameters } = sampleEvenly(curve, { count, tolerance: 1e-8, backend });
        expectClose(
          parameters.map((to) => arcLength(curve, { ...exact, to })),
          wanted,
          1e-8,
        );
      }
    },
    60,
  );
});
