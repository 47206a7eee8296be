// Paths and basic shapes as exact curves, one for each subpath.

import { SVGPathData } from "svg-pathdata";
import type { Curve } from "../../../../bindings/spline/curve.js";
import { minus, times, type Vector } from "../../../common/vector.js";
import { ellipse } from "../../../construct/conics.js";
import { FormatError } from "../../error.js";
import { turn } from "../affine.js";
import { Outline } from "../outline.js";
import { lengthOf, numbersOf, type Viewport } from "./coordinates.js";
import type { XmlElement } from "./xml.js";

export const SHAPES = ["path", "rect", "circle", "ellipse", "line", "polyline", "polygon"];

/** SVG's arc. A zero radius makes a line, and radii too small to reach grow until they do. */
function arcTo(outline: Outline, end: Vector, [rx, ry]: Vector, degrees = 0, large = false, positive = true): void {
  if (rx === 0 || ry === 0) return void outline.to(end);
  const [cos, sin] = turn(degrees);
  const [dx, dy] = times(minus(end, outline.end), 0.5);
  const [x, y] = [(cos * dx + sin * dy) / rx, (cos * dy - sin * dx) / ry];
  // The arcsine would turn the rounding of a half circle into an error of 1e-8.
  const reach = Math.hypot(x, y);
  const small = reach > 1 - 1e-14 ? Math.PI / 2 : Math.asin(reach);
  const [sideX, sideY] = times([rx * y, -ry * x], positive ? 1 : -1);
  outline.arcTo(end, large ? Math.PI - small : small, [cos * sideX - sin * sideY, sin * sideX + cos * sideY]);
}

function parsePath(data: string): SVGPathData["commands"] {
  try {
    return new SVGPathData(data).toAbs().normalizeST().commands;
  } catch (error) {
    throw new FormatError(`its path data is broken: ${(error as Error).message.replace(/\.$/, "")}`);
  }
}

function pathOutlines(data: string): Outline[] {
  if (/^\s*(none\s*)?$/.test(data)) return [];
  if (!/^\s*m/i.test(data)) throw new FormatError("its path data must start with M or m");
  const outlines: Outline[] = [];
  for (const command of parsePath(data)) {
    const outline = outlines[outlines.length - 1];
    if (command.type === SVGPathData.MOVE_TO) outlines.push(new Outline([command.x, command.y]));
    else if (command.type === SVGPathData.CLOSE_PATH) outlines.push(new Outline(outline.close().start));
    else if (command.type === SVGPathData.HORIZ_LINE_TO) outline.to([command.x, outline.end[1]]);
    else if (command.type === SVGPathData.VERT_LINE_TO) outline.to([outline.end[0], command.y]);
    else if (command.type === SVGPathData.QUAD_TO) outline.to([command.x1, command.y1], [command.x, command.y]);
    else if (command.type === SVGPathData.CURVE_TO)
      outline.to([command.x1, command.y1], [command.x2, command.y2], [command.x, command.y]);
    else if (command.type === SVGPathData.ARC)
      arcTo(
        outline,
        [command.x, command.y],
        [command.rX, command.rY],
        command.xRot,
        command.lArcFlag === 1,
        command.sweepFlag === 1,
      );
    else outline.to([command.x, command.y]);
  }
  return outlines;
}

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

function polygon({ name, attributes }: XmlElement): Outline[] {
  const numbers = numbersOf("points", attributes.points ?? "");
  if (numbers.length % 2) throw new FormatError(`points must hold pairs, but has ${numbers.length} numbers`);
  const outline = new Outline(numbers.slice(0, 2));
  for (let at = 2; at < numbers.length; at += 2) outline.to([numbers[at], numbers[at + 1]]);
  return [name === "polygon" ? outline.close() : outline];
}

/** Empty for a shape without extent. */
export function readShape(element: XmlElement, viewport: Viewport): Curve[] {
  const { name, attributes } = element;
  const length = (key: string, fallback?: string): number =>
    lengthOf(element, key, viewport) ?? (fallback ? length(fallback) : 0);
  const radii = (): number[] =>
    name === "circle" ? [length("r"), length("r")] : [length("rx", "ry"), length("ry", "rx")];
  if (name === "circle" || name === "ellipse")
    return radii().every((radius) => radius > 0)
      ? [ellipse({ center: [length("cx"), length("cy")], radii: radii() })]
      : [];
  let outlines: Outline[] = [];
  if (name === "path") outlines = pathOutlines(attributes.d ?? "");
  else if (name === "line") outlines = [new Outline([length("x1"), length("y1")]).to([length("x2"), length("y2")])];
  else if (name !== "rect") outlines = polygon(element);
  else if (length("width") > 0 && length("height") > 0)
    outlines = [rectangle(length("x"), length("y"), length("width"), length("height"), radii())];
  return outlines.flatMap((outline) => outline.toCurve() ?? []);
}
