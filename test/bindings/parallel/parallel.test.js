import fc from "fast-check";
import { allocate, Curve } from "knotwork";
import { Pool } from "knotwork/parallel";
import { getEventListeners } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Worker } from "node:worker_threads";
import { afterAll, afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { expectSame } from "../../support/close.js";
import { inNode, scratchFolder } from "../../support/process.js";
import { A, ball, parametersIn, splines } from "../../support/splines.js";

const pool = new Pool({ workers: 2 });
const curve = new Curve(A);
const some = (arbitrary, numRuns) => fc.sample(arbitrary, { numRuns, seed: 7 });
const expectSameMesh = (actual, expected) =>
  Object.keys(expected).forEach((key) => expectSame(actual[key], expected[key]));

afterAll(() => pool.close());
afterEach(() => vi.unstubAllGlobals());

describe.each(["shared memory", "transfers"])("with %s, the bits are those of one thread", (mode) => {
  const prepare = () => mode === "transfers" && vi.stubGlobal("SharedArrayBuffer", undefined);

  test("curves", async () => {
    prepare();
    for (const [k, spline] of some(splines(1), 12).entries()) {
      const options = { derivative: k % 3, backend: k === 5 ? "ts" : "auto" };
      const us = parametersIn(spline, 70_001);
      const sampled = await pool.sample(spline, 70_001, options);
      expect(sampled.buffer instanceof ArrayBuffer).toBe(mode === "transfers");
      expectSame(sampled, spline.sample(70_001, options));
      expectSame(await pool.evaluate(spline, k % 2 ? us : [...us], options), spline.evaluate(us, options));
    }
  });

  test("surfaces and volumes", async () => {
    prepare();
    for (const spline of [...some(splines(2), 6), ...some(splines(3), 3)]) {
      const axes = spline.degree.length === 2 ? [131, 601] : [47, 41, 39];
      const parameters = parametersIn(spline, 40_000);
      expectSame(await pool.grid(spline, axes), spline.grid(...axes));
      expectSame(await pool.evaluate(spline, parameters), spline.evaluate(parameters));
    }
  });

  test("meshes", async () => {
    prepare();
    const surfaces = some(splines(2, { degrees: [2, 4], dimensions: [3, 3] }), 5);
    for (const surface of [ball(), ...surfaces])
      expectSameMesh(await pool.mesh(surface, 167, 593), surface.mesh(167, 593));
  });

  test("lists of splines", async () => {
    prepare();
    const curves = some(splines(1), 200);
    (await pool.sample(curves, 33)).forEach((points, i) => expectSame(points, curves[i].sample(33)));
    const balls = [ball(1), ball(2), ball(3)];
    (await pool.mesh(balls, 200, 200)).forEach((mesh, i) => expectSameMesh(mesh, balls[i].mesh(200, 200)));
    expect(await pool.sample([], 5)).toEqual([]);
    expect(await pool.sample(curve, 0)).toHaveLength(0);
  });
});

test("`out` is filled and returned, whatever memory it has", async () => {
  const length = 200_000;
  for (const out of [
    new Float32Array(length),
    allocate(Float64Array, length),
    new Float32Array(new SharedArrayBuffer(4 * length)),
  ]) {
    expect(await pool.sample(curve, length / 2, { out })).toBe(out);
    expectSame(out, out.constructor.from(curve.sample(length / 2)));
  }
  const out = ball().mesh(300, 300);
  expect(await pool.mesh(ball(2), 300, 300, { out })).toBe(out);
  expectSameMesh(out, ball(2).mesh(300, 300));
});

test("progress rises to the total", async () => {
  const seen = [];
  await pool.grid(ball(), [600, 600], { onProgress: (...counts) => seen.push(counts) });
  expect(seen.length).toBeGreaterThan(4);
  expect(seen).toEqual(seen.toSorted(([a], [b]) => a - b));
  expect(seen.at(-1)).toEqual([360_000, 360_000]);
});

test("an abort stops the work, and nothing is written after it rejects", async () => {
  const controller = new AbortController();
  const out = new Float64Array(new SharedArrayBuffer(8 * 4e6));
  const options = { out, signal: controller.signal, onProgress: () => controller.abort() };
  await expect(pool.sample(curve, 2e6, options)).rejects.toMatchObject({ name: "AbortError" });
  const atRejection = out.slice();
  expectSame(await pool.sample(curve, 3), [0, 0, 2, 2, 6, 1]);
  expectSame(out, atRejection);
  expect(out.at(-1)).toBe(0);
  await expect(pool.sample(curve, 3, { signal: controller.signal })).rejects.toMatchObject({ name: "AbortError" });
});

test("aborted calls reject before any worker answers, and those in the queue are never started", async () => {
  const [own, stop, reason] = [new Pool({ workers: 1 }), new AbortController(), new Error("stale")];
  onTestFinished(() => own.close());
  await own.sample(curve, 3);
  const posted = vi.spyOn(Worker.prototype, "postMessage");
  onTestFinished(() => posted.mockRestore());
  const made = vi.fn();
  vi.stubGlobal(
    "SharedArrayBuffer",
    new Proxy(SharedArrayBuffer, { construct: (Type, [bytes]) => (made(), new Type(bytes)) }),
  );
  const calls = Array.from({ length: 99 }, () =>
    own.sample(curve, 1e6, { signal: stop.signal }).catch((error) => error),
  );
  expect(getEventListeners(stop.signal, "abort")).toHaveLength(1);
  const live = own.sample(curve, 3);
  stop.abort(reason);
  // A reply needs a turn of the event loop, and this gives it none.
  let errors;
  void Promise.all(calls).then((all) => (errors = all));
  for (let i = 0; i < 100; i++) await undefined;
  expect(errors).toEqual(Array(99).fill(reason));
  expect(getEventListeners(stop.signal, "abort")).toHaveLength(0);
  expectSame(await live, [0, 0, 2, 2, 6, 1]);
  expect([posted.mock.calls.length, made.mock.calls.length]).toEqual([2, 1]);
});

test("an ordinary `out` is left alone after an abort, though a worker was busy with it", async () => {
  const [own, stop, out] = [new Pool({ workers: 1 }), new AbortController(), new Float64Array(2e5)];
  onTestFinished(() => own.close());
  const call = own.sample(curve, 1e5, { out, signal: stop.signal });
  stop.abort();
  await expect(call).rejects.toMatchObject({ name: "AbortError" });
  await own.sample(curve, 3);
  expect(out.every((x) => x === 0)).toBe(true);
});

test("`script` is a URL, a URL in a string, or a path", async () => {
  const url = new URL("../../../dist/parallel-node-worker.js", import.meta.url);
  for (const script of [url, url.href, fileURLToPath(url)]) {
    const own = new Pool({ script });
    expectSame(await own.sample(curve, 3).finally(() => own.close()), [0, 0, 2, 2, 6, 1]);
  }
});

test("bad input rejects with the error of one thread, and the pool works on", async () => {
  const us = Array(200_000).fill(1).fill(9, 150_000);
  await expect(pool.evaluate(curve, us)).rejects.toEqual(
    new RangeError("us[150000] must be in the domain [0, 2], but got 9"),
  );
  await expect(
    pool.evaluate(
      curve,
      us.with(99_999, () => 1),
    ),
  ).rejects.toThrow("us[99999] must be a finite number, but got a function");
  await expect(pool.mesh(curve, 5, 5)).rejects.toThrow("spline must be a Surface, but got a Curve");
  await expect(pool.grid(ball(), [5])).rejects.toThrow("axes.length must be 2");
  await expect(pool.sample(curve, 5, { out: new Float64Array(1) })).rejects.toThrow("out.length must be at least 10");
  expectSame(await pool.sample(curve, 3), [0, 0, 2, 2, 6, 1]);
});

test.each([
  ["process.exit(3)", "a worker died: it exited with code 3"],
  ["throw new Error('oops')", "a worker died: oops"],
])("a worker that runs %s rejects that call only", async (death, message) => {
  const script = join(scratchFolder(), "fragile.mjs");
  const worker = new URL("../../../dist/parallel-node-worker.js", import.meta.url);
  writeFileSync(
    script,
    `import { parentPort } from "node:worker_threads";
    import "${worker}";
    const post = parentPort.postMessage.bind(parentPort);
    parentPort.postMessage = (reply) => reply.value[0][0].length === 26 ? setImmediate(() => { ${death}; }) : post(reply);`,
  );
  const fragile = new Pool({ workers: 1, script });
  const [doomed, next] = [fragile.sample(curve, 13), fragile.sample(curve, 3)];
  await expect(doomed).rejects.toThrow(message);
  expectSame(await next, [0, 0, 2, 2, 6, 1]);
  const unfinished = fragile.sample(curve, 3);
  fragile.close();
  await expect(unfinished).rejects.toThrow("the pool is closed");
});

test.each([[[]], [["--jitless"]]])("an idle pool lets Node exit, with flags %j", (flags) => {
  const source = `import { bezier } from "knotwork";
    import { Pool } from "knotwork/parallel";
    report([...(await new Pool().sample(bezier([[0], [4]]), 3))]);`;
  expect(inNode(source, flags)).toEqual([0, 2, 4]);
});
