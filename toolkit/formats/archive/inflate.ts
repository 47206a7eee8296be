// Inflates in steps, and counts the output of each against the limit, since the size in a header cannot be trusted.

import { Inflate } from "fflate";
import type { Spend } from "../../brep/limits.js";
import { FormatError } from "../error.js";

/** Deflate expands by at most 1,032 times, so a step of this much input gives under 9 MB. */
const STEP_BYTES = 8192;

/** fflate's interface does not tell where a stream ends, which gzip's trailer needs. These private fields do. */
interface InflateFields {
  /** `f`: the last block has begun. `l`: the codes of an unfinished block. `p`: the bits used of the next byte. */
  s: { f?: number; l?: unknown; p: number };
  /** The input that is left. */
  p: Uint8Array;
}

export function damaged(cause: string): FormatError {
  return new FormatError(`its compressed data is damaged: ${cause}`);
}

export function cutShort(): FormatError {
  return new FormatError("its compressed data is cut short; the file may not have been copied whole");
}

/** The deflate stream at the start of `bytes`: what it holds, and how many bytes it took. */
export function inflate(bytes: Uint8Array, spend: Spend): { parts: Uint8Array[]; length: number } {
  const parts: Uint8Array[] = [];
  const stream = new Inflate((part) => {
    spend(part.length);
    parts.push(part);
  });
  for (let at = 0; at < bytes.length;) {
    const step = bytes.subarray(at, at + STEP_BYTES);
    at += step.length;
    try {
      stream.push(step);
    } catch (error) {
      throw error instanceof FormatError ? error : damaged((error as Error).message);
    }
    const { s: state, p: left } = stream as unknown as InflateFields;
    if (state.f && !state.l) return { parts, length: at - left.length + Math.ceil(state.p / 8) };
  }
  throw cutShort();
}

export function concatenated(parts: readonly Uint8Array[]): Uint8Array {
  if (parts.length === 1) return parts[0];
  const whole = new Uint8Array(parts.reduce((size, { length }) => size + length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
