// npm run bench [-- NAME ...], where a name is a workload of the main table or a section.

import { execFileSync } from "node:child_process";
import { cpus, platform } from "node:os";
import { fileURLToPath } from "node:url";
import { DEGREES, main, variants } from "./catalogue.js";
import type { Times } from "./race.js";
import { figure, mainTable, ratio, table } from "./report.js";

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

const sections: Record<string, () => string> = {
  main: () => mainSection(Object.keys(main)),
  others: () =>
    table(
      ["ratio by degree (must 10x, aim 25x)", ...DEGREES.map(String)],
      variants.map(({ name }, k) => [
        name,
        ...DEGREES.map((degree) => `${figure(ratio(inChild("others", k, degree)))}x`),
      ]),
    ),
};

const asked = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(sections);
const unknown = asked.find((name) => !(name in main) && !(name in sections));
if (unknown !== undefined) {
  console.error(`No benchmark is called ${unknown}. Choose from: ${Object.keys({ ...sections, ...main }).join(", ")}`);
  process.exit(2);
}

console.log(`${cpus()[0].model}, ${cpus().length} cores, ${platform()}, Node ${process.version}`);
const workloads = asked.filter((name) => name in main);
if (workloads.length > 0) console.log(`\n${mainSection(workloads)}`);
for (const name of asked) if (name in sections) console.log(`\n${sections[name]()}`);
