// knotwork/parallel in Node. Its types are those of index.ts.

import { availableParallelism } from "node:os";
import { nodeSpawn } from "./node-threads.js";
import { WorkerPool, type PoolOptions } from "./pool.js";

export class Pool extends WorkerPool {
  /** Starts no worker yet. */
  constructor(options: PoolOptions = {}) {
    super(options, availableParallelism(), (onReply, onDeath) =>
      nodeSpawn(options.script ?? new URL("./parallel-node-worker.js", import.meta.url))(onReply, onDeath),
    );
  }
}
