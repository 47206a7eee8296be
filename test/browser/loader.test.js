import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launch, open, serve } from "../support/browser.js";
import { ROOT } from "../support/process.js";
import { rack, TOP_FACE } from "../support/rack.js";

const root = mkdtempSync(join(tmpdir(), "knotwork-"));
let browser, server, page;

beforeAll(async () => {
  const from = (name) => JSON.stringify(join(ROOT, "dist", name));
  writeFileSync(
    join(root, "index.html"),
    `<script type="module">
      import { FormatError } from ${from("formats.js")};
      import { ModelLoader } from ${from("three-loader.js")};
      Object.assign(globalThis, { FormatError, loader: new ModelLoader().setOptions({ worker: true, edges: true }) });
    </script>`,
  );
  await build({ root, configFile: false, logLevel: "error" });
  const pages = { "/rack.step": rack(), "/broken.step": rack({ broken: true }) };
  [browser, server] = await Promise.all([launch(), serve(join(root, "dist"), { pages })]);
  ({ page } = await open(browser, server.url));
}, 120_000);

afterAll(async () => {
  server?.close();
  await browser?.close();
  rmSync(root, { recursive: true });
});

test("a worker gives what the main thread gives, tells of its progress, and is then ended", async () => {
  const closed = page.waitForEvent("worker").then((worker) => new Promise((resolve) => worker.on("close", resolve)));
  const { steps, texts } = await page.evaluate(async () => {
    const steps = [];
    const onProgress = ({ stage, done, total }) => steps.push(`${stage} ${done}/${total}`);
    const loads = [{ onProgress }, { worker: false }].map((own) =>
      globalThis.loader.loadAsync("rack.step", undefined, own),
    );
    const texts = (await Promise.all(loads)).map((model) => JSON.stringify(model).replace(/[\da-f-]{36}/g, ""));
    return { steps, texts };
  });
  await closed;
  expect(steps).toEqual(["reading 0/1", "reading 1/1", "meshing 6/6"]);
  expect(texts[0]).toContain('"name":"cube"');
  expect(texts[0]).toBe(texts[1]);
});

test("a worker's FormatError keeps its class and its fields", async () => {
  const fault = await page.evaluate(() =>
    globalThis.loader
      .loadAsync("broken.step")
      .catch((error) => ({ ...error, own: error instanceof globalThis.FormatError })),
  );
  expect(fault).toMatchObject({ own: true, file: "broken.step", option: "skipBroken" });
  expect(fault.reason).toContain(`#${TOP_FACE}`);
});

test("a signal stops a worker that has begun", async () => {
  const outcome = await page.evaluate((text) => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    return globalThis.loader.parse(text, options).catch(({ name }) => name);
  }, rack());
  expect(outcome).toBe("AbortError");
  await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);
});

test("where the worker's file is missing, the page does the work and says so", async () => {
  const { warnings } = await page.evaluate(
    async (text) => (await globalThis.loader.parse(text, { worker: "missing.js" })).userData,
    rack(),
  );
  expect(warnings).toEqual([expect.stringContaining("no worker could start")]);
});
