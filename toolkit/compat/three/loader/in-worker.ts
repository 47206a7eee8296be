// Makes a scene in a worker, and defines the messages that pass between the two threads.

import { onAbort } from "../../../../bindings/parallel/abort.js";
import { FormatError } from "../../../formats/error.js";
import type { Content } from "../../../formats/read/decode.js";
import type { ModelLoaderOptions, ModelProgress, SceneOptions } from "./options.js";
import type { Scene } from "./scene.js";

export interface Request {
  input: Content;
  options: SceneOptions;
}

/** A cloned error keeps only a built-in class and its message, so a `FormatError` goes by its fields. */
export type Reply =
  | { progress: ModelProgress }
  | { scene: Scene }
  | { fault: Pick<FormatError, "reason" | "file" | "line" | "option"> }
  | { error: Error };

function start(script: true | string | URL): Worker | undefined {
  try {
    return script === true
      ? // Bundlers find a worker by this exact form.
        new Worker(new URL("./three-loader-worker.js", import.meta.url), { type: "module" })
      : new Worker(script, { type: "module" });
  } catch {
    // The host has no workers, or a bundler left no URL to find this one by.
    return undefined;
  }
}

/** Undefined if the worker cannot start. The input is copied, so the caller can still use it. */
export function sceneInWorker(
  script: true | string | URL,
  request: Request,
  signal: AbortSignal,
  onProgress: ModelLoaderOptions["onProgress"],
): Promise<Scene | undefined> {
  const worker = start(script);
  if (!worker) return Promise.resolve(undefined);
  let stopWaiting: (() => void) | undefined;
  let started = false;
  return new Promise<Scene | undefined>((resolve, reject) => {
    stopWaiting = onAbort(signal, () => void reject(signal.reason as Error));
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      started = true;
      if ("progress" in data) onProgress?.(data.progress);
      else if ("scene" in data) resolve(data.scene);
      else reject("fault" in data ? new FormatError(data.fault.reason, data.fault) : data.error);
    };
    worker.onmessageerror = () => void reject(new Error("the worker's reply could not be read"));
    worker.onerror = (event) => {
      event.preventDefault();
      if (started) reject(new Error(`the worker died: ${event.message}`));
      else resolve(undefined);
    };
    worker.postMessage(request);
  }).finally(() => {
    stopWaiting?.();
    worker.terminate();
  });
}
