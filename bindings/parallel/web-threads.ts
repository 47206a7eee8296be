import { withFallback, type Way } from "./fallback.js";
import type { Reply, Spawn } from "./threads.js";

const ADVICE =
  'serve knotwork/parallel/worker as a bundle of its own, and pass its URL as new Pool({ script }). With Vite: import script from "knotwork/parallel/worker?worker&url"';

let inlineUrl: string | undefined;

export function webSpawn(create: () => Worker): Spawn {
  return (onReply, onDeath) => {
    const worker = create();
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
  };
}

const fromText: Way = async () => {
  const { WORKER_TEXT } = await import("./inline-worker.js");
  const url = (inlineUrl ??= URL.createObjectURL(new Blob([WORKER_TEXT], { type: "text/javascript" })));
  return webSpawn(() => new Worker(url));
};

/** Starts workers from their file, which a Content Security Policy is likelier to allow, or else from text. */
export function fileOrText(fromFile: () => Worker): Spawn {
  const ways = [() => webSpawn(fromFile), fromText];
  // Before version 8, Vite's development server loses the file, and warns of each request for it.
  const developing = (import.meta as { env?: { DEV?: boolean } }).env?.DEV;
  return withFallback(developing ? ways.reverse() : ways, ADVICE);
}
