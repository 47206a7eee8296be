// Soaks of a fixed length, which watch the resident memory of the page's process.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { ISOLATED, launch, open, serve } from "../support/browser.js";
import { ROOT } from "../support/process.js";

/** A small Linux image has no ps, and other systems have no /proc. */
function residentKilobytes(id) {
  if (process.platform !== "linux") return Number(execFileSync("ps", ["-o", "rss=", "-p", `${id}`]));
  return Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, "utf8"))[1]);
}

/** An isolated page in a browser of its own, with the library in `globalThis.library`. */
async function isolatedPage() {
  const browser = await launch();
  const server = await serve(ROOT, { headers: ISOLATED, pages: { "/index.html": "<p>" } });
  onTestFinished(() => browser.close().then(server.close));
  const { page } = await open(browser, server.url);
  await page.evaluate(`Promise.all([import("/dist/index.js"), import("/dist/parallel.js")]).then(([core, { Pool }]) => {
    globalThis.library = { ...core, pool: new Pool({ workers: 2 }) };
  })`);
  expect(await page.evaluate("crossOriginIsolated")).toBe(true);
  const session = await browser.newBrowserCDPSession();
  async function megabytes() {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    const ids = processInfo.filter(({ type }) => type === "renderer").map(({ id }) => id);
    return Math.max(...ids.map(residentKilobytes)) / 1024;
  }
  return { page, megabytes };
}

test.each([
  ["results", ({ pool, sphere }) => pool.mesh(sphere(), 512, 512)],
  [
    "shared arrays of the caller's",
    ({ pool, line }) =>
      pool.evaluate(line([0], [4]), new Float64Array(new SharedArrayBuffer(7e6)).fill(0.5), {
        out: new Float64Array(new SharedArrayBuffer(7e6)),
      }),
  ],
])("a pool lets go of %s: 100 calls of 14 MB each", async (_, call) => {
  const { page, megabytes } = await isolatedPage();
  const start = await megabytes();
  for (let round = 0; round < 10; round++) {
    await page.evaluate(`(async () => { for (let i = 0; i < 10; i++) await (${call})(library); })()`);
    expect((await megabytes()) - start).toBeLessThan(500);
  }
});

test("small arrays that are kept do not pin the large ones that are dropped", async () => {
  const { page } = await isolatedPage();
  const arenas = await page.evaluate(() => {
    const { allocate } = globalThis.library;
    const kept = [];
    for (let round = 0; round < 2000; round++) {
      kept.push(allocate(Float64Array, 8));
      allocate(Float64Array, 1e6);
    }
    return new Set(kept.map(({ buffer }) => buffer)).size;
  });
  expect(arenas).toBeLessThanOrEqual(2);
});
