// Points and meshes as files, whose chunks are made and dropped. bench/batch.ts has the command.
//
// A writer is asynchronous and a race is not, so each contender writes in a thread while the race waits.

import { once } from "node:events";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { Worker } from "node:worker_threads";
import type { WriteMeshesOptions, WriteSamplesOptions } from "knotwork/formats";
import { randomModel, toCurve, toSurface } from "../models.js";
import type { Contender } from "../race.js";
import { contender, type Job } from "./job.js";

const POINTS = 100_000;
const GRID = 256;
const LONGEST_MS = 60_000;

/** With a `grid`, the model is meshed first, which is not timed. */
interface Task {
  model: string;
  grid?: number;
  options: WriteSamplesOptions | WriteMeshesOptions;
}

const THREAD = `
  const { parentPort, workerData: { url, done, model, grid, options } } = require("node:worker_threads");
  import(url).then(({ read, meshItems, writeMeshes, writeSamples }) => {
    const { items } = read(model);
    const meshes = grid && [...meshItems(items, { grid })];
    parentPort.on("message", async () => {
      for await (const chunk of meshes ? writeMeshes(meshes, options) : writeSamples(items, options));
      Atomics.store(done, 0, 1);
      Atomics.notify(done, 0);
    });
    parentPort.postMessage("ready");
  });`;

async function inThread(name: string, url: string, task: Task): Promise<Contender> {
  const done = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(THREAD, { eval: true, execArgv: [], workerData: { url, done, ...task } });
  await once(worker, "message");
  worker.unref();
  return contender(name, () => {
    Atomics.store(done, 0, 0);
    worker.postMessage("write");
    if (Atomics.wait(done, 0, 0, LONGEST_MS) === "timed-out") throw new Error(`${name} did not finish writing`);
  });
}

function writing(points: number, task: Task): Job {
  return async () => {
    const folder = process.env.KNOTWORK_BASELINE;
    const contenders = [await inThread("wasm", import.meta.resolve("knotwork/formats"), task)];
    if (folder !== undefined)
      contenders.push(await inThread("baseline", pathToFileURL(resolve(folder, "formats.js")).href, task));
    return { points, contenders };
  };
}

const points = (format: "csv" | "json"): Job =>
  writing(POINTS, { model: JSON.stringify(toCurve(randomModel([64]))), options: { format, count: POINTS } });
const mesh = (options: WriteMeshesOptions): Job =>
  writing(GRID * GRID, { model: JSON.stringify(toSurface(randomModel([32, 32]))), grid: GRID, options });

export const jobs: Record<string, Job> = {
  "points as CSV: a point": points("csv"),
  "points as JSON: a point": points("json"),
  "a mesh as OBJ: a vertex": mesh({ format: "obj" }),
  "a mesh as welded OBJ: a vertex": mesh({ format: "obj", weld: true }),
  "a mesh as STL: a vertex": mesh({ format: "stl" }),
};
