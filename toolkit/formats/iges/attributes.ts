// Units, names and colours.

import { clampTo } from "../../math/interval.js";
import type { Color } from "../model.js";
import { unitNamed } from "../units.js";
import { COLOR, LEVEL, SUBSCRIPT, type Entity, type IgesFile } from "./file.js";
import { parameterCount } from "./kinds.js";

/** The parameters of the global section, counted from 0. */
export const GLOBAL = { product: 2, scale: 12, unitFlag: 13, unitName: 14, resolution: 18 };

/** By the global section's unit flag. For 3, the file spells the unit out. */
const UNITS = [undefined, "in", "mm", undefined, "ft", "mi", "m", "km", "mil", "um", "cm", "microinch"];
/** Red, green and blue as bits, for black, red, green, blue, yellow, magenta, cyan and white. */
const PALETTE = [0, 4, 2, 1, 6, 5, 3, 7];
/** An entity with more properties than this is not searched for its name. */
const MOST_PROPERTIES = 32;

export const globalText = (file: IgesFile, index: number): string => file.decode(file.global.strings?.get(index));

export function unitOf(file: IgesFile): string | undefined {
  const name = globalText(file, GLOBAL.unitName);
  const flag = file.global.numbers[GLOBAL.unitFlag];
  // The inch is the default for fields that are left empty. A global section that ends before them says nothing.
  if (Number.isNaN(flag) && name === "") return "in";
  return UNITS[flag] ?? (/^uin$/i.test(name) ? "microinch" : unitNamed(name.toLowerCase()));
}

export function colorOf(entity: Entity): Color | undefined {
  const code = entity.field(COLOR);
  const bits = PALETTE[code - 1] as number | undefined;
  if (bits !== undefined) return [bits >> 2, (bits >> 1) & 1, bits & 1, 1];
  const definition = entity.file.find(-code);
  if (definition?.type !== 314) return undefined;
  const [red, green, blue] = [1, 2, 3].map((index) => clampTo(definition.at(index, 0) / 100, 0, 1));
  return [red, green, blue, 1];
}

/**
 * An entity's name property (406, form 15), or else its label. A record may end with a count of properties and their
 * pointers, so these are looked for from its end.
 */
export function nameOf(entity: Entity): string | undefined {
  const { values, file } = entity;
  for (let count = 1; count <= MOST_PROPERTIES && file.find(values[values.length - count]); count++) {
    if (values[values.length - count - 1] !== count || values.length - count - 1 <= parameterCount(entity)) continue;
    const property = values
      .slice(-count)
      .map((pointer) => file.entity(pointer))
      .find((candidate) => candidate.type === 406 && candidate.form === 15);
    if (property?.text(2)) return property.text(2);
  }
  const [label, subscript] = [file.decode(entity.label), entity.field(SUBSCRIPT)];
  return /^0*$/.test(label) ? undefined : subscript > 0 ? `${label} ${subscript}` : label;
}

/** An entity on several levels points to a list of them, of which the first counts. */
export function layerOf(entity: Entity): string | undefined {
  const given = entity.field(LEVEL);
  const list = entity.file.find(-given);
  const level = list?.type === 406 && list.form === 1 ? list.at(2, 0) : given;
  return level > 0 ? String(level) : undefined;
}

/** The layer of a constituent of `whole`, given the whole's layer as `outer` and the constituent's as `inner`. */
export function layerWithin(whole: Entity, outer: string | undefined, inner: string | undefined): string | undefined {
  return whole.isTopDown ? (outer ?? inner) : (inner ?? outer);
}
