import type { FloatArray, Request, Rows, Samples } from "../backend.js";
import type { Net } from "../net.js";
import { mayOverflow } from "./evaluate.js";
import { Method } from "./exports.js";
import type { Kernel } from "./kernel.js";
import { Output } from "./output.js";
import { longestSide, Tiles } from "./tiles.js";

export function grid(
  kernel: Kernel,
  net: Net,
  samples: readonly Samples[],
  rows: Rows,
  request: Request,
  out: FloatArray,
): boolean {
  const { exports } = kernel;
  const { dimension } = net;
  const plan = kernel.createPlan(kernel.openNet(net), Method.grid, request, out, longestSide(samples));
  const tiles = new Tiles(kernel, plan, samples, rows, dimension * out.BYTES_PER_ELEMENT);
  const output = new Output(kernel, out, tiles.capacity * dimension, tiles.columns * dimension);
  const checks = mayOverflow(net, request);
  return tiles.walk(
    (width) => {
      exports.gridColumns(plan, tiles.parameters, width);
    },
    ({ top, left, height, width }) => {
      const index = (top * tiles.columns + left) * dimension;
      const length = width * dimension;
      exports.gridRows(plan, tiles.parameters, height, width, output.address(index), output.rowBytes(length));
      if (checks && !output.isFinite(index, length, height)) return false;
      output.flush(index, length, height);
      return true;
    },
  );
}
