// knotwork/parallel in Node. Its types are those of index.ts.

import { availableParallelism } from "node:os";
import { withFallback, type Way } from "./fallback.js";
import { nodeSpawn } from "./node-threads.js";
import { WorkerPool, type PoolOptions } from "./pool.js";

const ADVICE = "bundle knotwork/parallel/worker by itself, and pass its path as new Pool({ script })";

const fromFile: Way = () => nodeSpawn(new URL("./parallel-node-worker.js", import.meta.url));

/** The text is a browser's worker, which asks nothing of `self` that a port lacks. */
const fromText: Way = async () => {
  const { WORKER_TEXT } = await import("./inline-worker.js");
  return nodeSpawn(`const self = require("node:worker_threads").parentPort;${WORKER_TEXT}`, { eval: true });
};

export class Pool extends WorkerPool {
  /** Starts no worker yet. */
  constructor(options: PoolOptions = {}) {
    super(options, availableParallelism(), (script) => {
      if (script === undefined) return withFallback([fromFile, fromText], ADVICE);
      // Node takes every string for a path, even one from import.meta.resolve.
      return nodeSpawn(typeof script === "string" && /^(file|data):/i.test(script) ? new URL(script) : script);
    });
  }
}
