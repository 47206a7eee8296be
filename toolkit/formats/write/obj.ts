// Wavefront OBJ: meshes, and free-form curves and surfaces.

import type { NamedMesh } from "../mesh.js";
import type { Item } from "../model.js";
import { itemInSpace } from "../space.js";
import { floatText, lines } from "./text.js";

/** A line break would start a statement of its own, `#` a comment, and a last `\` would join the next line. */
function objName(name: string): string {
  return name.replace(/[\p{Cc}\p{Zl}\p{Zp}#\\]/gu, "_").trim() || "_";
}

/** Returns what starts each object. A group lasts until the next, so one without a layer may have to end it. */
function headings(): (named: { name: string; layer?: string }) => string {
  let grouped = false;
  return ({ name, layer }) => {
    grouped ||= layer !== undefined;
    return `o ${objName(name)}\n${grouped ? `g ${objName(layer ?? "default")}\n` : ""}`;
  };
}

function triple(values: Float32Array, index: number): string {
  return `${floatText(values[3 * index])} ${floatText(values[3 * index + 1])} ${floatText(values[3 * index + 2])}`;
}

/** With `weld`, a position is written once, and keeps a normal and a uv for each side. */
export function* writeObjMeshes(meshes: Iterable<NamedMesh>, weld: boolean): Generator<string> {
  const heading = headings();
  const known = new Map<string, number>();
  let [first, written] = [1, 0];
  let origin = "0 0 0";
  for (const named of meshes) {
    const { positions, normals, uvs, indices } = named.mesh;
    const count = positions.length / 3;
    const numbers = new Uint32Array(count);
    const own = named.origin?.join(" ") ?? "0 0 0";
    if (own !== origin) yield `# origin ${(origin = own)}\n`;
    yield heading(named);
    yield* lines(count, (i) => {
      const line = `v ${triple(positions, i)}\n`;
      const earlier = weld ? known.get(line) : undefined;
      numbers[i] = earlier ?? ++written;
      if (earlier) return "";
      if (weld) known.set(line, written);
      return line;
    });
    yield* lines(count, (i) => `vt ${floatText(uvs[2 * i])} ${floatText(uvs[2 * i + 1])}\n`);
    yield* lines(count, (i) => `vn ${triple(normals, i)}\n`);
    const corner = (index: number): string => `${numbers[index]}/${first + index}/${first + index}`;
    yield* lines(
      indices.length / 3,
      (i) => `f ${corner(indices[3 * i])} ${corner(indices[3 * i + 1])} ${corner(indices[3 * i + 2])}\n`,
    );
    first += count;
  }
}

/** A loop is written with its first points again at its end, which keeps its parameters. */
export function* writeObjSplines(items: readonly Item[]): Generator<string> {
  const heading = headings();
  let first = 1;
  for (const item of items) {
    const { axes, points, weights, weightScale, size } = itemInSpace(item).shape.net;
    yield heading(item);
    yield* lines(
      size,
      (i) =>
        `v ${points.subarray(3 * i, 3 * i + 3).join(" ")}${weights ? ` ${weights[i] * Math.sign(weightScale)}` : ""}\n`,
    );
    yield `cstype ${weights ? "rat " : ""}bspline\ndeg ${axes.map(({ degree }) => degree).join(" ")}\n`;
    yield `${axes.length === 1 ? "curv" : "surf"} ${axes.map(({ lo, hi }) => `${lo} ${hi}`).join(" ")}`;
    // In the file, u runs fastest.
    const rows = axes[0].count;
    yield* lines(size, (k) => ` ${first + (k % rows) * (size / rows) + Math.floor(k / rows)}`);
    for (const [a, { knots }] of axes.entries()) yield `\nparm ${"uv"[a]} ${knots.join(" ")}`;
    yield "\nend\n";
    first += size;
  }
}
