// Meshes a file and writes the mesh, off the page's thread.

import { FormatError, meshItems, read, writeMeshes } from "knotwork/formats";
import type { SaveReply, SaveRequest } from "./save.js";

async function write({ source, tolerance, format, up }: SaveRequest, recenter = false): Promise<SaveReply> {
  const { name, content, ignoreTrims } = source;
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  try {
    const { items } = read(content, { name, skipBroken: true });
    const meshes = meshItems(items, { tolerance, ignoreTrims, recenter, skipBroken: true, onWarning });
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    for await (const chunk of writeMeshes(meshes, { format, up, onWarning })) chunks.push(chunk.slice());
    if (recenter) warnings.push("it was moved to the origin, since floats could not hold it where it lay");
    return { blob: new Blob(chunks), warnings };
  } catch (error) {
    if (error instanceof FormatError && error.option === "recenter" && !recenter)
      return write({ source, tolerance, format, up }, true);
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

onmessage = async ({ data }: MessageEvent<SaveRequest>) => void postMessage(await write(data));
