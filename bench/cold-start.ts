// From the import to the first result, in a new process each time.

import { execFileSync, execSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { median } from "./race.js";
import { figure, table } from "./report.js";

const ROOT = new URL("..", import.meta.url);
const BUNDLE = "out/cold-start.js";
const POINTS = "[[0, 0], [1, 2], [3, 2], [4, 0]]";
const PROGRAMS = {
  knotwork: `(await import("knotwork")).bezier(${POINTS}).sample(100, { backend: "wasm" })`,
  "knotwork, bundled": `(await import("./${BUNDLE}")).bezier(${POINTS}).sample(100, { backend: "wasm" })`,
  nurbs: `(await import("nurbs")).default({ points: ${POINTS}, degree: 3 }).evaluate([], 3.5)`,
  verb: `new (await import("verb-nurbs/build/js/verb.es.js")).default.geom.BezierCurve(${POINTS}).point(0.5)`,
};

function time(program: string): number {
  // Node's module loader starts on its first import of a file, whichever that is.
  const source = `await import("./scripts/decorators.js"); const start = performance.now(); ${program}; const end = performance.now(); console.log(end - start)`;
  const options = { encoding: "utf8", cwd: ROOT, stdio: "pipe" } as const;
  return Number(
    execFileSync(process.execPath, ["--input-type=module", "-e", source], options).trim().split("\n").pop(),
  );
}

/** Without a bundler, the engine parses the whole toolbox too. */
function bundle(): void {
  mkdirSync(new URL("out", ROOT), { recursive: true });
  const input = 'export { bezier } from "./dist/index.js";';
  writeFileSync(new URL(BUNDLE, ROOT), execSync("npx rollup --silent", { cwd: ROOT, input }));
}

export function coldStart(): string {
  bundle();
  const rounds = Array.from({ length: 15 }, () => Object.values(PROGRAMS).map(time));
  const names = Object.keys(PROGRAMS);
  return table(
    ["cold start", ...names],
    [["ms", ...names.map((_, k) => figure(median(rounds.map((round) => round[k]))))]],
  );
}
