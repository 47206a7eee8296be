// Long texts, a chunk at a time.

import { NUMBER_BYTES, rowsAsText, type Table } from "../../backend/ts/text-rows.js";
import { onKernel } from "../../backend/wasm/kernel.js";
import { rowsAsTextOnKernel } from "../../backend/wasm/text-rows.js";

export const LINES_PER_CHUNK = 4096;
const MOST_CHARACTERS = 1 << 20;

export function* lines(count: number, line: (index: number) => string): Generator<string> {
  for (let from = 0; from < count; from += LINES_PER_CHUNK) {
    let text = "";
    for (let i = from; i < Math.min(count, from + LINES_PER_CHUNK); i++) text += line(i);
    yield text;
  }
}

/** `texts` has what comes before each number of a row, and then what ends the row: ["v ", " ", " ", "\n"]. */
export function* rows(table: Table, texts: readonly string[]): Generator<Uint8Array> {
  const width = texts.length - 1;
  // A long name is repeated in every row, so it makes for fewer rows to a chunk.
  const longest = texts.reduce((sum, text) => sum + text.length, width * NUMBER_BYTES);
  const step = width * Math.min(LINES_PER_CHUNK, Math.ceil(MOST_CHARACTERS / longest));
  for (let at = 0; at < table.length; at += step) {
    const part = table.subarray(at, at + step);
    yield onKernel("auto", (kernel) => rowsAsTextOnKernel(kernel, part, texts)) ?? rowsAsText(part, texts);
  }
}
