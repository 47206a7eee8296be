// Samples as CSV, JSON and NumPy's .npy.

import Papa from "papaparse";
import { unitKeys } from "../json/write.js";
import { kindOf } from "../model.js";
import type { Samples, Series } from "../samples.js";
import type { Part } from "./chunks.js";
import { rows } from "./text.js";

const AXES = ["u", "v", "w"];

/** "" for the position, and then "du", "dv", "duu", "duv" ... */
function labelOf(orders: readonly number[]): string {
  const letters = orders.map((order, a) => AXES[a].repeat(order)).join("");
  return letters && `d${letters}`;
}

/** A spreadsheet would run a name that starts with = + - or @, so it gets an apostrophe. */
function csvCells(cells: readonly (string | number)[]): string {
  return Papa.unparse([cells], { escapeFormulae: /^\s*[=+\-@]|^[\t\r]/ });
}

/** Some numbers for each row: `width` of them, which are NaN if there are no `values`. */
interface Columns {
  width: number;
  values?: Float64Array;
}

function sideBySide(count: number, groups: readonly Columns[]): Float64Array {
  const stride = groups.reduce((sum, { width }) => sum + width, 0);
  const table = new Float64Array(count * stride);
  let column = 0;
  for (const { width, values } of groups) {
    for (let c = 0; c < width; c++, column++) {
      if (values) for (let i = 0; i < count; i++) table[i * stride + column] = values[i * width + c];
      else for (let i = 0; i < count; i++) table[i * stride + column] = NaN;
    }
  }
  return table;
}

/** A block's parameters, those that its item lacks, its positions, and each derivative. */
function columnsOf(samples: Samples, series: Series, from: number, to: number): Columns[] {
  const parameters = series.parameters(from, to);
  return [
    { width: series.rank, values: parameters },
    { width: samples.rank - series.rank },
    ...samples.orders.map((own) => ({
      width: samples.dimension,
      values: samples.values(series, own, from, parameters),
    })),
  ];
}

/** The texts around the numbers of a row. What an item lacks is an empty cell. */
function csvRow(labels: string, groups: readonly Columns[]): string[] {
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

export function* writeCsv(samples: Samples): Generator<Part> {
  const { dimension, rank, orders } = samples;
  const layered = samples.series.some(({ item }) => item.layer !== undefined);
  const coordinates = Array.from({ length: dimension }, (_, c) => (dimension > 3 ? `x${c + 1}` : "xyz"[c]));
  const columns = orders
    .map(labelOf)
    .flatMap((label) => coordinates.map((name) => (label ? `${label}_${name}` : name)));
  yield `${["item", "name", ...(layered ? ["layer"] : []), ...AXES.slice(0, rank), ...columns].join(",")}\n`;
  for (const [index, series] of samples.series.entries()) {
    const { name, layer = "" } = series.item;
    const labels = csvCells([index, name, ...(layered ? [layer] : [])]);
    for (const [from, to] of samples.blocks(series)) {
      const groups = columnsOf(samples, series, from, to);
      const filled = groups.filter(({ values }) => values);
      yield* rows(sideBySide(to - from, filled), csvRow(labels, groups));
    }
  }
}

/** As ",[1,2],[3,4]" or, without `brackets`, ",1,2". The list's first block lacks the first comma. */
function* jsonEntries(values: Float64Array, width: number, brackets: boolean, first: boolean): Generator<Part> {
  const texts = brackets ? [",[", ...Array<string>(width - 1).fill(","), "]"] : [",", ""];
  for (const bytes of rows(values, texts)) {
    yield first ? bytes.subarray(1) : bytes;
    first = false;
  }
}

export function* writeJsonSamples(samples: Samples): Generator<Part> {
  for (const [index, series] of samples.series.entries()) {
    const { item, rank } = series;
    // The kind keeps a reader from taking the points for control points.
    const { name, layer } = item;
    const head = JSON.stringify({ kind: `${kindOf(item)} samples`, name, layer, ...unitKeys(item) });
    yield `${index > 0 ? "," : "["}\n${head.slice(0, -1)}`;
    const lists = [undefined, ...samples.orders.filter((orders) => orders.slice(rank).every((order) => order === 0))];
    for (const orders of lists) {
      yield `,\n"${orders ? labelOf(orders) || "points" : "parameters"}":[`;
      for (const [from, to] of samples.blocks(series, lists.length)) {
        const parameters = series.parameters(from, to);
        const values = orders && samples.values(series, orders, from, parameters);
        yield* values
          ? jsonEntries(values, samples.dimension, true, from === 0)
          : jsonEntries(parameters, rank, rank > 1, from === 0);
      }
      yield "]";
    }
    yield "}";
  }
  yield "\n]\n";
}

/** Version 1.0 of the format: a magic string, the header's length, and a header padded to 64 bytes. */
function npyHeader(rows: number, columns: number): Uint8Array {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${columns}), }`.padEnd(117);
  return Uint8Array.from(`\x93NUMPY\x01\x00${String.fromCharCode(118)}\x00${header}\n`, (character) =>
    character.charCodeAt(0),
  );
}

/** With `withParameters`, each row starts with its item's index and its parameters. */
export function* writeNpy(samples: Samples, withParameters: boolean): Generator<Uint8Array> {
  yield npyHeader(samples.count, (withParameters ? 1 + samples.rank : 0) + samples.orders.length * samples.dimension);
  for (const [index, series] of samples.series.entries()) {
    for (const [from, to] of samples.blocks(series)) {
      const groups = columnsOf(samples, series, from, to);
      const kept = withParameters
        ? [{ width: 1, values: new Float64Array(to - from).fill(index) }, ...groups]
        : groups.slice(2);
      yield new Uint8Array(sideBySide(to - from, kept).buffer);
    }
  }
}
