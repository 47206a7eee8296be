import type { Mesh, Rows, Samples } from "../backend.js";
import type { Net } from "../net.js";
import { evaluateNormal } from "../ts/normal.js";
import { Method } from "./exports.js";
import type { Kernel } from "./kernel.js";
import { Output } from "./output.js";
import { longestSide, Tiles } from "./tiles.js";

export function mesh(kernel: Kernel, net: Net, samples: readonly Samples[], rows: Rows, out: Mesh): boolean {
  const { exports } = kernel;
  const [us, vs] = samples;
  const plan = kernel.createPlan(
    kernel.openNet(net),
    Method.mesh,
    { orders: [1, 1] },
    out.positions,
    longestSide(samples),
  );
  const tiles = new Tiles(kernel, plan, samples, rows, 32);
  const unsure = exports.allocate(tiles.capacity, 4);
  const mesher = exports.createMesher(plan, net.magnitude, unsure);
  const positions = new Output(kernel, out.positions, 3 * tiles.capacity, 3 * vs.count);
  const normals = new Output(kernel, out.normals, 3 * tiles.capacity, 3 * vs.count);
  const uvs = new Output(kernel, out.uvs, 2 * tiles.capacity, 2 * vs.count);
  const indices = new Output(kernel, out.indices, 6 * tiles.capacity, 6 * (vs.count - 1));
  const checks = !net.tame;

  return tiles.walk(
    (width) => {
      exports.meshColumns(mesher, tiles.parameters, width);
    },
    ({ top, left, height, width }) => {
      const vertex = top * vs.count + left;
      exports.aimMesher(
        mesher,
        positions.address(3 * vertex),
        positions.rowBytes(3 * width),
        normals.address(3 * vertex),
        normals.rowBytes(3 * width),
        uvs.address(2 * vertex),
        uvs.rowBytes(2 * width),
      );
      const unsureCount = exports.meshRows(mesher, tiles.parameters, height);
      if (checks && !positions.isFinite(3 * vertex, 3 * width, height)) return false;
      positions.flush(3 * vertex, 3 * width, height);
      normals.flush(3 * vertex, 3 * width, height);
      uvs.flush(2 * vertex, 2 * width, height);
      for (const place of unsureCount > 0 ? kernel.i32(unsure, unsureCount) : []) {
        const i = top + Math.floor(place / width);
        const j = left + (place % width);
        evaluateNormal(net, us.at(rows.from + i), vs.at(j), out.normals, 3 * (i * vs.count + j));
      }

      const cellRows = Math.min(height, us.count - 1 - rows.from - top);
      const cells = Math.min(width, vs.count - 1 - left);
      const index = 6 * (top * (vs.count - 1) + left);
      if (cellRows > 0 && cells > 0) {
        exports.meshTriangles(
          rows.from * vs.count + vertex,
          vs.count,
          cellRows,
          cells,
          indices.address(index),
          indices.rowBytes(6 * cells),
        );
        indices.flush(index, 6 * cells, cellRows);
      }
      return true;
    },
  );
}
