// three's FileLoader shares one request among all who ask for a URL, so one caller's abort would fail the others.

import { checkFileSize } from "../../../formats/read/decode.js";

export async function download(
  url: string,
  init: RequestInit,
  onProgress?: (event: ProgressEvent) => void,
): Promise<ArrayBuffer> {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`cannot load ${url}: ${response.status} ${response.statusText}`);
  // With compression, the stated length is not that of what arrives.
  const total = response.headers.has("Content-Encoding") ? 0 : Number(response.headers.get("Content-Length"));
  const reader = response.body?.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let loaded = 0;
  try {
    for (let next = await reader?.read(); next?.value; next = await reader?.read()) {
      checkFileSize((loaded += next.value.length));
      chunks.push(next.value);
      // Node has no ProgressEvent.
      onProgress?.(Object.assign(new Event("progress"), { lengthComputable: total > 0, loaded, total }));
    }
  } finally {
    await reader?.cancel();
  }
  return new Blob(chunks).arrayBuffer();
}
