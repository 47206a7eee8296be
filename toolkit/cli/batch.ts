// Runs one command over many inputs, and says how each went.

import { nodeSpawn } from "../../bindings/parallel/node-threads.js";
import { Threads } from "../../bindings/parallel/threads.js";
import { counted } from "../formats/counted.js";
import { findSources, readPipe, statOf } from "./inputs.js";
import type { Job, Outcome } from "./job.js";
import { explain, labelOf, printable } from "./messages.js";
import { sweep, writeOutput, writeStandard } from "./output.js";
import { Progress } from "./progress.js";
import { OUTPUT_FORMATS, STANDARD, UsageError, type CommandName, type Settings } from "./settings.js";
import { tidyOnSignal } from "./signals.js";
import { runSmallJob, seemsSmall } from "./small-job.js";
import { guarded, isDone, planTargets, sparing, partResults } from "./targets.js";

/** A reader such as `head` that has had enough is no fault. Where only messages went to it, the work goes on. */
function surviveClosedPipes(carriesResult: boolean): void {
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (!carriesResult) return;
    if (error.code !== "EPIPE") console.error(`error: cannot write to standard output: ${explain(error)}`);
    process.exit(error.code === "EPIPE" ? 0 : 1);
  });
}

/** Returns the exit code. */
export async function runBatch(command: CommandName, inputs: readonly string[], given: Settings): Promise<number> {
  const { sources: found, passed, folders, holdsOutput } = findSources(command, inputs, given.output);
  const { sources, results } =
    given.resume && given.output && command !== "info"
      ? partResults(command, found, given.output, given.format ?? OUTPUT_FORMATS[command][0])
      : { sources: found, results: [] };
  const many = folders || inputs.length > 1;
  const { format, targets: planned } =
    command === "info"
      ? { format: undefined, targets: guarded([given.output ?? STANDARD], sources) }
      : planTargets(command, sources, many, given);
  const targets = holdsOutput && !given.resume ? planned.map((target) => sparing(command, target)) : planned;
  if (command === "info" && targets[0].refusal) throw new UsageError(targets[0].refusal);
  const settings = { ...given, format };
  const paths = targets.map(({ path }) => path);
  const piped = paths[0] === STANDARD;
  const [failed, infos]: string[][] = [[], []];
  const active = new Set<Job>();
  let [started, finished, resumed] = [0, 0, 0];
  const progress = new Progress(!settings.quiet && !(piped && process.stdout.isTTY && command !== "info"), () =>
    [
      ...(many ? [`${finished} of ${sources.length} files`] : []),
      ...[...active].map(({ source, done }) => `${Math.floor(100 * done[0])}% of ${labelOf(source)}`),
    ].join(", "),
  );
  const say = (message: string): void => {
    progress.clear();
    process.stderr.write(`${printable(message)}\n`);
  };
  /** Why standard output took no more reports. The files are still worth making. */
  const unreported: string[] = [];
  const report = (message: string): void => {
    if (settings.quiet || unreported.length > 0) return;
    if (piped || statOf(paths[0])?.isFile() === false) return void say(message);
    progress.clear();
    try {
      writeStandard(`${printable(message)}\n`);
    } catch (error) {
      unreported.push(explain(error));
    }
  };
  surviveClosedPipes(piped);
  // Standard output leaves nothing to tidy, and with no handler a signal ends the process at once.
  let heedsSignals = piped;
  const heedSignals = (): void => {
    if (heedsSignals) return;
    heedsSignals = true;
    tidyOnSignal(() => {
      sweep(paths);
      progress.clear();
    });
  };
  sweep(paths);
  if (passed.length > 0)
    say(`warning: passed over ${counted(passed.length, "file")} of other kinds, such as ${passed[0]}`);
  for (const { path, source } of results)
    say(`warning: took ${path} for the result of ${source}, and left it out of the inputs`);

  const lanes = Math.min(settings.jobs, sources.length);
  // Even one worker keeps this thread free to draw progress and to heed Ctrl-C, and lets a batch
  // outlive a file that runs out of memory.
  const threads =
    !piped || (command === "info" && (many || progress.enabled))
      ? new Threads(nodeSpawn(new URL("./cli-worker.js", import.meta.url)), lanes)
      : undefined;
  const run = async (job: Job, refusal: string | undefined): Promise<Outcome | undefined> => {
    if (refusal !== undefined) return { error: `${labelOf(job.source)}: ${refusal}`, warnings: [] };
    if (settings.resume && isDone(job.source, job.target)) return undefined;
    try {
      if (job.source === STANDARD) job.input = await readPipe(process.stdin);
      // Loaded only here, since the library takes longer to load than a worker to start.
      if (!threads) return await (await import("./job.js")).runJob(job);
      if (!many && !progress.enabled && seemsSmall(job.source, settings)) {
        const outcome = await runSmallJob(job, heedSignals);
        if (outcome) return outcome;
      }
      heedSignals();
      return (await threads.ask(() => ({ message: job, transfer: job.input ? [job.input.buffer] : [] }))) as Outcome;
    } catch (error) {
      return { error: explain(error, labelOf(job.source)), warnings: [] };
    }
  };
  const lane = async (): Promise<void> => {
    while (started < sources.length) {
      const k = started++;
      const [source, target] = [sources[k].path, targets.at(k) ?? targets[0]];
      const job = { command, source, target: target.path, settings, done: new Float64Array(new SharedArrayBuffer(8)) };
      active.add(job);
      const outcome = await run(job, target.refusal);
      active.delete(job);
      finished++;
      resumed += +!outcome;
      const { warnings = [], error, summary, description } = outcome ?? {};
      for (const warning of warnings) say(`warning: ${labelOf(source)}: ${warning}`);
      if (error !== undefined) say(`error: ${error}`);
      if (error !== undefined) failed.push(labelOf(source));
      if (summary !== undefined && !piped) report(`${labelOf(source)}: ${summary}; wrote ${target.path}`);
      if (command === "info")
        infos[k] = description ?? (settings.json ? JSON.stringify({ file: labelOf(source), error }) : "");
    }
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  threads?.close();
  progress.stop();
  // A worker that died could not tidy up.
  if (failed.length > 0) sweep(paths);

  heedSignals();
  if (command === "info")
    await writeOutput(paths[0], [Buffer.from(settings.json ? `[\n${infos.join(",\n")}\n]\n` : infos.join(""))]);
  const skipped = resumed > 0 ? `, ${resumed} skipped as already done` : "";
  const total = `${counted(finished, "file")}: ${finished - resumed - failed.length} done${skipped}`;
  if (many && failed.length > 0) say(`${total}, ${failed.length} failed: ${failed.join(", ")}`);
  else if ((many && command !== "info") || resumed > 0) report(total);
  for (const cause of unreported) say(`error: cannot write to standard output: ${cause}`);
  return failed.length + unreported.length > 0 ? 1 : 0;
}
