// Samples as JSON: an object for each item, with a list of its parameters, of its points and of each derivative.

import { kindOf } from "../model.js";
import type { Samples } from "../samples.js";
import type { Fragment } from "../write/chunks.js";
import { labelOf } from "../write/sample-columns.js";
import { rows } from "../write/text.js";
import { unitKeys } from "./write.js";

/** As ",[1,2],[3,4]" or, without `brackets`, ",1,2". The list's first block lacks the first comma. */
function* jsonEntries(values: Float64Array, width: number, brackets: boolean, first: boolean): Generator<Fragment> {
  const texts = brackets ? [",[", ...Array<string>(width - 1).fill(","), "]"] : [",", ""];
  for (const bytes of rows(values, texts)) {
    yield first ? bytes.subarray(1) : bytes;
    first = false;
  }
}

export function* writeJsonSamples(samples: Samples): Generator<Fragment> {
  for (const [index, series] of samples.series.entries()) {
    const { item, rank } = series;
    // `kind` keeps a reader from taking the points for control points.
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
