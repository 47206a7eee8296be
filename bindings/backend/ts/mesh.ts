import type { Mesh, Request, Rows, Samples } from "../backend.js";
import type { Net } from "../net.js";
import { grid } from "./grid.js";
import { evaluateNormal } from "./normal.js";
import { PatchSums } from "./patch-sums.js";

const POSITIONS: Request = {
  orders: [0, 0],
  positions: true,
  algorithm: "auto",
  extend: false,
  total: 0,
  admit: Number,
};

export function mesh(net: Net, samples: readonly Samples[], rows: Rows, out: Mesh): boolean {
  const [us, vs] = samples;
  const { normals, uvs, indices } = out;
  const sums = PatchSums.of(net);
  grid(net, samples, rows, POSITIONS, out.positions);
  for (let i = rows.from, vertex = 0, at = 0; i < rows.to; i++) {
    const u = us.at(i);
    for (let j = 0; j < vs.count; j++, vertex++) {
      const v = vs.at(j);
      if (!sums?.normal(u, v, normals, 3 * vertex)) evaluateNormal(net, u, v, normals, 3 * vertex);
      uvs[2 * vertex] = u;
      uvs[2 * vertex + 1] = v;
      if (i === us.count - 1 || j === vs.count - 1) continue;
      // Two triangles, counter-clockwise around Su x Sv.
      const corner = i * vs.count + j;
      indices[at] = indices[at + 3] = corner;
      indices[at + 1] = corner + vs.count;
      indices[at + 2] = indices[at + 4] = corner + vs.count + 1;
      indices[at + 5] = corner + 1;
      at += 6;
    }
  }
  return true;
}
