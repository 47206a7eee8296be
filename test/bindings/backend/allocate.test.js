import fc from "fast-check";
import { allocate, Basis, Curve } from "knotwork";
import { expect, test, vi } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { expectSame } from "../../support/close.js";
import { inNode } from "../../support/process.js";
import { A, ball, forAll, parametersIn, splines } from "../../support/splines.js";
import { range } from "../../support/vectors.js";

/** A copy in linear memory that starts `skip` elements into its allocation, between guards. */
function placed(values, skip = 0) {
  const whole = allocate(values.constructor, values.length + skip + 8).fill(77);
  const view = whole.subarray(skip, skip + values.length);
  view.set(values);
  const guarded = () => expectSame([...whole.slice(0, skip), ...whole.slice(-8)], Array(skip + 8).fill(77));
  return { view, guarded };
}

test("arrays in linear memory get the same bits, and nothing beside them is touched", () => {
  const anySpline = fc.oneof(splines(1), splines(2));
  const types = fc.constantFrom(Float64Array, Float32Array);
  forAll(
    [anySpline, fc.integer({ min: 1, max: 1200 }), types, fc.nat(3), fc.nat(2), fc.constantFrom(...BACKENDS)],
    (spline, count, Type, skip, order, backend) => {
      const curve = spline instanceof Curve;
      const derivative = curve ? order : [0, order];
      const parameters = parametersIn(spline, count);
      const input = placed(parameters, skip);
      const calls = [
        (options, inPlace) => spline.evaluate(inPlace ? input.view : parameters, options),
        (options) => (curve ? spline.sample(count + 1, options) : spline.grid(3, count, options)),
      ];
      for (const call of calls) {
        const expected = Type.from(call({ derivative, backend }, false));
        const { view, guarded } = placed(new Type(expected.length), skip);
        expectSame(
          on(backend, () => call({ derivative, backend, out: view }, true)),
          expected,
        );
        guarded();
      }
      expectSame(input.view, parameters);
    },
  );
});

test.each([
  [2, 2],
  [7, 13],
  [5, 1030],
])("a %i x %i mesh in place", (nu, nv) => {
  const expected = ball().mesh(nu, nv);
  const places = Object.entries(expected).map(([key, array]) => [key, placed(new array.constructor(array.length), 1)]);
  ball().mesh(nu, nv, { out: Object.fromEntries(places.map(([key, { view }]) => [key, view])) });
  for (const [key, { view, guarded }] of places) {
    expectSame(view, expected[key]);
    guarded();
  }
});

test("parameters, control points and results are not copied", () => {
  const curve = new Curve(A);
  const matrix = new Basis({ count: 4 }).matrix(16);
  const input = placed(Float64Array.from(range(8000, (i) => (i + 1) / 4001))).view;
  const out = allocate(Float64Array, 32_000);
  for (const work of [() => curve.evaluate(input, { out }), () => matrix.apply(input, { dimension: 2, out })]) {
    work();
    const set = vi.spyOn(Object.getPrototypeOf(Float64Array.prototype), "set");
    on("wasm", work);
    expect(set).not.toHaveBeenCalled();
    set.mockRestore();
  }
  expectSame(out, matrix.apply(input.slice(), { dimension: 2 }));
});

test("clamping does not change the user's parameters", () => {
  const us = placed(Float64Array.of(-1, 1, 3)).view;
  expectSame(new Curve(A).evaluate(us, { outside: "clamp" }), [0, 0, 2, 2, 6, 1]);
  expectSame(us, [-1, 1, 3]);
});

test("an array outlives more allocations, and a spline too large for its arena", () => {
  const held = allocate(Float64Array, 3).fill(5);
  const out = allocate(Float64Array, 2);
  for (let i = 0; i < 5; i++) expect(allocate(Float32Array, 2 ** 24).at(-1)).toBe(0);
  const points = Float64Array.from({ length: 1_500_000 }, (_, i) => i);
  expectSame(
    on("wasm", (options) => new Curve({ points, dimension: 1 }).sample(2, { ...options, out })),
    [0, 1_499_999],
  );
  expectSame(held, [5, 5, 5]);
});

test("arrays are reclaimed without a free(), but not while a subarray lives", () => {
  const { kept, resident } = inNode(`import { allocate } from "knotwork";
    const part = allocate(Float64Array, 1000).fill(3).subarray(998);
    for (let i = 0; i < 250; i++) allocate(Float64Array, 1e6).fill(1);
    report({ kept: [...part], resident: process.memoryUsage().rss });`);
  expect(kept).toEqual([3, 3]);
  expect(resident).toBeLessThan(1e9);
});

test.each([
  [8, 1e6],
  [8, 4e3],
  [4e3, 1e6],
])("arrays of %i numbers that are kept do not each pin an arena of those of %i that are dropped", (small, large) => {
  const arenas = inNode(`import { allocate } from "knotwork";
    const buffers = new Set();
    for (let bytes = 0; bytes < 2 ** 30; bytes += allocate(Float64Array, ${large}).byteLength)
      buffers.add(allocate(Float64Array, ${small}).buffer);
    report(buffers.size);`);
  expect(arenas).toBeLessThanOrEqual(2);
});

test("bad requests and a full address space are clear errors", () => {
  expect(() => allocate(Array, 1)).toThrow("type must be Float64Array, Float32Array or Uint32Array");
  expect(() => allocate(Float64Array, 2 ** 40)).toThrow("length must be an integer from 0 to 134217728");
  const message = inNode(`import { allocate, kernelStatus } from "knotwork";
    kernelStatus();
    WebAssembly.Memory = function () { throw new RangeError("could not allocate memory"); };
    try { allocate(Float64Array, 10); } catch (error) { report(error.message); }`);
  expect(message).toMatch("there is no room for 80 more bytes");
});

test("without wasm it gives ordinary arrays", () => {
  const source = `import { allocate, bezier } from "knotwork";
    report([...bezier([[0], [4]]).sample(3, { out: allocate(Float32Array, 4) })]);`;
  expect(inNode(source, ["--jitless"])).toEqual([0, 2, 4, 0]);
});
