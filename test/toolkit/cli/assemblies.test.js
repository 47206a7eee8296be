import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { validGlb } from "../../support/formats.js";
import { knotwork, scratchFolder } from "../../support/process.js";
import { rack, TOP_FACE } from "../../support/rack.js";

test("a folder's STEP and IGES files are inputs, in either case, and their free curves are skipped aloud", async () => {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "in"));
  for (const name of ["a.step", "b.STP", "c.Iges", "d.IGS"]) writeFileSync(join(cwd, "in", name), rack());
  const { status, stdout, stderr } = knotwork(["mesh", "in", "-f", "glb", "-o", "out"], { cwd });
  expect(status).toBe(0);
  expect(stdout).toContain("1 body in 3 places, 6 surfaces, 24 vertices, 12 triangles");
  expect(stderr).toContain("skipped 3 curves");
  expect(readdirSync(join(cwd, "out"))).toEqual(["a.glb", "b.glb", "c.glb", "d.glb"]);
  const { nodes } = await validGlb(readFileSync(join(cwd, "out/a.glb")));
  expect(nodes.flatMap(({ mesh }) => mesh ?? [])).toEqual([0, 0, 0]);
});

test("a broken face is named, and --skip-broken leaves out only that one", () => {
  const input = rack({ broken: true });
  expect(knotwork(["mesh"], { input }).stderr).toMatch(new RegExp(`error: .*#${TOP_FACE}.*--skip-broken`));
  expect(knotwork(["mesh", "--skip-broken"], { input }).stdout.match(/^f /gm)).toHaveLength(3 * 5 * 2);
});

test("info shows the tree of parts, and a box with each in its place", () => {
  expect(knotwork(["info"], { input: rack() }).stdout.trimEnd().split("\n")).toEqual([
    "standard input: step, 1 body in 3 places, 3 curves, 6 surfaces, in mm",
    "  from (0, 0, 0) to (7, 1, 2)",
    "  rack",
    "    3 x slot",
    "      cube: solid of 6 faces, #808080 #ff0000",
    "      1 curve",
  ]);
  const [{ bodies, parts, items }] = JSON.parse(knotwork(["info", "--json"], { input: rack() }).stdout);
  expect(bodies).toEqual([
    { name: "cube", closed: true, color: [0.5, 0.5, 0.5, 1], faces: 6, instances: 3, faceColors: [[1, 0, 0, 1]] },
  ]);
  expect(parts[0].parts.map(({ matrix, bodies }) => [matrix[12], bodies])).toEqual(
    [0, 3, 6].map((x) => [x, [{ body: 0 }]]),
  );
  expect(items.find(({ entity }) => entity === TOP_FACE)).toMatchObject({ body: 0, color: [1, 0, 0, 1] });
});
