import type { Resident } from "../../../bindings/backend/net.js";
import type { Address } from "../../../bindings/backend/wasm/exports.js";
import { NUMBER_BYTES, powerOfTen, type Table } from "../ts/text-rows.js";
import type { GeometryKernel } from "./exports.js";

/** The table of powers, as assembly/geometry/shortest-decimal.ts reads it. */
const LEAST_EXPONENT = -324;
const POWERS = 617;
const POWER_BYTES = 24;
/** How far past its text the kernel may write. */
const SPARE_BYTES = 64;

let powers: (Resident & { bytes: Uint8Array }) | undefined;

/** The first 128 bits of 10^e, rounded up. Its factors of two change none of them. */
function leadingBits(e: number): bigint {
  const five = 5n ** BigInt(Math.abs(e));
  const shift = BigInt(127 - Math.floor(e * Math.log2(5)));
  const [top, bottom] = e < 0 ? [1n << shift, five] : shift < 0 ? [five, 1n << -shift] : [five << shift, 1n];
  return (top + bottom - 1n) / bottom;
}

/** This takes a millisecond, and shipping its result would add 10 KB that do not compress. */
function tabulatePowers(): Uint8Array {
  const view = new DataView(new ArrayBuffer(POWERS * POWER_BYTES));
  for (let i = 0; i < POWERS; i++) {
    const e = -(LEAST_EXPONENT + i);
    const bits = leadingBits(e);
    view.setBigUint64(i * POWER_BYTES, bits, true);
    view.setBigUint64(i * POWER_BYTES + 8, bits >> 64n, true);
    view.setFloat64(i * POWER_BYTES + 16, powerOfTen(e), true);
  }
  return new Uint8Array(view.buffer);
}

function loadPowers({ exports, memory }: GeometryKernel, { bytes }: { bytes: Uint8Array }): Address {
  const address = exports.allocate(bytes.length, 1);
  new Uint8Array(memory.buffer).set(bytes, address);
  exports.keep();
  return address;
}

/** Returns where it ends. Most texts are one character of ASCII, for which the encoder is slow to call. */
function copyText(text: string, bytes: Uint8Array, at: number): Address {
  for (let i = 0; i < text.length; i++) {
    if (text.charCodeAt(i) > 127)
      return at + new TextEncoder().encodeInto(text, bytes.subarray(at, at + 3 * text.length)).written;
    bytes[at + i] = text.charCodeAt(i);
  }
  return at + text.length;
}

/** The result is a copy, and nothing but the powers stays in linear memory, so writers may take turns. */
export function rowsAsTextOnKernel(kernel: GeometryKernel, table: Table, texts: readonly string[]): Uint8Array {
  powers ??= { cacheId: 0, address: 0, bytes: tabulatePowers() };
  const powersAt = kernel.open(powers, powers.bytes.length, loadPowers);
  const { exports } = kernel;
  const width = texts.length - 1;
  const rows = table.length / width;
  // UTF-8 takes at most three bytes for a unit of UTF-16.
  const textBytes = texts.reduce((sum, text) => sum + 3 * text.length, 0);
  const bounds = exports.allocate(texts.length + 1, 4);
  let textAt = exports.allocate(textBytes, 1);
  const tableAt = exports.allocate(table.byteLength, 1);
  const out = exports.allocate(rows * (textBytes + width * NUMBER_BYTES) + SPARE_BYTES, 1);

  const { words } = kernel;
  const bytes = new Uint8Array(words.buffer);
  words[bounds / 4] = textAt;
  for (let k = 0; k <= width; k++) words[bounds / 4 + k + 1] = textAt = copyText(texts[k], bytes, textAt);
  bytes.set(new Uint8Array(table.buffer, table.byteOffset, table.byteLength), tableAt);
  const kind = table instanceof Float64Array ? "Double" : table instanceof Float32Array ? "Float" : "Integer";
  return bytes.slice(out, exports[`write${kind}Rows`](out, tableAt, rows, width, bounds, powersAt));
}
