// The File view: planar curves as a drawing, and anything else in 3D.

import { boundingBox, Curve, interpolate, Surface, Volume } from "knotwork";
import { FormatError, read, readPoints, type Item } from "knotwork/formats";
import { element, make, say } from "../dom.js";
import { outline, Plot, type Box } from "../plot.js";
import { lacksTrims, showModel } from "./model.js";

interface Content {
  items: Item[];
  warnings: string[];
}

function readTable(bytes: Uint8Array, name: string): Content {
  const { points, dimension, curves = [{ name, points }], units, warnings } = readPoints(bytes, { name });
  const items = curves
    .filter((curve) => curves.length === 1 || curve.points.length > dimension)
    .map((curve) => ({ name: curve.name ?? name, units, geometry: interpolate(curve.points, { dimension }) }));
  return { items, warnings };
}

/** `read` goes by the content. A table of numbers has no mark of its own, so it goes by the name. */
function readAny(bytes: Uint8Array, name: string): Content {
  if (/\.[ct]sv$/i.test(name)) return readTable(bytes, name);
  try {
    return read(bytes, { name, skipBroken: true });
  } catch (error) {
    if (error instanceof FormatError && /\.(txt|xyz|dat)$/i.test(name) && error.line === undefined)
      return readTable(bytes, name);
    throw error;
  }
}

function boxOf(items: readonly Item[]): Box {
  const boxes = items.map(({ geometry }) =>
    // A volume lies in the hull of its control points, and so in their polyline's box.
    boundingBox(geometry instanceof Volume ? new Curve({ points: geometry.points.flat(2), degree: 1 }) : geometry),
  );
  return {
    min: [0, 1, 2].map((c) => boxes.reduce((least, { min }) => Math.min(least, min.at(c) ?? 0), Infinity)),
    max: [0, 1, 2].map((c) => boxes.reduce((most, { max }) => Math.max(most, max.at(c) ?? 0), -Infinity)),
  };
}

let resizing: ResizeObserver | undefined;

function showDrawing(lines: number[][][], box: Box, yDown: boolean): void {
  const stage = element("drawing-stage");
  resizing?.disconnect();
  resizing = new ResizeObserver(() => {
    const plot = new Plot(stage, box, { yDown });
    plot.lines("drawing", lines);
    plot.show();
  });
  resizing.observe(stage);
}

function summary(items: readonly Item[]): string {
  const kinds = items.map(({ geometry }) =>
    geometry instanceof Curve ? "curve" : geometry instanceof Surface ? "surface" : "volume",
  );
  return [...new Set(kinds)]
    .map((kind) => [kind, kinds.filter((other) => other === kind).length] as const)
    .map(([kind, count]) => `${count.toLocaleString("en-US")} ${kind}${count > 1 ? "s" : ""}`)
    .join(", ");
}

export async function openFile(file: File): Promise<void> {
  const { items, warnings } = readAny(new Uint8Array(await file.arrayBuffer()), file.name);
  const unseen = items.find(
    ({ geometry }) => geometry.dimension > 3 || (geometry instanceof Curve && geometry.dimension < 2),
  );
  if (items.length === 0) throw new Error(`${file.name} holds no curve or surface. ${warnings.join("; ")}`);
  if (unseen)
    throw new Error(`${file.name}: ${unseen.name} lies neither in the plane nor in space, so it cannot be drawn.`);
  const box = boxOf(items);
  const size = Math.hypot(...box.max.map((x, c) => x - box.min[c])) || 1;
  const lines = items.flatMap(({ geometry }) => (geometry instanceof Curve ? outline(geometry, 2e-4 * size) : []));
  const planar = items.every(({ geometry }) => geometry instanceof Curve) && box.max[2] - box.min[2] <= 1e-6 * size;
  element("drawing-stage").hidden = !planar;
  element("model-stage").hidden = planar;
  if (planar) showDrawing(lines, box, items[0].yDown === true);
  else warnings.push(...showModel(items, lines));
  if (items.some(lacksTrims)) warnings.push("a surface whose trims are missing or broken is shown whole");
  say("file-name", file.name);
  say("file-summary", summary(items));
  element("file-warnings").replaceChildren(...warnings.map((warning) => make("li", warning)));
}
