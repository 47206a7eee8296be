// SVG's lengths, transforms and viewports.

import { show } from "../../../../bindings/spline/check.js";
import { FormatError } from "../../error.js";
import { compose, turn, type Affine } from "../affine.js";
import type { XmlElement } from "./xml.js";

/** The width and height that percentages refer to. */
export type Viewport = readonly number[];

export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];
/** In pixels. An em is that of the default font. */
export const LENGTH_UNITS = new Map(
  Object.entries({ "": 1, px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, pt: 4 / 3, pc: 16, em: 16, rem: 16, ex: 8 }),
);
/** Those that CSS allows in a transform, in pixels or degrees. */
const ARGUMENT_UNITS = new Map([...LENGTH_UNITS, ["deg", 1], ["rad", 180 / Math.PI], ["turn", 360]]);
const QUANTITY = /[\s,]*([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)([a-z%]*)/iy;

/** A list of numbers, which may run together as in "1-2.5.5". */
export function numbersOf(
  what: string,
  text: string,
  units: ReadonlyMap<string, number> = new Map([["", 1]]),
): number[] {
  const numbers: number[] = [];
  let at = (QUANTITY.lastIndex = 0);
  for (let match; (match = QUANTITY.exec(text)); at = QUANTITY.lastIndex) {
    const value = Number(match[1]) * (units.get(match[2].toLowerCase()) ?? NaN);
    if (!Number.isFinite(value)) break;
    numbers.push(value);
  }
  if (/[^\s,]/.test(text.slice(at)))
    throw new FormatError(`expected a number in ${what}, but got ${show(text.slice(at).trim())}`);
  return numbers;
}

/** A length in user units, or undefined if it is not given. */
export function lengthOf({ attributes }: XmlElement, name: string, [width, height]: Viewport): number | undefined {
  const text = attributes[name]?.trim();
  if (!text || text === "auto") return undefined;
  const whole = name === "r" ? Math.hypot(width, height) / Math.SQRT2 : /x|width/.test(name) ? width : height;
  const values = numbersOf(name, text, text.endsWith("%") ? new Map([["%", whole / 100]]) : LENGTH_UNITS);
  if (values.length !== 1) throw new FormatError(`${name} must be one length, but got ${show(text)}`);
  return values[0];
}

export function translation(x: number, y: number): Affine {
  return [1, 0, 0, 1, x, y];
}

function oneTransform(name: string, values: number[]): Affine | undefined {
  const [a, b = name === "scale" ? a : 0, c = 0] = values;
  const [cos, sin] = turn(a || 0);
  const rotation = [cos, sin, -sin, cos, b - cos * b + sin * c, c - sin * b - cos * c];
  const forms: Record<string, Affine | undefined> = {
    "matrix 6": values,
    "translate 1": translation(a, 0),
    "translate 2": translation(a, b),
    "translateX 1": translation(a, 0),
    "translateY 1": translation(0, a),
    "scale 1": [a, 0, 0, a, 0, 0],
    "scale 2": [a, 0, 0, b, 0, 0],
    "scaleX 1": [a, 0, 0, 1, 0, 0],
    "scaleY 1": [1, 0, 0, a, 0, 0],
    "rotate 1": rotation,
    "rotate 3": rotation,
    "skewX 1": [1, 0, sin / cos, 1, 0, 0],
    "skewY 1": [1, sin / cos, 0, 1, 0, 0],
  };
  return forms[`${name} ${values.length}`];
}

export function parseTransform(text: string): Affine {
  if (text.trim() === "none") return IDENTITY;
  const parts = text.split(")");
  const rest = parts.pop() ?? "";
  return (/[^\s,]/.test(rest) ? [...parts, rest] : parts).reduce((map, part, k) => {
    const [name, values = ""] = part.split("(");
    const own =
      k < parts.length
        ? oneTransform(name.replace(",", "").trim(), numbersOf("transform", values, ARGUMENT_UNITS))
        : undefined;
    if (!own) throw new FormatError(`${show(`${part.trim()}${k < parts.length ? ")" : ""}`)} is not a transform`);
    return compose(map, own);
  }, IDENTITY);
}

export function viewBoxOf({ attributes }: XmlElement): number[] | undefined {
  const box = numbersOf("viewBox", attributes.viewBox ?? "");
  if (box.length === 0) return undefined;
  if (box.length === 4 && box[2] > 0 && box[3] > 0) return box;
  throw new FormatError(`viewBox must be x, y, and a width and height above 0, but got ${show(attributes.viewBox)}`);
}

/** Fits the viewBox of an inner svg or a symbol into a viewport. */
export function enterViewport(element: XmlElement, size: Viewport): { map: Affine; viewport: Viewport } {
  const box = viewBoxOf(element);
  if (!box) return { map: IDENTITY, viewport: size };
  const ratio = element.attributes.preserveAspectRatio ?? "";
  const stretch = [size[0] / box[2], size[1] / box[3]];
  const scale = ratio.includes("none")
    ? stretch
    : stretch.map(() => (ratio.includes("slice") ? Math.max : Math.min)(...stretch));
  const [x, y] = ["x", "Y"].map((axis, c) => {
    const share = ratio.includes(`${axis}Min`) ? 0 : ratio.includes(`${axis}Max`) ? 1 : 0.5;
    return share * (size[c] - scale[c] * box[2 + c]) - scale[c] * box[c];
  });
  return { map: [scale[0], 0, 0, scale[1], x, y], viewport: box.slice(2) };
}
