// knotwork/parallel in browsers. In Node it is node.ts.

import { WorkerPool, type PoolOptions } from "./pool.js";
import { fileOrText, webSpawn } from "./web-threads.js";

export type { ParallelMeshOptions, ParallelOptions, PoolOptions } from "./pool.js";

/** Spreads batches over workers. They start when the first call needs them. */
export class Pool extends WorkerPool {
  /** Starts no worker yet. */
  constructor(options: PoolOptions = {}) {
    super(options, navigator.hardwareConcurrency, (script) =>
      script === undefined
        ? // Bundlers find a worker by this exact form.
          fileOrText(() => new Worker(new URL("./parallel-worker.js", import.meta.url), { type: "module" }))
        : webSpawn(() => new Worker(script, { type: "module" })),
    );
  }
}
