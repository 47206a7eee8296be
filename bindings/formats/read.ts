// Tells a file's format from its content, so that a wrong or missing extension does no harm.

import { checkObject, typeName, wrongType } from "../spline/check.js";
import { decode, normalise } from "./decode.js";
import { FormatError } from "./error.js";
import { readJson } from "./json.js";
import { MAX_FILE_BYTES } from "./limits.js";
import { fieldLines, isDecimal } from "./lines.js";
import type { Model } from "./model.js";
import { PATCH_SEPARATOR, readBpt, readNewell } from "./patches.js";

export interface ReadOptions {
  /** The file's name, for messages. */
  name?: string;
}

function toText(input: unknown): string {
  const data = input instanceof ArrayBuffer ? new Uint8Array(input) : input;
  if (typeof data !== "string" && typeName(data) !== "Uint8Array") {
    throw wrongType("input", "a string, a Uint8Array or an ArrayBuffer", input);
  }
  const content = data as string | Uint8Array;
  if (content.length > MAX_FILE_BYTES)
    throw new FormatError(`expected at most ${MAX_FILE_BYTES} bytes, but got ${content.length}`);
  return normalise(typeof content === "string" ? content : decode(content));
}

function readText(text: string): Model {
  if (/^\s*[[{]/.test(text)) return readJson(text);
  const lines = fieldLines(text, PATCH_SEPARATOR);
  const first = lines.next().value?.fields;
  const second = lines.next().value?.fields ?? [];
  if (!first) throw new FormatError("the file is empty");
  if (first.length === 1 && isDecimal(first[0])) return second.length > 3 ? readNewell(text) : readBpt(text);
  throw new FormatError("the format is not one that knotwork reads: its own JSON, Newell's patches or .bpt");
}

/** The curves and surfaces in a file. */
export function read(input: string | Uint8Array | ArrayBuffer, options: ReadOptions = {}): Model {
  const { name } = checkObject("options", options);
  try {
    return readText(toText(input));
  } catch (error) {
    throw error instanceof FormatError ? new FormatError(error.reason, error.line, name) : error;
  }
}
