// Samples as NumPy's .npy: one array of doubles, with a row for each point.

import type { Samples } from "../samples.js";
import { columnsOf, sideBySide } from "../write/sample-columns.js";

/** Version 1.0 of the format: a magic string, the header's length, and a header padded to 64 bytes. */
function npyHeader(rows: number, columns: number): Uint8Array {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${rows}, ${columns}), }`.padEnd(117);
  const text = `\x93NUMPY\x01\x00${String.fromCharCode(118)}\x00${header}\n`;
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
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
