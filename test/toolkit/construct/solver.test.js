import { fit, interpolate } from "knotwork";
import { expect, test } from "vitest";
import { on } from "../../support/backend.js";
import { expectClose } from "../../support/close.js";
import { inNode } from "../../support/process.js";
import { range } from "../../support/vectors.js";

/** Seeded systems, many of them crowded or singular. Each gives a digest of its curve, or its refusal. */
const SYSTEMS = `
  import { createHash } from "node:crypto";
  import { fit, interpolate, kernelStatus } from "knotwork";
  let seed = 7;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const below = (n) => Math.floor(n * random());
  const outcomes = Array.from({ length: 1500 }, (_, k) => {
    const [size, dimension, periodic] = [2 + below(k % 50 ? 30 : 1500), 1 + below(5), below(3) === 0];
    const list = (length) => Array.from({ length }, () => 2 * random() - 1);
    const points = list(size * dimension);
    let sum = 0;
    const power = [1, 8, 30][below(3)];
    const parameters = Array.from({ length: size + periodic }, () => (sum += 1e-9 + random() ** power));
    const options = { dimension, periodic, parameters, degree: 1 + below(7) };
    const count = 2 + below(size - 1);
    const knots = Array.from({ length: count + (periodic ? 1 : options.degree + 1) }, (_, i) =>
      2 * sum * Math.min(Math.max(periodic ? i / count : (i - options.degree) / (count - options.degree), 0), 1) / (1 + k % 2));
    const ways = [
      () => interpolate(points, options),
      () => interpolate(points, { dimension, tangents: [list(dimension), undefined] }),
      () => fit(points, { ...options, count, pinEnds: k % 2 === 0 }).curve,
      () => fit(points, { ...options, count, knots, pinEnds: k % 3 === 0 }).curve,
    ];
    try {
      return createHash("sha1").update(JSON.stringify(ways[below(4)]())).digest("base64");
    } catch (error) {
      return error.message;
    }
  });
  report([kernelStatus().backend, outcomes]);`;

test("the kernel and its fallback find the same control points, and refuse the same systems", () => {
  const [[first, kernel], [second, fallback]] = [inNode(SYSTEMS), inNode(`delete globalThis.WebAssembly; ${SYSTEMS}`)];
  expect([first, second]).toEqual(["wasm", "ts"]);
  expect(kernel).toEqual(fallback);
  for (const kind of [/=$/, /do not determine/, /swing too far/])
    expect(kernel.filter((outcome) => kind.test(outcome)).length).toBeGreaterThan(20);
});

test("the kernel recovers a cubic from many blocks of points", () => {
  const cubic = (u) => [u, u * u, 1 - u ** 3];
  const parameters = range(2001, (i) => (i / 2000) ** 2);
  const curve = on("wasm", () => interpolate(parameters.map(cubic), { parameters }));
  expectClose(curve.evaluate([0.001, 0.3, 0.999]), [0.001, 0.3, 0.999].flatMap(cubic), 1e-13);
});

test.each([0, 20_000, 39_999])("the error of a long fit counts point %i", (outlier) => {
  const parameters = range(40_000, (i) => i);
  const { error } = fit(
    parameters.map((i) => [+(i === outlier)]),
    { parameters, count: 2 },
  );
  // What a line leaves of one outlier is 1 less its leverage.
  expectClose(error, 1 - 1 / 40_000 - (12 * (outlier - 19_999.5) ** 2) / (40_000 ** 3 - 40_000), 1e-12);
});
