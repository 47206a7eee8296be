// Saves the open file's mesh.

import type { Source } from "./load.js";

export interface SaveRequest {
  source: Source;
  tolerance?: number;
  format: "glb" | "stl";
  up?: "y" | "z";
}

export type SaveReply = { blob: Blob; warnings: string[] } | { error: string };

/** Hands the file to the browser, and returns its name and the writer's warnings. */
export async function save(request: SaveRequest, signal: AbortSignal): Promise<{ name: string; warnings: string[] }> {
  const worker = new Worker(new URL("./save-worker.ts", import.meta.url), { type: "module" });
  const reply = await new Promise<SaveReply>((resolve) => {
    signal.onabort = () => void resolve({ error: "Saving was stopped." });
    worker.onerror = () => void resolve({ error: "The worker that saves the mesh failed." });
    worker.onmessage = ({ data }: MessageEvent<SaveReply>) => void resolve(data);
    worker.postMessage(request);
  });
  worker.terminate();
  if ("error" in reply) throw new Error(reply.error);
  const name = `${request.source.name.replace(/\.[^.]*$/, "")}.${request.format}`;
  const href = URL.createObjectURL(reply.blob);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // The browser may not have begun to read it yet.
  setTimeout(() => void URL.revokeObjectURL(href), 60_000);
  return { name, warnings: reply.warnings };
}
