// The table of jobs. Each file here but job.ts exports some, and is loaded only by the process that races one.

import { readdirSync } from "node:fs";
import type { Times } from "../race.js";
import { figure, table } from "../report.js";
import type { Job } from "./job.js";

export const JOB_FILES = readdirSync(new URL(".", import.meta.url))
  .map((name) => name.replace(/\.ts$/, ""))
  .filter((name) => name !== "index" && name !== "job");

export async function jobsIn(file: string): Promise<Record<string, Job>> {
  return ((await import(`./${file}.js`)) as { jobs: Record<string, Job> }).jobs;
}

export function jobsTable(results: [string, Times][]): string {
  const compared = results.some(([, { baseline }]) => baseline !== undefined);
  const rows = results.map(([name, { wasm = NaN, baseline, ...peers }]) => {
    const fastest = Object.entries(peers)
      .sort(([, a = 0], [, b = 0]) => a - b)
      .at(0);
    const over = (time: number | undefined): string => (time === undefined ? "" : `${figure(time / wasm)}x`);
    return [
      name,
      figure(wasm),
      fastest?.[0] ?? "",
      figure(fastest?.[1]),
      over(fastest?.[1]),
      ...(compared ? [over(baseline)] : []),
    ];
  });
  return table(
    ["ns", "knotwork", "fastest peer", "its time", "ratio", ...(compared ? ["over the baseline"] : [])],
    rows,
  );
}
