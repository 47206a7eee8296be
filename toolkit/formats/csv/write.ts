// Samples as CSV: a row for each point, with its item, its parameters, its position and any derivatives.

import Papa from "papaparse";
import type { Samples } from "../samples.js";
import type { Fragment } from "../write/chunks.js";
import { AXES, columnsOf, labelOf, sideBySide, type ColumnBlock } from "../write/sample-columns.js";
import { rows } from "../write/text.js";

/** A spreadsheet would run a name that starts with = + - or @, so it gets an apostrophe. */
function csvCells(cells: readonly (string | number)[]): string {
  return Papa.unparse([cells], { escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ });
}

/** The texts around the numbers of a row. What an item lacks is an empty cell. */
function csvRow(labels: string, groups: readonly ColumnBlock[]): string[] {
  const texts = [labels];
  for (const { width, values } of groups) {
    for (let c = 0; c < width; c++) {
      texts[texts.length - 1] += ",";
      if (values) texts.push("");
    }
  }
  texts[texts.length - 1] += "\n";
  return texts;
}

export function* writeCsv(samples: Samples): Generator<Fragment> {
  const { dimension, rank, orders } = samples;
  const layered = samples.series.some(({ item }) => item.layer !== undefined);
  const coordinates = Array.from({ length: dimension }, (_, c) => (dimension > 3 ? `x${c + 1}` : "xyz"[c]));
  const labels = orders.map(labelOf);
  const columns = labels.flatMap((label) => coordinates.map((name) => (label ? `${label}_${name}` : name)));
  yield `${["item", "name", ...(layered ? ["layer"] : []), ...AXES.slice(0, rank), ...columns].join(",")}\n`;
  for (const [index, series] of samples.series.entries()) {
    const { name, layer = "" } = series.item;
    const cells = csvCells([index, name, ...(layered ? [layer] : [])]);
    for (const [from, to] of samples.blocks(series)) {
      const groups = columnsOf(samples, series, from, to);
      const filled = groups.filter(({ values }) => values);
      yield* rows(sideBySide(to - from, filled), csvRow(cells, groups));
    }
  }
}
