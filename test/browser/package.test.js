// The packed package, installed in a project of its own.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createServer } from "vite";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { launch, open, serve } from "../support/browser.js";
import { ROOT } from "../support/process.js";

const PROGRAM = `
  const curve = bezier([[0], [4]]);
  document.body.textContent = JSON.stringify({
    sample: [...curve.sample(3, { backend: "wasm" })],
    pool: (await new Pool().sample(curve, 1_000_001))[500_000],
    three: new NURBSCurve(1, [0, 0, 1, 1], [{ x: 0, y: 0 }, { x: 4, y: 0 }]).getPoints(200)[100].x,
    bSpline: interpolate(0.5, 1, [[0], [4]]),
    ...(await more()),
  });`;
const EXPECTED = { sample: [0, 2, 4], pool: 2, three: 2, bSpline: [2] };

const project = mkdtempSync(join(tmpdir(), "knotwork-"));
const run = (command, ...args) => execFileSync(command, args, { cwd: project, stdio: "pipe" });
let browser;

beforeAll(async () => {
  writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
  run("npm", "pack", "--ignore-scripts", ROOT, join(ROOT, "node_modules/three"));
  const tarballs = readdirSync(project).filter((name) => name.endsWith(".tgz"));
  run("npm", "install", "--prefer-offline", "--no-audit", "--no-fund", ...tarballs.map((name) => `./${name}`));
  writeFileSync(
    join(project, "index.html"),
    `<link rel="icon" href="data:,"><script type="module">
      import { bezier } from "knotwork";
      import interpolate from "knotwork/b-spline";
      import { meshItems, read, readPoints, writeMeshes } from "knotwork/formats";
      import { Pool } from "knotwork/parallel";
      import { NURBSCurve } from "knotwork/three";
      async function more() {
        const { items } = read('{ "points": [[[0, 0], [0, 1]], [[1, 0], [1, 1]]] }');
        const chunks = await Array.fromAsync(writeMeshes(meshItems(items), { format: "glb" }));
        return {
          svg: read('<svg><path d="M0 0H4"/></svg>').items[0].geometry.points,
          csv: [...readPoints("x;y\\n1,5;2").points],
          glb: await new Blob(chunks).slice(0, 4).text(),
        };
      }
      ${PROGRAM}
    </script>`,
  );
  browser = await launch();
}, 200_000);

afterAll(async () => {
  await browser?.close();
  rmSync(project, { recursive: true, force: true });
});

async function expectResult(url, expected) {
  const { page, errors } = await open(browser, url);
  onTestFinished(() => page.close());
  await expect
    .poll(async () => errors.length > 0 || (await page.textContent("body")).includes("{"), { timeout: 60_000 })
    .toBe(true);
  expect(errors).toEqual([]);
  expect(JSON.parse(await page.textContent("body"))).toEqual(expected);
}

test("it runs from a plain module script", async () => {
  const html = `<script type="importmap">{ "imports": { "three": "/node_modules/three/build/three.module.js" } }</script>
    <script type="module">
      import { bezier } from "./node_modules/knotwork/dist/index.js";
      import interpolate from "./node_modules/knotwork/dist/b-spline.js";
      import { Pool } from "./node_modules/knotwork/dist/parallel.js";
      import { NURBSCurve } from "./node_modules/knotwork/dist/three.js";
      const more = () => ({});
      ${PROGRAM}
    </script>`;
  const server = await serve(project, { pages: { "/index.html": html } });
  onTestFinished(server.close);
  await expectResult(server.url, EXPECTED);
});

// prettier-ignore
const BUNDLED = { ...EXPECTED, svg: [[0, 0], [4, 0]], csv: [1.5, 2], glb: "glTF" };

test("it runs from a Vite build with no configuration", async () => {
  run(join(ROOT, "node_modules/.bin/vite"), "build");
  const server = await serve(join(project, "dist"));
  onTestFinished(server.close);
  await expectResult(server.url, BUNDLED);
});

test("it runs from Vite's development server, which moves dependencies away from their workers", async () => {
  const server = await createServer({
    root: project,
    configFile: false,
    logLevel: "error",
    server: { host: "127.0.0.1", port: 0 },
  });
  onTestFinished(() => server.close());
  await server.listen();
  await expectResult(server.resolvedUrls.local[0], BUNDLED);
});
