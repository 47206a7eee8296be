// The command from end to end, at two sizes: time and peak memory show whether it streams.

import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { sphere, toBeziers, torus } from "knotwork";
import { randomModel, toCurve } from "./models.js";
import { figure, table } from "./report.js";

const CLI = fileURLToPath(new URL("../dist/cli.js", import.meta.url));
const REPORT_MEMORY = 'data:text/javascript,process.on("exit", () => console.log(process.resourceUsage().maxRSS))';

const gridOf = (vertices: number): number => Math.round(Math.sqrt(vertices / 24));

export function batchTable(): string {
  const cwd = mkdtempSync(join(tmpdir(), "knotwork-"));
  const run = (line: string): string[] => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(
      process.execPath,
      ["--import", REPORT_MEMORY, CLI, ...line.split(" "), "--quiet"],
      { cwd, encoding: "utf8" },
    );
    if (status !== 0) throw new Error(stderr);
    const seconds = (performance.now() - start) / 1000;
    rmSync(join(cwd, "out"), { recursive: true });
    return [figure(seconds), figure(Number(stdout.trim().split("\n").pop()) / 1024)];
  };
  try {
    writeFileSync(join(cwd, "curve.json"), JSON.stringify(toCurve(randomModel([64]))));
    const patches = JSON.stringify([sphere(), torus({ radius: 2 })].flatMap((surface) => toBeziers(surface)));
    for (const count of [100, 1000]) {
      mkdirSync(join(cwd, `${count}`));
      for (let i = 0; i < count; i++) writeFileSync(join(cwd, `${count}`, `${i}.json`), patches);
    }
    const rows: [string, (scale: number) => string][] = [
      ["10 million points to CSV", (scale) => `sample curve.json --count ${1e6 * scale} -o out/points.csv`],
      ["10 million points to JSON", (scale) => `sample curve.json --count ${1e6 * scale} -o out/points.json`],
      ["10 million points to .npy", (scale) => `sample curve.json --count ${1e6 * scale} -o out/points.npy`],
      ["4 million vertices to OBJ", (scale) => `mesh 100/0.json --grid ${gridOf(4e5 * scale)} -o out/mesh.obj`],
      ["1,000 files of 24 patches to GLB", (scale) => `mesh ${100 * scale} --format glb -o out/`],
      ["the same with --jobs 2", (scale) => `mesh ${100 * scale} --format glb -o out/ --jobs 2`],
    ];
    return table(
      ["the command", "s", "MB", "a tenth: s", "a tenth: MB"],
      rows.map(([name, line]) => [name, ...run(line(10)), ...run(line(1))]),
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
