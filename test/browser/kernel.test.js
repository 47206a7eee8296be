import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { ISOLATED, launch, open, serve } from "../support/browser.js";
import { ROOT } from "../support/process.js";

let browser;
beforeAll(async () => void (browser = await launch()));
afterAll(() => browser.close());

/**
 * Runs `work` as a script of the page itself, or of a worker, so that the page's policy binds it.
 * It gets the library, and may use nothing else from this file.
 */
async function inPage(work, { headers, worker = false } = {}) {
  const run = `import * as knotwork from "/dist/index.js";
    import { Pool } from "/dist/parallel.js";
    import { faultsIn } from "/test/support/exact.js";
    (${work})({ knotwork, Pool, faultsIn }).then((value) => ({ value }), (error) => ({ error: error.stack }))`;
  const pages = {
    "/index.html": '<script type="module" src="/main.js"></script>',
    "/worker.js": `${run}.then((outcome) => postMessage(outcome));`,
    "/main.js": worker
      ? 'new Worker("/worker.js", { type: "module" }).onmessage = ({ data }) => console.info(JSON.stringify(data));'
      : `${run}.then((outcome) => console.info(JSON.stringify(outcome)));`,
  };
  const server = await serve(ROOT, { headers, pages });
  const { page, errors } = await open(browser, "about:blank");
  onTestFinished(() => page.close().then(server.close));
  const [message] = await Promise.all([
    page.waitForEvent("console", {
      predicate: (line) => line.type() === "info" && line.text().startsWith("{"),
      timeout: 100_000,
    }),
    page.goto(server.url, { waitUntil: "commit" }),
  ]);
  const { value, error } = JSON.parse(message.text());
  expect(error).toBeUndefined();
  return { ...value, errors };
}

async function exactVectors({ knotwork, faultsIn }) {
  const vectors = await (await fetch("/test/exact.json")).json();
  const status = knotwork.kernelStatus();
  const faults = vectors.flatMap((vector) => faultsIn(knotwork, vector, status.backend === "wasm" ? "wasm" : "auto"));
  return { status, faults, count: vectors.length, inWorker: !("document" in globalThis) };
}

test.each([false, true])("the exact vectors hold on wasm; in a worker: %s", async (worker) => {
  const expected = { status: { backend: "wasm" }, faults: [], count: 61, inWorker: worker, errors: [] };
  expect(await inPage(exactVectors, { worker })).toEqual(expected);
});

test("under a Content Security Policy that forbids wasm, they hold on the fallback", async () => {
  const result = await inPage(exactVectors, { headers: { "Content-Security-Policy": "default-src 'self'" } });
  expect(result).toMatchObject({ status: { backend: "ts" }, faults: [], count: 61 });
  expect(result.status.reason).toMatch(/Content Security Policy/i);
});

test("WebGL takes an array in linear memory as it is", async () => {
  const result = await inPage(async ({ knotwork: { allocate, line } }) => {
    const out = line([0], [4]).sample(5, { out: allocate(Float32Array, 5), backend: "wasm" });
    const gl = new globalThis.OffscreenCanvas(1, 1).getContext("webgl2");
    const back = new Float32Array(5);
    gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ARRAY_BUFFER, out, gl.DYNAMIC_DRAW);
    gl.getBufferSubData(gl.ARRAY_BUFFER, 0, back);
    return { back: [...back], bytes: gl.getBufferParameter(gl.ARRAY_BUFFER, gl.BUFFER_SIZE) };
  });
  expect(result).toEqual({ back: [0, 1, 2, 3, 4], bytes: 20, errors: [] });
});

describe.each([true, false])("knotwork/parallel; cross-origin isolated: %s", (isolated) => {
  const headers = isolated ? ISOLATED : {};

  test("its results are those of one thread, bit for bit", async () => {
    const work = async ({ knotwork: { circle, torus }, Pool }) => {
      const [pool, curve, surface] = [new Pool({ workers: 2 }), circle(), torus({ radius: 3 })];
      const us = new Float64Array(500_001).map((_, i) => (i * 0.618034) % 1);
      const progress = [];
      const mesh = await pool.mesh(surface, 700, 701, { onProgress: (done, total) => progress.push(done / total) });
      const pairs = [
        ...Object.entries(surface.mesh(700, 701)).map(([key, array]) => [mesh[key], array]),
        [await pool.evaluate(curve, us), curve.evaluate(us)],
        [await pool.grid(surface, [600, 601]), surface.grid(600, 601)],
        [(await pool.sample([curve, curve], 400_000))[1], curve.sample(400_000)],
      ];
      pool.close();
      return {
        isolated: globalThis.crossOriginIsolated,
        shared: !(mesh.positions.buffer instanceof ArrayBuffer),
        same: pairs.map(([a, b]) => a.length === b.length && a.every((x, i) => Object.is(x, b[i]))),
        progress: [progress.length > 1, progress.at(-1)],
      };
    };
    const expected = { isolated, shared: isolated, same: Array(7).fill(true), progress: [true, 1], errors: [] };
    expect(await inPage(work, { headers })).toEqual(expected);
  });

  test("an error or an abort rejects its call alone, and so does a worker that cannot start", async () => {
    const work = async ({ knotwork: { line }, Pool }) => {
      const [pool, curve, stop] = [new Pool({ workers: 2 }), line([0], [4]), new AbortController()];
      const refusal = (call) =>
        call.then(
          () => "resolved",
          ({ name, message }) => `${name}: ${message}`,
        );
      const us = new Float64Array(400_000).fill(2, 399_999);
      return {
        bad: await refusal(pool.evaluate(curve, us)),
        aborted: await refusal(pool.sample(curve, 4e6, { signal: stop.signal, onProgress: () => stop.abort() })),
        lost: await refusal(new Pool({ script: "/missing.js" }).sample(curve, 1e6)),
        end: (await pool.sample(curve, 1e6)).at(-1),
      };
    };
    expect(await inPage(work, { headers })).toMatchObject({
      bad: expect.stringMatching(/^RangeError: us\[399999\] must be in the domain/),
      aborted: expect.stringMatching(/^AbortError/),
      lost: expect.stringMatching(/could not be loaded/),
      end: 4,
    });
  });
});
