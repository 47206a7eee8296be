// knotwork/parallel in browsers. In Node it is node.ts.

import { WorkerPool, type PoolOptions } from "./pool.js";
import type { Reply } from "./threads.js";

export type { ParallelMeshOptions, ParallelOptions, PoolOptions } from "./pool.js";

/** Spreads batches over workers. They start when the first call needs them. */
export class Pool extends WorkerPool {
  /** Starts no worker yet. */
  constructor(options: PoolOptions = {}) {
    super(options, navigator.hardwareConcurrency, (onReply, onDeath) => {
      // Bundlers find a worker by this exact form.
      const worker =
        options.script === undefined
          ? new Worker(new URL("./parallel-worker.js", import.meta.url), { type: "module" })
          : new Worker(options.script, { type: "module" });
      worker.onmessage = ({ data }) => void onReply(data as Reply);
      worker.onmessageerror = () => void onDeath("its reply could not be read");
      worker.onerror = (event) => {
        event.preventDefault();
        onDeath(event.message || "its script could not be loaded");
      };
      return {
        post: (message, transfer) => void worker.postMessage(message, transfer),
        hold: () => undefined,
        stop: () => void worker.terminate(),
      };
    });
  }
}
