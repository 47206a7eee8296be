// An element's transform. The attribute and the CSS property have different grammars: the attribute
// has no units and can rotate about a point, and the property has units and a third dimension.

import { IDENTITY, product, rotation, scaling, translation } from "../../math/matrix.js";
import { norm, unit, type Vector } from "../../math/vector.js";
import { cosSin, PLANAR_ENTRIES } from "../read/placement.js";
import { splitAt } from "./css.js";
import type { Style } from "./style.js";
import { LENGTH_UNITS, NO_UNIT, parseLength, parseNumbers, parseQuantity } from "./values.js";

/** x, y, width and height. */
export type Rectangle = readonly number[];
/** 4 by 4, column by column, as `matrix3d` lists it. */
export type Matrix = readonly number[];

/** In degrees. */
const ANGLE_UNITS = { deg: 1, grad: 0.9, rad: 180 / Math.PI, turn: 360 };
const FACTOR_UNITS = { "": 1, "%": 0.01 };

/** The last matrix is applied first. */
function productOf(matrices: readonly Matrix[]): Matrix {
  return matrices.reduce(product, IDENTITY);
}

/** SVG's matrix(), from its six numbers. */
function planar(a: number, b: number, c: number, d: number, x = 0, y = 0): Matrix {
  return [a, b, 0, 0, c, d, 0, 0, 0, 0, 1, 0, x, y, 0, 1];
}

function skew(x: number, y = 0): Matrix {
  const tangent = (degrees: number): number => cosSin(degrees)[1] / cosSin(degrees)[0];
  return planar(1, tangent(y), tangent(x), 1);
}

/** CSS ignores a rotation whose axis has no length. */
function rotate(degrees: number, axis?: Vector): Matrix {
  return axis && norm(axis) === 0 ? IDENTITY : rotation(cosSin(degrees), axis && unit(axis));
}

/** The same transform, with this point in place of the origin. */
function about([x, y, z = 0]: Vector, matrix: Matrix): Matrix {
  return x === 0 && y === 0 && z === 0 ? matrix : productOf([translation(x, y, z), matrix, translation(-x, -y, -z)]);
}

/**
 * Each form lists a function's arguments by letters: x, y or z for a length along that axis, a for an angle, f for a
 * factor and n for a number.
 */
type TransformFunction = [forms: string[], make: (...values: number[]) => Matrix];

const ATTRIBUTE_FUNCTIONS = new Map<string, TransformFunction>([
  ["matrix", [["nnnnnn"], planar]],
  ["translate", [["x", "xy"], translation]],
  ["scale", [["f", "ff"], scaling]],
  ["rotate", [["a", "axy"], (angle, x = 0, y = 0) => about([x, y], rotate(angle))]],
  ["skewX", [["a"], skew]],
  ["skewY", [["a"], (angle) => skew(0, angle)]],
]);

const CSS_FUNCTIONS = new Map<string, TransformFunction>([
  ["matrix", [["nnnnnn"], planar]],
  ["matrix3d", [["n".repeat(16)], (...values) => values]],
  ["translate", [["x", "xy"], translation]],
  ["translate3d", [["xyz"], translation]],
  ["translatex", [["x"], translation]],
  ["translatey", [["y"], (y) => translation(0, y)]],
  ["translatez", [["z"], (z) => translation(0, 0, z)]],
  ["scale", [["f", "ff"], scaling]],
  ["scale3d", [["fff"], scaling]],
  ["scalex", [["f"], (x) => scaling(x, 1)]],
  ["scaley", [["f"], (y) => scaling(1, y)]],
  ["scalez", [["f"], (z) => scaling(1, 1, z)]],
  ["rotate", [["a"], (angle) => rotate(angle)]],
  ["rotate3d", [["nnna"], (x, y, z, angle) => rotate(angle, [x, y, z])]],
  ["rotatex", [["a"], (angle) => rotate(angle, [1, 0, 0])]],
  ["rotatey", [["a"], (angle) => rotate(angle, [0, 1, 0])]],
  ["rotatez", [["a"], (angle) => rotate(angle)]],
  ["skew", [["a", "aa"], skew]],
  ["skewx", [["a"], skew]],
  ["skewy", [["a"], (angle) => skew(0, angle)]],
  ["perspective", [["z"], (z) => IDENTITY.map((entry, at) => (at === 11 ? -1 / Math.max(z, 1) : entry))]],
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

/** A list of transform functions. One mistake makes the whole list invalid. */
function parseList(text: string, inCss: boolean, box: Rectangle): Matrix | undefined {
  if (text.toLowerCase() === "none") return IDENTITY;
  if (!text.endsWith(")")) return undefined;
  const calls = inCss ? splitAt(text.toLowerCase().replaceAll(")", ") "), " ") : text.split(/(?<=\))\s*,?\s*/);
  const matrices = calls.filter(Boolean).map((call) => {
    const [, name = "", list = ""] = /^(\w+)\s*\((.*)\)$/s.exec(call) ?? [];
    if (inCss) return cssFunction(name, splitAt(list, ","), box);
    const [forms = [], make] = ATTRIBUTE_FUNCTIONS.get(name) ?? [];
    const values = parseNumbers(list);
    return values && forms.some(({ length }) => length === values.length) ? make?.(...values) : undefined;
  });
  return matrices.every((matrix) => matrix !== undefined) ? productOf(matrices) : undefined;
}

/** The property `translate`, `rotate` or `scale`. */
function parseIndividual(property: string, text: string, box: Rectangle): Matrix | undefined {
  const words = splitAt(text.toLowerCase(), " ");
  if (words.join() === "none") return IDENTITY;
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

/**
 * Percentages and the origin refer to `box`. The result is planar, since a browser flattens each element of an SVG and
 * drops its perspective.
 */
export function transformOf(style: Style, box: Rectangle, defaultOrigin = [0, 0]): Matrix {
  const parts = ["translate", "rotate", "scale"].map((name) =>
    style.get(name, (text) => parseIndividual(name, text, box)),
  );
  const list = style.get("transform", (text, inCss) => parseList(text, inCss, box));
  const matrices = [...parts, list].filter((matrix) => matrix !== undefined);
  const [x, y, z = 0] = style.get("transform-origin", (text, inCss) => parseOrigin(text, inCss, box)) ?? defaultOrigin;
  const matrix = about([box[0] + x, box[1] + y, z], productOf(matrices));
  const [a, b, c, d, e, f] = PLANAR_ENTRIES.map((at) => matrix[at]);
  return planar(a, b, c, d, e, f);
}
