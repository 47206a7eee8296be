// The loader's worker. It serves one file, and is then ended, which frees its memory.

import { FormatError } from "../../../formats/error.js";
import type { Reply, Request } from "./in-worker.js";
import { sceneOf } from "./scene.js";

const post = (reply: Reply, transfer: Transferable[] = []): void => void self.postMessage(reply, { transfer });

self.onmessage = ({ data: { input, options } }: MessageEvent<Request>) => {
  try {
    const scene = sceneOf(input, options, (progress) => void post({ progress }));
    const arrays = scene.meshes.flatMap(({ positions, normals, uvs, indices }) => [positions, normals, uvs, indices]);
    post({ scene }, [...new Set([scene.curvePoints, ...arrays].map(({ buffer }) => buffer as ArrayBuffer))]);
  } catch (error) {
    if (!(error instanceof FormatError)) post({ error: error as Error });
    else post({ fault: { reason: error.reason, file: error.file, line: error.line, option: error.option } });
  }
};
