// Walks a grid in tiles of columns and chunks of rows, with their parameters in linear memory.

import { rowParameters, rowsPerLayer, type Rows, type Samples } from "../backend.js";
import type { Address } from "./exports.js";
import type { Kernel } from "./kernel.js";
import { chunkOf } from "./output.js";

/** A rectangle of the grid. `top` counts from the call's first row. */
export interface Tile {
  top: number;
  left: number;
  height: number;
  width: number;
}

export class Tiles {
  readonly #kernel: Kernel;
  readonly #samples: readonly Samples[];
  readonly #rows: Rows;
  readonly #width: number;
  readonly #height: number;
  readonly columns: number;
  /** The most points in a tile. */
  readonly capacity: number;
  /** Holds the columns' parameters during `startColumns`, and the rows' during `visit`. */
  readonly parameters: Address;

  constructor(kernel: Kernel, plan: Address, samples: readonly Samples[], rows: Rows, pointBytes: number) {
    const block = kernel.exports.blockOf(plan);
    this.#kernel = kernel;
    this.#samples = samples;
    this.#rows = rows;
    this.columns = samples[samples.length - 1].count;
    this.#width = Math.min(block, chunkOf(this.columns, pointBytes));
    this.#height = chunkOf(block, this.#width * pointBytes);
    this.capacity = this.#width * this.#height;
    this.parameters = kernel.exports.allocate(2 * block, 8);
  }

  /** Stops, and returns false, as soon as `visit` does. Neither callback may allocate. */
  walk(startColumns: (width: number) => void, visit: (tile: Tile) => boolean): boolean {
    const samples = this.#samples;
    const leading = samples.length - 1;
    const firstRow = this.#rows.from * rowsPerLayer(samples);
    const rowCount = this.#rows.to * rowsPerLayer(samples) - firstRow;
    const { f64 } = this.#kernel;
    const at = this.parameters / 8;
    for (let left = 0; left < this.columns; left += this.#width) {
      const width = Math.min(this.#width, this.columns - left);
      for (let j = 0; j < width; j++) f64[at + j] = samples[leading].at(left + j);
      startColumns(width);
      for (let top = 0; top < rowCount; top += this.#height) {
        const height = Math.min(this.#height, rowCount - top);
        for (let i = 0; i < height; i++) rowParameters(samples, firstRow + top + i, f64, at + i * leading);
        if (!visit({ top, left, height, width })) return false;
      }
    }
    return true;
  }
}

/** A size for the plan's block that does not depend on which rows a call covers. */
export function longestSide(samples: readonly Samples[]): number {
  return Math.max(samples[0].count * rowsPerLayer(samples), samples[samples.length - 1].count);
}
