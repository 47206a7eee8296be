// Wavefront OBJ: free-form curves and surfaces, and their trims.

import type { Net } from "../../../bindings/backend/net.js";
import type { Face } from "../../face/face.js";
import { blaming, quoted } from "../error.js";
import { loopsAround } from "../loop-nesting.js";
import type { Item } from "../model.js";
import { itemInSpace } from "../space.js";
import { lines } from "../write/text.js";
import { headings } from "./write-meshes.js";

/** An element and its vertices, numbered from `first`. A periodic one has its first points again at its end. */
function* element(keyword: string, net: Net, first: number): Generator<string> {
  const { axes, dimension, points, weights, weightScale, size } = net;
  yield* lines(size, (i) => {
    const weight = weights ? ` ${weights[i] * Math.sign(weightScale)}` : "";
    return `${keyword === "curv2" ? "vp" : "v"} ${points.subarray(dimension * i, dimension * (i + 1)).join(" ")}${weight}\n`;
  });
  yield `cstype ${weights ? "rat " : ""}bspline\ndeg ${axes.map(({ degree }) => degree).join(" ")}\n${keyword}`;
  if (keyword !== "curv2") yield axes.map(({ lo, hi }) => ` ${lo} ${hi}`).join("");
  // In the file, u runs fastest.
  const across = axes[0].count;
  yield* lines(size, (k) => ` ${first + (k % across) * (size / across) + Math.floor(k / across)}`);
  for (const [a, { knots }] of axes.entries()) yield `\nparm ${"uv"[a]} ${knots.join(" ")}`;
  yield "\n";
}

/** Each outer loop as a "trim", followed by its holes. The face's curves are numbered from `first`. */
function loopStatements({ surface, loops }: Face, first: number): string[] {
  const around = loopsAround(loops, surface);
  const regions = loops.map((): string[] => []);
  loops.forEach((loop, i) => {
    const curves = loop.map(({ domain }) => `${domain.join(" ")} ${first++}`).join(" ");
    const parent = around[i].find((k) => around[k].length === around[i].length - 1);
    if (around[i].length % 2 === 1 && parent !== undefined) regions[parent].push(`hole ${curves}\n`);
    else regions[i].unshift(`trim ${curves}\n`);
  });
  return regions.flat();
}

export function* writeObjSplines(items: readonly Item[]): Generator<string> {
  const heading = headings();
  const next = { v: 1, vp: 1, curv2: 1 };
  for (const item of items) {
    const { face } = item;
    const loops = face ? blaming(quoted(item.name), undefined, () => loopStatements(face, next.curv2)) : [];
    const { net } = itemInSpace(item).shape;
    yield heading(item);
    for (const { shape } of face?.loops.flat() ?? []) {
      yield* element("curv2", shape.net, next.vp);
      yield "end\n";
      next.vp += shape.net.size;
      next.curv2++;
    }
    yield* element(net.axes.length === 1 ? "curv" : "surf", net, next.v);
    yield* loops;
    yield "end\n";
    next.v += net.size;
  }
}
