// The exact vectors and examples/bracket.step, on the two engines that are not V8.

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "vite";
import { expect, test } from "vitest";
import { ROOT } from "../support/process.js";
import { inFirefox } from "./firefox.js";

const { PI } = Math;
const SURVEY = join(ROOT, "test/engines/survey.js");
const INPUT = {
  vectors: JSON.parse(readFileSync(join(ROOT, "test/exact.json"), "utf8")),
  step: readFileSync(join(ROOT, "examples/bracket.step"), "utf8"),
  tolerance: 0.005,
};

// The sizes are those of scripts/write-bracket.js. By Pappus, a ring's volume is its section times its centroid's path.
const cylinder = (radius, height) => PI * radius ** 2 * height;
const chamfer = (centroid, size) => 2 * PI * centroid * (size ** 2 / 2);
const fillet = (radius, size) => 2 * PI * (radius + (size * (10 - 3 * PI)) / (12 - 3 * PI)) * (1 - PI / 4) * size ** 2;
const slab = (120 * 72 - (4 - PI) * 14 ** 2) * 8;
const hexagon = 1.5 * Math.sqrt(3) * 7 ** 2;
const VOLUMES = {
  plate: slab + cylinder(22, 24) + fillet(22, 6) - chamfer(22 - 2 / 3, 2) - cylinder(14, 32) - 6 * cylinder(4, 8),
  bushing: cylinder(14, 32) + cylinder(18, 4) - cylinder(11, 36) - chamfer(18 - 1 / 3, 1) - chamfer(11 + 1 / 3, 1),
  bolt: cylinder(4, 20) + cylinder(9, 2) + hexagon * 6 - chamfer(4 - 1 / 3, 1) - chamfer(9 - 1 / 3, 1),
};

function judge({ agent, status, faults, bodies, warnings }, engine) {
  expect(agent).toMatch(engine);
  expect(status).toEqual({ backend: "wasm" });
  expect(faults).toEqual(Array(61).fill([]));
  expect(warnings).toEqual([]);
  expect(bodies).toMatchObject([
    { name: "plate", instances: 1, watertight: true },
    { name: "bushing", instances: 1, watertight: true },
    { name: "bolt", instances: 4, watertight: true },
  ]);
  // The mesh lies within a skin of the tolerance's thickness.
  for (const { name, volume, area } of bodies)
    expect(Math.abs(volume - VOLUMES[name]), name).toBeLessThan(INPUT.tolerance * area);
}

test("on SpiderMonkey, in Firefox", async () => {
  const [{ output }] = await build({
    configFile: false,
    logLevel: "error",
    build: { write: false, minify: false, lib: { entry: SURVEY, formats: ["es"] } },
  });
  judge(await inFirefox(output[0].code, INPUT), /Firefox/);
});

test("on JavaScriptCore, in Bun", () => {
  const script = `import { survey } from ${JSON.stringify(SURVEY)};
    console.log(JSON.stringify(survey(await Bun.stdin.json())));`;
  const output = execFileSync(join(ROOT, "node_modules/.bin/bun"), ["--no-install", "--eval", script], {
    cwd: ROOT,
    env: { ...process.env, DO_NOT_TRACK: "1" },
    input: JSON.stringify(INPUT),
    timeout: 100_000,
  });
  judge(JSON.parse(output), /Bun/);
});
