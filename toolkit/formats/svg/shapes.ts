// Paths and basic shapes as exact curves, one for each subpath.

import type { Curve } from "../../../bindings/spline/curve.js";
import { ellipseAlong } from "../../construct/conics.js";
import type { Vector } from "../../math/vector.js";
import { PathBuilder } from "../read/path-builder.js";
import { arcTo, subpathsOf } from "./path-data.js";
import type { Style } from "./style.js";
import { parseNumbers } from "./values.js";
import { lengthOf, type Viewport } from "./viewport.js";

export const SHAPES = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

function rectangle(x: number, y: number, width: number, height: number, radii: Vector): PathBuilder {
  const [rx, ry] = radii.every((radius) => radius > 0)
    ? [Math.min(radii[0], width / 2), Math.min(radii[1], height / 2)]
    : [0, 0];
  const [right, bottom] = [x + width, y + height];
  // Where the corners take a whole side, rounding must not leave a sliver of it.
  const [left0, top0] = [x + rx, y + ry];
  const [right0, bottom0] = [2 * rx === width ? left0 : right - rx, 2 * ry === height ? top0 : bottom - ry];
  const builder = new PathBuilder([left0, y]);
  arcTo(builder.to([right0, y]), [right, top0], [rx, ry]);
  arcTo(builder.to([right, bottom0]), [right0, bottom], [rx, ry]);
  arcTo(builder.to([left0, bottom]), [x, bottom0], [rx, ry]);
  arcTo(builder.to([x, top0]), [left0, y], [rx, ry]);
  return builder;
}

function polygon(style: Style): PathBuilder[] {
  const numbers = style.attribute("points", (text) => parseNumbers(text.replace(/,$/, ""))) ?? [];
  if (numbers.length % 2) style.reportMistake(`points must hold pairs, but has ${numbers.length} numbers`);
  if (numbers.length < 4) return [];
  const builder = new PathBuilder(numbers.slice(0, 2));
  for (let at = 2; at + 1 < numbers.length; at += 2) builder.to([numbers[at], numbers[at + 1]]);
  return [style.element.name === "polygon" ? builder.close() : builder];
}

function path(style: Style): PathBuilder[] {
  const data = style.get("d", (text, inCss) =>
    inCss && text !== "none" ? /^path\(\s*(["'])(.*)\1\s*\)$/is.exec(text)?.[2] : text,
  );
  return subpathsOf(data ?? "", (reason) => void style.reportMistake(reason));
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
  let subpaths: PathBuilder[] = [];
  if (name === "path") subpaths = path(style);
  else if (name === "line") subpaths = [new PathBuilder([length("x1"), length("y1")]).to([length("x2"), length("y2")])];
  else if (name !== "rect") subpaths = polygon(style);
  else if (length("width") > 0 && length("height") > 0)
    subpaths = [rectangle(length("x"), length("y"), length("width"), length("height"), radii())];
  return subpaths.flatMap((builder) => builder.toCurve() ?? []);
}
