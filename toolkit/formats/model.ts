import { checkList, checkObject, checkPositive, wrongType } from "../../bindings/spline/check.js";
import type { Curve } from "../../bindings/spline/curve.js";
import { KINDS } from "../../bindings/spline/definition.js";
import { netOf } from "../../bindings/spline/spline.js";
import type { Surface } from "../../bindings/spline/surface.js";
import type { Volume } from "../../bindings/spline/volume.js";
import { FormatError, quoted } from "./error.js";

export interface Item {
  name: string;
  geometry: Curve | Surface | Volume;
  layer?: string;
  /** What the file says its coordinates are in, such as "mm" or "in". */
  units?: string;
  /** How many `units` one coordinate stands for, where that is not 1: an SVG may be 210 mm wide and count to 744. */
  unitScale?: number;
  /** Its y axis points down the page, as in SVG. */
  yDown?: boolean;
  /** The file cuts parts out of this surface. `geometry` is the whole of it. */
  trimmed?: boolean;
}

/** What a file holds. */
export interface Model {
  format: "knotwork" | "geomdl" | "newell" | "bpt" | "obj" | "dxf" | "svg";
  items: Item[];
  /** What was skipped or assumed. */
  warnings: string[];
}

export interface ItemOptions {
  /** Takes a trimmed surface whole, where it would be refused. */
  ignoreTrims?: boolean;
  /** Told what is skipped or approximated. By default `console.warn`. */
  onWarning?: (message: string) => void;
}

export type Kind = (typeof KINDS)[number];

export function kindOf({ geometry }: Item): Kind {
  return KINDS[geometry.shape.net.axes.length - 1];
}

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
}

export function warner({ onWarning }: ItemOptions): (message: string) => void {
  return onWarning ?? ((message) => void console.warn(message));
}

/** The items of the kinds that a job can use. `purpose` ends the sentence "it holds no curve …". */
export function usable(items: readonly Item[], kinds: readonly Kind[], purpose: string, options: ItemOptions): Item[] {
  const all = Array.from(checkList("items", items) as Item[], (item, i) => {
    netOf(`items[${i}].geometry`, checkObject(`items[${i}]`, item).geometry);
    if (typeof item.name !== "string") throw wrongType(`items[${i}].name`, "a string", item.name);
    if (typeof (item.layer ?? "") !== "string") throw wrongType(`items[${i}].layer`, "a string", item.layer);
    if (typeof (item.units ?? "") !== "string") throw wrongType(`items[${i}].units`, "a string", item.units);
    if (item.unitScale !== undefined) checkPositive(`items[${i}].unitScale`, item.unitScale);
    return item;
  });
  const kept = all.filter((item) => kinds.includes(kindOf(item)));
  if (kept.length === 0) throw new FormatError(`it holds no ${kinds.slice(0, 2).join(" or ")} ${purpose}`);
  const trimmed = kept.filter((item) => item.trimmed);
  if (trimmed.length > 0 && !options.ignoreTrims) {
    const names = trimmed
      .slice(0, 3)
      .map(({ name }) => quoted(name))
      .join(", ");
    const which = trimmed.length > 3 ? `${names} and ${trimmed.length - 3} more` : names;
    throw new FormatError(
      `${which} ${trimmed.length > 1 ? "are" : "is"} trimmed, and trimmed surfaces are not supported yet`,
      { option: "ignoreTrims" },
    );
  }
  if (trimmed.length > 0) warner(options)(`ignored the trims of ${counted(trimmed.length, "surface")}`);
  for (const kind of KINDS.filter((other) => !kinds.includes(other))) {
    const count = all.filter((item) => kindOf(item) === kind).length;
    if (count > 0) warner(options)(`skipped ${counted(count, kind)}: expected a ${kinds.join(" or ")} ${purpose}`);
  }
  return kept;
}
