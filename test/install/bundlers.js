// The packed package under each bundler. It runs in a copy of bundled/ where that is installed.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { launch, open, serve } from "../support/browser.js";

const { vite, withEsbuild, withWebpack } = await import(pathToFileURL("tools.js"));
const browser = await launch();
after(() => browser.close());

const EXPECTED = {
  sample: [0, 2, 4],
  length: 4,
  pool: 2,
  three: 2,
  loader: ["sheet"],
  bSpline: [2],
  svg: [0, 4],
  csv: [1.5, 2],
  glb: "glTF",
};

/** What the page at `url` writes into its body. */
async function resultAt(url) {
  const { page, errors } = await open(browser, url);
  try {
    for (let i = 0; i < 1200 && errors.length === 0; i++) {
      const text = await page.innerText("body");
      if (text.includes("{")) return JSON.parse(text);
      await page.waitForTimeout(50);
    }
    assert.fail(`the page gave no result: ${errors.join("; ")}`);
  } finally {
    await page.close();
  }
}

async function resultOf(folder, html, headers) {
  const pages = html && { "/index.html": `<body>${html}` };
  const server = await serve(resolve(folder), { pages, headers });
  return resultAt(headers === FILES_ONLY ? `${server.url}?worker` : server.url).finally(server.close);
}

/** A folder with no node_modules above it, as where a bundle is deployed. */
function emptyFolder(context) {
  const folder = mkdtempSync(join(tmpdir(), "knotwork-"));
  context.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

test("a plain module script", async () => {
  const html = `<script type="importmap">{ "imports": { "three": "/node_modules/three/build/three.module.js" } }</script>
    <script type="module">
      import { bezier } from "./node_modules/knotwork/dist/index.js";
      import interpolate from "./node_modules/knotwork/dist/b-spline.js";
      import { Pool } from "./node_modules/knotwork/dist/parallel.js";
      import { NURBSCurve } from "./node_modules/knotwork/dist/three.js";
      document.body.textContent = JSON.stringify({
        pool: (await new Pool().sample(bezier([[0], [4]]), 1_000_001, { backend: "wasm" }))[500_000],
        three: new NURBSCurve(1, [0, 0, 1, 1], [{ x: 0, y: 0 }, { x: 4, y: 0 }]).getPoints(200)[100].x,
        bSpline: interpolate(0.5, 1, [[0], [4]]),
      });
    </script>`;
  assert.deepEqual(await resultOf(".", html), { pool: 2, three: 2, bSpline: [2] });
});

/** It forbids a worker that is made from text, so the bundler must have found the file. */
const FILES_ONLY = { "Content-Security-Policy": "worker-src 'self'" };

for (const format of ["esm", "iife"]) {
  test(`esbuild, for a browser, as ${format}`, async () => {
    await withEsbuild("page.js", `out/${format}/main.js`, { format });
    const html = `<script ${format === "esm" ? 'type="module"' : ""} src="main.js"></script>`;
    assert.deepEqual(await resultOf(`out/${format}`, html), EXPECTED);
  });
}

test("where no worker can start, the error says what to pass", async (context) => {
  await withEsbuild("page.js", "out/strict/main.js");
  const server = await serve(resolve("out/strict"), {
    pages: { "/index.html": '<script src="main.js"></script>' },
    headers: FILES_ONLY,
  });
  context.after(server.close);
  const page = await browser.newPage();
  const [error] = await Promise.all([page.waitForEvent("pageerror"), page.goto(server.url)]);
  assert.match(error.message, /new Pool\(\{ script \}\).*import script from "knotwork\/parallel\/worker\?worker&url"/);
});

test("webpack, for a browser", async () => {
  await withWebpack("./page.js", { path: resolve("out/webpack") }, { performance: false });
  assert.deepEqual(
    await resultOf("out/webpack", '<script type="module" src="main.js"></script>', FILES_ONLY),
    EXPECTED,
  );
});

for (const version of [6, 7, 8]) {
  test(`Vite ${version}'s build`, async () => {
    const outDir = `out/vite${version}`;
    await (await vite(version)).build({ logLevel: "error", build: { outDir } });
    assert.deepEqual(await resultOf(outDir, undefined, FILES_ONLY), EXPECTED);
  });

  test(`Vite ${version}'s development server, which moves dependencies away from their workers`, async (context) => {
    const { createLogger, createServer } = await vite(version);
    const warnings = [];
    const server = await createServer({
      customLogger: { ...createLogger("error"), warn: (text) => warnings.push(text) },
      optimizeDeps: { force: true },
      server: { host: "127.0.0.1", port: 0, watch: null },
    });
    context.after(() => server.close());
    await server.listen();
    assert.deepEqual(await resultAt(server.resolvedUrls.local[0]), EXPECTED);
    assert.deepEqual(warnings, []);
  });
}

const FOR_NODE = {
  "esbuild, as cjs": (folder) => withEsbuild("program.js", join(folder, "main.cjs"), { platform: "node" }),
  "esbuild, as esm": (folder) =>
    withEsbuild("program.js", join(folder, "main.mjs"), { platform: "node", format: "esm" }),
  webpack: (path) => withWebpack("./program.js", { path, filename: "main.cjs" }, { target: "node" }),
};

for (const [name, bundle] of Object.entries(FOR_NODE)) {
  test(`a program for Node, by ${name}`, async (context) => {
    const folder = emptyFolder(context);
    await bundle(folder);
    const main = join(folder, name.endsWith("esm") ? "main.mjs" : "main.cjs");
    assert.equal(execFileSync(process.execPath, [main], { encoding: "utf8", timeout: 60_000 }), "2 2\n");
  });
}
