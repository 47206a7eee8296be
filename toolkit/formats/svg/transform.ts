// An element's transform. The attribute and the CSS property have different grammars: the one has no
// units and turns about a point, and the other has units and a third dimension.

import { compose, turn, type Affine } from "../read/affine.js";
import { splitAt } from "./css.js";
import type { Style } from "./style.js";
import { ANGLE_UNITS, LENGTH_UNITS, parseLength, parseNumbers, parseQuantity, NO_UNIT, type Units } from "./values.js";

/** x, y, width and height. */
export type Rectangle = readonly number[];
/** 4 by 4, column by column, as `matrix3d` lists it. */
type Matrix = readonly number[];

export const IDENTITY: Affine = [1, 0, 0, 1, 0, 0];
const FACTOR_UNITS: Units = new Map([...NO_UNIT, ["%", 0.01]]);

export function translation(x: number, y: number): Affine {
  return [1, 0, 0, 1, x, y];
}

function product(matrices: readonly Matrix[]): Matrix {
  return matrices.reduce(
    (a, b) => a.map((_, at) => [0, 1, 2, 3].reduce((sum, k) => sum + a[4 * k + (at % 4)] * b[at - (at % 4) + k], 0)),
    scaling(1, 1),
  );
}

function planar(a: number, b: number, c: number, d: number, x = 0, y = 0): Matrix {
  return [a, b, 0, 0, c, d, 0, 0, 0, 0, 1, 0, x, y, 0, 1];
}

function shift(x: number, y = 0, z = 0): Matrix {
  return [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1];
}

function scaling(x: number, y = x, z = 1): Matrix {
  return [x, 0, 0, 0, 0, y, 0, 0, 0, 0, z, 0, 0, 0, 0, 1];
}

function skew(x: number, y = 0): Matrix {
  const tangent = (degrees: number): number => turn(degrees)[1] / turn(degrees)[0];
  return planar(1, tangent(y), tangent(x), 1);
}

/** Rodrigues's formula. */
function rotation(degrees: number, axis = [0, 0, 1]): Matrix {
  const length = Math.hypot(...axis);
  if (length === 0) return scaling(1);
  const [x, y, z] = axis.map((part) => part / length);
  const [cos, sin] = turn(degrees);
  const rest = 1 - cos;
  return [
    [cos + x * x * rest, x * y * rest + z * sin, x * z * rest - y * sin, 0],
    [x * y * rest - z * sin, cos + y * y * rest, y * z * rest + x * sin, 0],
    [x * z * rest + y * sin, y * z * rest - x * sin, cos + z * z * rest, 0],
    [0, 0, 0, 1],
  ].flat();
}

function about([x, y, z = 0]: readonly number[], matrix: Matrix): Matrix {
  return x === 0 && y === 0 && z === 0 ? matrix : product([shift(x, y, z), matrix, shift(-x, -y, -z)]);
}

/** Each form of a function has a letter for each argument: a length along x, y or z, an angle, a factor or a number. */
type Definition = [forms: string[], make: (...values: number[]) => Matrix];

const ATTRIBUTE_FUNCTIONS = new Map<string, Definition>([
  ["matrix", [["nnnnnn"], planar]],
  ["translate", [["x", "xy"], shift]],
  ["scale", [["f", "ff"], scaling]],
  ["rotate", [["a", "axy"], (angle, x = 0, y = 0) => about([x, y], rotation(angle))]],
  ["skewX", [["a"], skew]],
  ["skewY", [["a"], (angle) => skew(0, angle)]],
]);

const CSS_FUNCTIONS = new Map<string, Definition>([
  ["matrix", [["nnnnnn"], planar]],
  ["matrix3d", [["n".repeat(16)], (...values) => values]],
  ["translate", [["x", "xy"], shift]],
  ["translate3d", [["xyz"], shift]],
  ["translatex", [["x"], shift]],
  ["translatey", [["y"], (y) => shift(0, y)]],
  ["translatez", [["z"], (z) => shift(0, 0, z)]],
  ["scale", [["f", "ff"], scaling]],
  ["scale3d", [["fff"], scaling]],
  ["scalex", [["f"], (x) => scaling(x, 1)]],
  ["scaley", [["f"], (y) => scaling(1, y)]],
  ["scalez", [["f"], (z) => scaling(1, 1, z)]],
  ["rotate", [["a"], (angle) => rotation(angle)]],
  ["rotate3d", [["nnna"], (x, y, z, angle) => rotation(angle, [x, y, z])]],
  ["rotatex", [["a"], (angle) => rotation(angle, [1, 0, 0])]],
  ["rotatey", [["a"], (angle) => rotation(angle, [0, 1, 0])]],
  ["rotatez", [["a"], (angle) => rotation(angle)]],
  ["skew", [["a", "aa"], skew]],
  ["skewx", [["a"], skew]],
  ["skewy", [["a"], (angle) => skew(0, angle)]],
  ["perspective", [["z"], (z) => scaling(1).map((own, at) => (at === 11 ? -1 / Math.max(z, 1) : own))]],
]);

function cssFunction(name: string, words: readonly string[], box: Rectangle): Matrix | undefined {
  const [forms = [], make] = CSS_FUNCTIONS.get(name) ?? [];
  const form = forms.find(({ length }) => length === words.length);
  if (!form) return undefined;
  const values = words.map((word, k) =>
    "xy".includes(form[k])
      ? parseLength(word, box[form[k] === "x" ? 2 : 3], false)
      : parseQuantity(word, { z: LENGTH_UNITS, a: ANGLE_UNITS, f: FACTOR_UNITS }[form[k]] ?? NO_UNIT),
  );
  return values.every((value) => value !== undefined) ? make?.(...values) : undefined;
}

/** One mistake voids the whole list. */
function parseList(text: string, inCss: boolean, box: Rectangle): Matrix | undefined {
  if (text.toLowerCase() === "none") return scaling(1);
  if (!text.endsWith(")")) return undefined;
  const calls = inCss ? splitAt(text.toLowerCase().replaceAll(")", ") "), " ") : text.split(/(?<=\))\s*,?\s*/);
  const matrices = calls.filter(Boolean).map((call) => {
    const [, name = "", list = ""] = /^(\w+)\s*\((.*)\)$/s.exec(call) ?? [];
    if (inCss) return cssFunction(name, splitAt(list, ","), box);
    const [forms = [], make] = ATTRIBUTE_FUNCTIONS.get(name) ?? [];
    const values = parseNumbers(list);
    return values && forms.some(({ length }) => length === values.length) ? make?.(...values) : undefined;
  });
  return matrices.every((matrix) => matrix !== undefined) ? product(matrices) : undefined;
}

/** The property `translate`, `rotate` or `scale`. */
function parseIndividual(property: string, text: string, box: Rectangle): Matrix | undefined {
  const words = splitAt(text.toLowerCase(), " ");
  if (words.join() === "none") return scaling(1);
  if (property !== "rotate") return cssFunction(words.length === 3 ? `${property}3d` : property, words, box);
  // The axis may stand before the angle or after it.
  if (/deg|rad|turn/.test(words[0])) words.push(...words.splice(0, 1));
  if (words.length === 2 && /^[xyz]$/.test(words[0])) return cssFunction(`rotate${words[0]}`, words.slice(1), box);
  return cssFunction(words.length === 4 ? "rotate3d" : "rotate", words, box);
}

function parseOrigin(text: string, inCss: boolean, box: Rectangle): number[] | undefined {
  const [first, second = "center", z = "0", ...more] = splitAt(text.toLowerCase(), " ");
  if (!text || more.length > 0) return undefined;
  const isSwapped = /^(top|bottom)$/.test(first) || /^(left|right)$/.test(second);
  if (isSwapped && !/^[a-z]+$/.test(first + second)) return undefined;
  const origin = [...(isSwapped ? [second, first] : [first, second]), z].map((word, c) => {
    const side = (c === 0 ? ["left", "center", "right"] : ["top", "center", "bottom"]).indexOf(word);
    return parseLength(side < 0 ? word : `${50 * side}%`, box[2 + c], !inCss);
  });
  return origin.every((part) => part !== undefined) ? origin : undefined;
}

export function hasTransform(style: Style): boolean {
  return style.isSet("transform", "translate", "rotate", "scale");
}

/** Percentages and the origin refer to `box`. A browser flattens each element of an SVG, and drops its perspective. */
export function transformOf(style: Style, box: Rectangle, defaultOrigin = [0, 0]): Affine {
  const matrices = [
    ...["translate", "rotate", "scale"].map((property) =>
      style.get(property, (text) => parseIndividual(property, text, box)),
    ),
    style.get("transform", (text, inCss) => parseList(text, inCss, box)),
  ].filter((matrix) => matrix !== undefined);
  const [x, y, z = 0] = style.get("transform-origin", (text, inCss) => parseOrigin(text, inCss, box)) ?? defaultOrigin;
  const matrix = about([box[0] + x, box[1] + y, z], product(matrices));
  return [0, 1, 4, 5, 12, 13].map((at) => matrix[at]);
}

/** `map`, as seen in the coordinates that `frame`, a scale and a shift, leads from. */
export function seenThrough(frame: Affine, map: Affine): Affine {
  const [sx, , , sy, x, y] = frame;
  return compose([1 / sx, 0, 0, 1 / sy, -x / sx, -y / sy], compose(map, frame));
}
