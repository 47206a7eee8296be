import type { FloatArray, Request, Rows, Samples } from "../backend.js";
import type { Net } from "../net.js";
import { mayOverflow } from "./evaluate.js";
import { Method } from "./exports.js";
import type { Kernel } from "./kernel.js";
import { Outlet } from "./outlet.js";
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
  const batch = kernel.createBatch(kernel.openNet(net), Method.grid, request, out, longestSide(samples));
  const tiles = new Tiles(kernel, batch, samples, rows, dimension * out.BYTES_PER_ELEMENT);
  const outlet = new Outlet(kernel, out, tiles.capacity * dimension, tiles.columns * dimension);
  const checks = mayOverflow(net, request);
  return tiles.walk(
    (width) => {
      exports.gridColumns(batch, tiles.parameters, width);
    },
    ({ top, left, height, width }) => {
      const index = (top * tiles.columns + left) * dimension;
      const length = width * dimension;
      exports.gridRows(batch, tiles.parameters, height, width, outlet.address(index), outlet.rowBytes(length));
      if (checks && !outlet.isFinite(index, length, height)) return false;
      outlet.flush(index, length, height);
      return true;
    },
  );
}
