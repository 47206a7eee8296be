// Paths and basic shapes as exact curves, one for each subpath.

import type { Curve } from "../../../bindings/spline/curve.js";
import { ellipseAlong } from "../../construct/conics.js";
import type { Vector } from "../../math/vector.js";
import { Outline } from "../read/outline.js";
import { arcTo, pathOutlines } from "./path-data.js";
import type { Style } from "./style.js";
import { parseNumbers } from "./values.js";
import { lengthOf, type Viewport } from "./viewport.js";

export const SHAPES = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

function rectangle(x: number, y: number, width: number, height: number, radii: Vector): Outline {
  const [rx, ry] = radii.every((radius) => radius > 0)
    ? [Math.min(radii[0], width / 2), Math.min(radii[1], height / 2)]
    : [0, 0];
  const [right, bottom] = [x + width, y + height];
  // Where the corners take a whole side, rounding must not leave a sliver of it.
  const [left0, top0] = [x + rx, y + ry];
  const [right0, bottom0] = [2 * rx === width ? left0 : right - rx, 2 * ry === height ? top0 : bottom - ry];
  const outline = new Outline([left0, y]);
  arcTo(outline.to([right0, y]), [right, top0], [rx, ry]);
  arcTo(outline.to([right, bottom0]), [right0, bottom], [rx, ry]);
  arcTo(outline.to([left0, bottom]), [x, bottom0], [rx, ry]);
  arcTo(outline.to([x, top0]), [left0, y], [rx, ry]);
  return outline;
}

function polygon(style: Style): Outline[] {
  const numbers = style.attribute("points", (text) => parseNumbers(text.replace(/,$/, ""))) ?? [];
  if (numbers.length % 2) style.forgive(`points must hold pairs, but has ${numbers.length} numbers`);
  if (numbers.length < 4) return [];
  const outline = new Outline(numbers.slice(0, 2));
  for (let at = 2; at + 1 < numbers.length; at += 2) outline.to([numbers[at], numbers[at + 1]]);
  return [style.element.name === "polygon" ? outline.close() : outline];
}

function path(style: Style): Outline[] {
  const data = style.get("d", (text, inCss) =>
    inCss && text !== "none" ? /^path\(\s*(["'])(.*)\1\s*\)$/is.exec(text)?.[2] : text,
  );
  return pathOutlines(data ?? "", (reason) => void style.forgive(reason));
}

/** Empty for a shape without extent. */
export function readShape(style: Style, viewport: Viewport): Curve[] {
  const { name } = style.element;
  const length = (key: string, fallback?: string): number =>
    lengthOf(style, key, viewport) ?? (fallback ? length(fallback) : 0);
  const radii = (): number[] =>
    name === "circle" ? [length("r"), length("r")] : [length("rx", "ry"), length("ry", "rx")];
  if (name === "circle" || name === "ellipse")
    return radii().every((radius) => radius > 0)
      ? [ellipseAlong([length("cx"), length("cy")], [radii()[0], 0], [0, radii()[1]], 0, 2 * Math.PI)]
      : [];
  let outlines: Outline[] = [];
  if (name === "path") outlines = path(style);
  else if (name === "line") outlines = [new Outline([length("x1"), length("y1")]).to([length("x2"), length("y2")])];
  else if (name !== "rect") outlines = polygon(style);
  else if (length("width") > 0 && length("height") > 0)
    outlines = [rectangle(length("x"), length("y"), length("width"), length("height"), radii())];
  return outlines.flatMap((outline) => outline.toCurve() ?? []);
}
