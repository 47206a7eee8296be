import { bezier, Curve } from "knotwork";
import { expect, test } from "vitest";
import { linearMemoryBytes, on } from "../../support/backend.js";
import { expectClose, expectSame } from "../../support/close.js";
import { inNode } from "../../support/process.js";
import { A, ball } from "../../support/splines.js";
import { linspace } from "../../support/vectors.js";

const MEGABYTE = 2 ** 20;

test("linear memory does not grow with the number of samples", () => {
  const work = (side) => {
    on("wasm", (options) => new Curve(A).sample(side * side, options));
    on("wasm", (options) => new Curve(A).evaluate(new Float64Array(side * side).fill(0.5), options));
    on("wasm", (options) => ball().grid(2, side * side, options));
    on("wasm", (options) => ball().mesh(side, side, options));
    return linearMemoryBytes();
  };
  expect(work(1500)).toBe(work(600));
  expect(linearMemoryBytes()).toBeLessThan(4 * MEGABYTE);
});

test("200,000 short-lived splines leak nothing", () => {
  const [before, after] = inNode(
    `import { bezier } from "knotwork";
    const churn = (count) => {
      for (let i = 0; i < count; i++) bezier([[0, 0], [i, 1], [2, 2]]).sample(9, { backend: "wasm" });
      gc();
      gc();
      const { heapUsed, external } = process.memoryUsage();
      return heapUsed + external;
    };
    report([churn(20_000), churn(200_000)]);`,
    ["--expose-gc"],
  );
  expect(after - before).toBeLessThan(MEGABYTE / 2);
});

test("a result survives later calls, and a spline survives the emptying of the cache", () => {
  const curve = new Curve(A);
  const held = curve.sample(101);
  const copy = held.slice();
  for (let i = 0; i < 5000; i++) bezier([[i], [1]]).sample(20);
  expectSame(held, copy);
  expectSame(curve.sample(101), copy);
});

test("two million control points work", () => {
  const count = 2_000_000;
  const points = Float64Array.from({ length: 2 * count }, (_, i) => (i % 2 ? 7 : i / 2));
  // On the knots 0, 1, 2 ... a cubic reproduces the line through its Greville abscissae.
  const curve = new Curve({ points, dimension: 2, knots: Float64Array.from({ length: count + 4 }, (_, i) => i) });
  const expected = linspace(3, count, 1001).map((u) => [u - 2, 7]);
  for (const backend of ["wasm", "ts"])
    expectClose(
      on(backend, (options) => curve.sample(1001, options)),
      expected,
      1e-14 * count,
    );
});
