import { parentPort, Worker, type WorkerOptions } from "node:worker_threads";
import { answer, type Spawn } from "./threads.js";

export function nodeSpawn(script: string | URL, options?: WorkerOptions): Spawn {
  return (onReply, onDeath) => {
    // A worker refuses to start on some of its parent's flags, such as --input-type.
    const worker = new Worker(script, { ...options, execArgv: [] });
    worker.on("message", onReply);
    worker.on("messageerror", (error) => void onDeath(error.message));
    worker.on("error", (error) => void onDeath(error.message));
    worker.on("exit", (code) => void onDeath(`it exited with code ${code}`));
    return {
      post: (message, transfer) => void worker.postMessage(message, transfer),
      hold: (busy) => void (busy ? worker.ref() : worker.unref()),
      stop: () => void worker.terminate(),
    };
  };
}

/** Answers each message from the thread that started this one. */
export function serve(work: (message: never, transfer: ArrayBuffer[]) => unknown): void {
  parentPort?.on("message", (message: unknown) => {
    void answer(
      (transfer) => work(message as never, transfer),
      (reply, transfer) => void parentPort?.postMessage(reply, transfer),
    );
  });
}
