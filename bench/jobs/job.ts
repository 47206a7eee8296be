// A job that people come with, raced against the package that they would use for it.

import type * as knotwork from "knotwork";
import type * as formats from "knotwork/formats";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Contender, Workload } from "../race.js";

/** The entry points that a job may race against another build. */
interface Entries {
  index: typeof knotwork;
  formats: typeof formats;
}

export type Knotwork = Entries["index"];

/** Ours is the contender "wasm". The times are for each of the workload's `points`, which the job's name says. */
export type Job = () => Workload | Promise<Workload>;

/** Takes what a run returns, so that no engine can skip the work. */
export const sink: { last?: unknown } = {};

export function contender(name: string, run: () => unknown): Contender {
  return { name, run: () => void (sink.last = run()), results: [] };
}

/** Ours; and, if KNOTWORK_BASELINE names another build's dist/, the same work on that. */
export async function withBaseline<Entry extends keyof Entries>(
  entry: Entry,
  make: (module: Entries[Entry]) => () => unknown,
): Promise<Contender[]> {
  const folder = process.env.KNOTWORK_BASELINE;
  const load = async (specifier: string): Promise<Entries[Entry]> => (await import(specifier)) as Entries[Entry];
  const ours = contender("wasm", make(await load(entry === "index" ? "knotwork" : `knotwork/${entry}`)));
  if (folder === undefined) return [ours];
  return [ours, contender("baseline", make(await load(pathToFileURL(resolve(folder, `${entry}.js`)).href)))];
}

/** A race counts only if our measured error is no greater than the peer's. */
export function checkAccuracy(ours: number, theirs: number): void {
  if (process.env.KNOTWORK_ERRORS) console.error(`error: ours ${ours}, the peer's ${theirs}`);
  if (!(ours <= theirs)) throw new Error(`knotwork's error, ${ours}, is greater than the peer's, ${theirs}`);
}
