// Markdown tables of times and ratios.

import type { Entry } from "./catalogue.js";
import type { Times } from "./race.js";

const PEERS = ["nurbs", "three", "verb", "rhino3dm", "b-spline"];

/** Three significant digits, or two below 10. */
export function figure(value: number | undefined): string {
  if (value === undefined) return "";
  if (value < 0.95) return value.toPrecision(2);
  return value < 10 ? value.toFixed(1) : Number(value.toPrecision(3)).toLocaleString("en-US");
}

/** The fastest peer's time over knotwork's. */
export function ratio(times: Times): number {
  return Math.min(...PEERS.map((peer) => times[peer] ?? Infinity)) / (times.wasm ?? NaN);
}

export function table(header: string[], rows: string[][]): string {
  const widths = header.map((title, k) => Math.max(3, title.length, ...rows.map((row) => row[k].length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, k) => (k === 0 ? cell.padEnd(widths[k]) : cell.padStart(widths[k]))).join(" | ")} |`;
  const rule = widths.map((width, k) => (k === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`));
  return [header, rule, ...rows].map(line).join("\n");
}

export function mainTable(results: [string, Entry, Times][]): string {
  const columns = ["wasm", "float32", "in place", "write", "fallback", ...PEERS].filter((column) =>
    results.some(([, , times]) => column in times),
  );
  const targets = results.some(([, { must }]) => must !== undefined);
  const rows = results.map(([name, { must, aim }, times]) => [
    name,
    `${figure(ratio(times))}x${must !== undefined && ratio(times) < must ? " (short)" : ""}`,
    ...(targets ? [must === undefined ? "" : `${must}x / ${aim ?? must}x`] : []),
    ...columns.map((column) => figure(times[column])),
  ]);
  return table(
    [
      "ns a point",
      "ratio",
      ...(targets ? ["must / aim"] : []),
      ...columns.map((column) => (column === "wasm" ? "knotwork" : column)),
    ],
    rows,
  );
}
