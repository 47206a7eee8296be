// Samples as CSV, JSON and NumPy's .npy.

import Papa from "papaparse";
import { kindOf } from "../model.js";
import type { Samples, Series } from "../samples.js";
import { unitKeys } from "./json.js";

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

/** A block of samples as rows of `width` numbers. What an item lacks is NaN. With a `lead`, the parameters start in that column. */
function tableOf(
  samples: Samples,
  series: Series,
  from: number,
  to: number,
  lead: number | undefined,
): { table: Float64Array; width: number } {
  const { dimension, orders } = samples;
  const first = lead === undefined ? 0 : lead + samples.rank;
  const width = first + orders.length * dimension;
  const table = new Float64Array((to - from) * width).fill(NaN);
  const put = (values: Float64Array | undefined, size: number, column: number): void => {
    if (values)
      for (let i = 0; i < to - from; i++)
        for (let c = 0; c < size; c++) table[i * width + column + c] = values[i * size + c];
  };
  const parameters = series.parameters(from, to);
  if (lead !== undefined) put(parameters, series.rank, lead);
  orders.forEach((own, k) => void put(samples.values(series, own, from, parameters), dimension, first + k * dimension));
  return { table, width };
}

/** As "[1,2],[3,4]", with null for NaN. One call for them all is twice as fast as one for each number. */
function tuples(values: Float64Array, width: number): string {
  const blank = Array.from({ length: width }, () => 0.5);
  const rows: number[][] = [];
  for (let at = 0; at < values.length; at += width) {
    const row = blank.slice();
    for (let c = 0; c < width; c++) row[c] = values[at + c];
    rows.push(row);
  }
  return JSON.stringify(rows).slice(1, -1);
}

export function* writeCsv(samples: Samples): Generator<string> {
  const { dimension, rank, orders } = samples;
  const layered = samples.series.some(({ item }) => item.layer !== undefined);
  const coordinates = Array.from({ length: dimension }, (_, c) => (dimension > 3 ? `x${c + 1}` : "xyz"[c]));
  const columns = orders
    .map(labelOf)
    .flatMap((label) => coordinates.map((name) => (label ? `${label}_${name}` : name)));
  yield `${["item", "name", ...(layered ? ["layer"] : []), ...AXES.slice(0, rank), ...columns].join(",")}\n`;
  for (const [index, series] of samples.series.entries()) {
    const { name, layer = "" } = series.item;
    const prefix = `${csvCells([index, name, ...(layered ? [layer] : [])])},`;
    for (const [from, to] of samples.blocks(series)) {
      const { table, width } = tableOf(samples, series, from, to, 0);
      // A long name is repeated in every row, and a whole block of those might not fit a string.
      const step = width * Math.ceil(2 ** 20 / prefix.length);
      for (let at = 0; at < table.length; at += step) {
        const text = tuples(table.subarray(at, at + step), width).slice(1, -1);
        yield `${prefix}${(series.rank < rank ? text.replaceAll("null", "") : text).split("],[").join(`\n${prefix}`)}\n`;
      }
    }
  }
}

export function* writeJsonSamples(samples: Samples): Generator<string> {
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
        const text = values
          ? tuples(values, samples.dimension)
          : rank > 1
            ? tuples(parameters, rank)
            : parameters.join(",");
        yield `${from > 0 ? "," : ""}${text}`;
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
      const { table, width } = tableOf(samples, series, from, to, withParameters ? 1 : undefined);
      if (withParameters) for (let at = 0; at < table.length; at += width) table[at] = index;
      yield new Uint8Array(table.buffer);
    }
  }
}
