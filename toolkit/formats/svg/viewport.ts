// Viewports, and the lengths that are measured against them.

import { IDENTITY, product, scaling, translation } from "../../math/matrix.js";
import type { Style } from "./style.js";
import type { Matrix, Rectangle } from "./transform.js";
import { parseLength, parseNumbers } from "./values.js";

/** The width and height that percentages refer to. */
export type Viewport = readonly number[];

/** Where an element puts its content. */
export interface Placement {
  matrix: Matrix;
  viewport: Viewport;
}

/** The elements, and their lengths, that Chromium lets CSS set in place of an attribute. */
const STYLED = /^(rect|circle|ellipse) |^use [xy]$/;
const ASPECT_RATIO = /^(none|xM(in|id|ax)YM(in|id|ax))\s*(meet|slice)?$/;

/** A length in user units, or undefined if it is not given. */
export function lengthOf(style: Style, name: string, [width, height]: Viewport): number | undefined {
  const whole = name === "r" ? Math.hypot(width, height) / Math.SQRT2 : /x|width/.test(name) ? width : height;
  const parse = (text: string): number | "auto" | undefined => {
    const length = text === "auto" ? text : parseLength(text, whole);
    return Number(length) < 0 && /^(r|width|height)/.test(name) ? undefined : length;
  };
  const length = STYLED.test(`${style.element.name} ${name}`) ? style.get(name, parse) : style.attribute(name, parse);
  if (length !== undefined) return length === "auto" ? undefined : length;
  // In Chromium a radius that cannot be parsed is 0, and so is a negative side. Other mistakes leave the default.
  const written = style.element.attributes[name]?.trim();
  return written && name.startsWith("r") === (parseLength(written, whole) === undefined) ? 0 : undefined;
}

export function viewBoxOf(style: Style): Rectangle | undefined {
  return style.attribute("viewBox", (text) => {
    const box = parseNumbers(text);
    return box?.length === 4 && box[2] >= 0 && box[3] >= 0 ? box : undefined;
  });
}

/** Fits the viewBox of an svg or a symbol into a viewport. */
export function enterViewport(style: Style, box: Rectangle | undefined, size: Viewport): Placement {
  if (!box) return { matrix: IDENTITY, viewport: size };
  const ratio = style.attribute("preserveAspectRatio", (text) => ASPECT_RATIO.exec(text)?.[0]) ?? "";
  const stretch = [size[0] / box[2], size[1] / box[3]];
  const uniform = ratio.includes("slice") ? Math.max(...stretch) : Math.min(...stretch);
  const scale = ratio.includes("none") ? stretch : [uniform, uniform];
  const [x, y] = ["x", "Y"].map((axis, c) => {
    const fraction = ratio.includes(`${axis}Min`) ? 0 : ratio.includes(`${axis}Max`) ? 1 : 0.5;
    return fraction * (size[c] - scale[c] * box[2 + c]) - scale[c] * box[c];
  });
  return { matrix: product(translation(x, y), scaling(scale[0], scale[1])), viewport: box.slice(2) };
}
