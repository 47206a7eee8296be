// npm run bench [-- NAME ...], where a name is a section, a workload of the main table, or a file of jobs/.
// npm run bench -- cad [FOLDER] races STEP and IGES files, which are not in the repository.

import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus, platform } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { batchTable } from "./batch.js";
import { DEGREES, main, MEASUREMENTS, variants } from "./catalogue.js";
import { coldStart } from "./cold-start.js";
import { dropIns } from "./drop-ins.js";
import { JOB_FILES, jobsIn, jobsTable } from "./jobs/index.js";
import type { Times } from "./race.js";
import { figure, mainTable, ratio, table } from "./report.js";
import { OUTPUTS } from "./workers.js";

function inChild(...words: (string | number)[]): Times {
  if (process.stderr.isTTY) process.stderr.write(`${words.join(" ")}\x1b[K\r`);
  const script = fileURLToPath(new URL("child.ts", import.meta.url));
  const output = execFileSync(process.execPath, [...process.execArgv, script, ...words.map(String)], {
    encoding: "utf8",
  });
  // verb-nurbs prints its version when it is imported.
  return JSON.parse(output.slice(output.indexOf("{"))) as Times;
}

function mainSection(names: string[]): string {
  return mainTable(names.map((name) => [name, main[name], inChild("main", name)]));
}

const CAD_FOLDER = "../shared/cad";
const COUNTS = [4, 100, 1e4, 1e6];

const figureOfCount = (count: number): string => count.toLocaleString("en-US");

function bySize(what: string, counts: number[]): string {
  const results = counts.map((count) => inChild(what, count));
  return table(
    [`ns a point by ${what}`, ...counts.map(figureOfCount)],
    [
      ["knotwork", ...results.map(({ wasm }) => figure(wasm))],
      ["ratio", ...results.map((times) => `${figure(ratio(times))}x`)],
    ],
  );
}

async function jobsSection(files: string[]): Promise<string> {
  const results: [string, Times][] = [];
  for (const file of files)
    for (const name of Object.keys(await jobsIn(file))) results.push([name, inChild("jobs", file, name)]);
  return jobsTable(results);
}

const sections: Record<string, () => string | Promise<string>> = {
  main: () => mainSection(Object.keys(main)),
  jobs: () => jobsSection(JOB_FILES),
  others: () =>
    table(
      ["ratio by degree (must 10x, aim 25x)", ...DEGREES.map(String)],
      variants.map(({ name }, k) => [
        name,
        ...DEGREES.map((degree) => `${figure(ratio(inChild("others", k, degree)))}x`),
      ]),
    ),
  scaling: () =>
    [bySize("samples", [1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7]), bySize("control points", COUNTS)].join("\n\n"),
  start: () => {
    const calls = COUNTS.map((count) => inChild("first-call", count));
    const rows = ["new Curve", "first call"].map((name) => [name, ...calls.map((times) => figure(times[name]))]);
    return `${table(["µs by control points", ...COUNTS.map(figureOfCount)], rows)}\n\n${coldStart()}`;
  },
  measure: () =>
    table(
      ["ms (must 10x, aim 50x)", "ratio", "knotwork", "verb", "knotwork's error", "verb's error"],
      MEASUREMENTS.map((name, k) => {
        const times = inChild("measure", k);
        const { wasm = NaN, verb = NaN, error = NaN, verbError = NaN } = times;
        const errors = [error, verbError].map((value) => (value === 0 ? "0" : value.toExponential(0)));
        return [name, `${figure(ratio(times))}x`, figure(wasm), figure(verb), ...errors];
      }),
    ),
  "drop-ins": () =>
    table(
      ["µs a call", "ratio", "drop-in", "original"],
      Object.keys(dropIns).map((name) => {
        const times = inChild("drop-ins", name);
        const { wasm = NaN, three = NaN } = times;
        return [name, `${figure(ratio(times))}x`, figure(wasm / 1000), figure(three / 1000)];
      }),
    ),
  batch: batchTable,
  cad: async (): Promise<string> =>
    existsSync(join(cadFolder, "facts.json"))
      ? (await import("./cad.js")).cadSection(cadFolder)
      : `STEP and IGES were not raced: ${cadFolder} has no facts.json. Run \`npm run bench -- cad FOLDER\`.`,
  parallel: () =>
    table(
      ["2048 x 2048 mesh, ms", "one thread", "pool", "ratio"],
      OUTPUTS.map((output) => {
        const { single = NaN, pool = NaN } = inChild("parallel", output);
        return [output, figure(single), figure(pool), `${(single / pool).toFixed(2)}x`];
      }),
    ),
};

const words = process.argv.slice(2);
const asked = words.length > 0 ? words : Object.keys(sections);
const isName = (word: string): boolean => word in main || word in sections || JOB_FILES.includes(word);
const afterCad = words.includes("cad") ? words.indexOf("cad") + 1 : words.length;
const cadFolder = afterCad < words.length && !isName(words[afterCad]) ? words.splice(afterCad, 1)[0] : CAD_FOLDER;
const unknown = asked.find((name) => !isName(name));
if (unknown !== undefined) {
  console.error(
    `No benchmark is called ${unknown}. Choose from: ${[...Object.keys({ ...sections, ...main }), ...JOB_FILES].join(", ")}`,
  );
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, ${platform()}, Node ${process.version}`);
const workloads = asked.filter((name) => name in main);
if (workloads.length > 0) console.log(`\n${mainSection(workloads)}`);
const files = asked.filter((name) => JOB_FILES.includes(name));
if (files.length > 0) console.log(`\n${await jobsSection(files)}`);
for (const name of asked) if (name in sections) console.log(`\n${await sections[name]()}`);
