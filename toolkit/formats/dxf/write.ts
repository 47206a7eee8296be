// Curves as the SPLINE entities of an AutoCAD 2000 DXF, with the tables that AutoCAD insists on.

import { clamp } from "../../edit/knots.js";
import { FormatError, quoted } from "../error.js";
import type { Item } from "../model.js";
import { itemInSpace } from "../space.js";
import { lines } from "../write/text.js";
import { APPLICATION, escapeText, escapeUnit, layerName } from "./text.js";
import { BEYOND_ASCII } from "./windows-1252.js";
import { insertionUnits } from "./write-units.js";

const RATIONAL = 4;
const PLANAR = 8;
/** Characters in one string of extended data. That holds up to 255 bytes, and an escaped character takes 7. */
const NOTE_LENGTH = 32;

type Value = string | number;

/** The text of some groups, given as codes and values in turn. */
function groups(...pairs: Value[]): string {
  // `String` gives the same digits, but V8 caches them until a full collection: 60 MB in a large drawing.
  const text = (value: Value): string => (typeof value === "number" ? JSON.stringify(value) : value);
  return pairs.map((part, i) => `${i % 2 ? text(part) : String(part).padStart(3)}\n`).join("");
}

/** Escapes what the code page lacks in a layer's name, and a caret that would start a control code. */
function spelt(layer: string): string {
  return layer.replace(/[^ -~]|\^(?=[ @-_])/g, (unit) => (BEYOND_ASCII.has(unit) ? unit : escapeUnit(unit)));
}

function note(key: string, text: string): string {
  const part = (_: unknown, k: number): string =>
    groups(1000, key + escapeText(text.slice(k * NOTE_LENGTH, (k + 1) * NOTE_LENGTH)));
  return Array.from({ length: Math.max(Math.ceil(text.length / NOTE_LENGTH), 1) }, part).join("");
}

function* spline(item: Item, head: string): Generator<string> {
  const given = itemInSpace(item);
  const [axis] = given.shape.net.axes;
  if (axis.degree === 0) throw new FormatError(`${quoted(item.name)} has degree 0, but a DXF spline needs at least 1`);
  // Programs disagree on how a periodic spline is stored, and many assume that every spline is clamped.
  const clamped = axis.knots[0] === axis.lo && axis.knots.at(-1) === axis.hi;
  const { axes, points, weights, weightScale, size } = (clamped && !axis.periodic ? given : clamp(given)).shape.net;
  const isLevel = points.every((z, at) => at % 3 < 2 || z === points[2]);
  const layer = spelt(layerName(item.layer));
  yield head + groups(100, "AcDbEntity", 8, layer, 100, "AcDbSpline");
  if (isLevel) yield groups(210, 0, 220, 0, 230, 1);
  const { knots } = axes[0];
  const flags = (weights ? RATIONAL : 0) | (isLevel ? PLANAR : 0);
  yield groups(70, flags, 71, axis.degree, 72, knots.length, 73, size, 74, 0);
  yield* lines(knots.length, (i) => groups(40, knots[i]));
  yield* lines(size, (i) => {
    const point = groups(10, points[3 * i], 20, points[3 * i + 1], 30, points[3 * i + 2]);
    return weights ? point + groups(41, weights[i] * Math.sign(weightScale)) : point;
  });
  // A name with bytes beyond ASCII goes into the extended data too, in case the file is decoded as UTF-8.
  const renamed = item.layer !== undefined && (item.layer !== layerName(item.layer) || /[^ -~]/.test(layer));
  yield groups(1001, APPLICATION) + note("name=", item.name) + (renamed ? note("layer=", item.layer ?? "") : "");
}

/** The text must be encoded in windows-1252, which its header declares. */
export function* writeDxf(items: readonly Item[], warn: (message: string) => void): Generator<string> {
  const units = insertionUnits(items, warn);
  let handles = 0;
  const handle = (): string => (++handles).toString(16).toUpperCase();
  const [modelSpace, paperSpace] = [handle(), handle()];
  /** A symbol table. Each entry is its name, and then its other groups. */
  const table = (type: string, subclass: string, entries: Value[][], fixedHandles: string[] = []): string => {
    const owner = handle();
    const entry = ([name, ...rest]: Value[], k: number): string =>
      groups(0, type, type === "DIMSTYLE" ? 105 : 5, fixedHandles.at(k) ?? handle(), 330, owner) +
      groups(100, "AcDbSymbolTableRecord", 100, `AcDb${subclass}TableRecord`, 2, name, 70, 0, ...rest);
    const head = groups(0, "TABLE", 2, type, 5, owner, 330, 0, 100, "AcDbSymbolTable", 70, entries.length);
    return `${head}${type === "DIMSTYLE" ? groups(100, "AcDbDimStyleTable") : ""}${entries.map(entry).join("")}${groups(0, "ENDTAB")}`;
  };
  const block = (name: string, owner: string): string =>
    groups(0, "BLOCK", 5, handle(), 330, owner, 100, "AcDbEntity", 8, 0, 100, "AcDbBlockBegin") +
    groups(2, name, 70, 0, 10, 0, 20, 0, 30, 0, 3, name, 1, "") +
    groups(0, "ENDBLK", 5, handle(), 330, owner, 100, "AcDbEntity", 8, 0, 100, "AcDbBlockEnd");
  const section = (name: string, content: string): string =>
    groups(0, "SECTION", 2, name) + content + groups(0, "ENDSEC");

  const [root, groupList, plotStyles, plotStyle] = [handle(), handle(), handle(), handle()];
  // Names of layers ignore case.
  const names = ["0", ...new Set(items.map(({ layer }) => layer))].map(layerName);
  const layers = new Map(names.map((name) => [name.toUpperCase(), name]));
  const layerEntries = [...layers.values()].map((name) => [spelt(name), 62, 7, 6, "Continuous", 390, plotStyle]);
  const linetypes = ["ByBlock", "ByLayer", "Continuous"].map((name) => [name, 3, "", 72, 65, 73, 0, 40, 0]);
  const tables = [
    table("VPORT", "Viewport", []),
    table("LTYPE", "Linetype", linetypes),
    table("LAYER", "Layer", layerEntries),
    table("STYLE", "TextStyle", [["Standard", 40, 0, 41, 1, 50, 0, 71, 0, 42, 2.5, 3, "txt", 4, ""]]),
    table("VIEW", "View", []),
    table("UCS", "UCS", []),
    table("APPID", "RegApp", [["ACAD"], [APPLICATION]]),
    table("DIMSTYLE", "DimStyle", [["Standard"]]),
    table("BLOCK_RECORD", "Block", [["*Model_Space"], ["*Paper_Space"]], [modelSpace, paperSpace]),
  ];
  const blocks = block("*Model_Space", modelSpace) + block("*Paper_Space", paperSpace);
  const seed = (handles + items.length + 1).toString(16).toUpperCase();
  const version = groups(9, "$ACADVER", 1, "AC1015", 9, "$DWGCODEPAGE", 3, "ANSI_1252");
  yield section("HEADER", version + groups(9, "$HANDSEED", 5, seed, 9, "$INSUNITS", 70, units));
  yield section("CLASSES", "") + section("TABLES", tables.join("")) + section("BLOCKS", blocks);
  yield groups(0, "SECTION", 2, "ENTITIES");
  for (const item of items) yield* spline(item, groups(0, "SPLINE", 5, handle(), 330, modelSpace));
  const objects = [
    groups(0, "DICTIONARY", 5, root, 330, 0, 100, "AcDbDictionary"),
    groups(3, "ACAD_GROUP", 350, groupList, 3, "ACAD_PLOTSTYLENAME", 350, plotStyles),
    groups(0, "DICTIONARY", 5, groupList, 330, root, 100, "AcDbDictionary"),
    groups(0, "ACDBDICTIONARYWDFLT", 5, plotStyles, 330, root, 100, "AcDbDictionary"),
    groups(3, "Normal", 350, plotStyle, 100, "AcDbDictionaryWithDefault", 340, plotStyle),
    groups(0, "ACDBPLACEHOLDER", 5, plotStyle, 330, plotStyles),
  ];
  yield groups(0, "ENDSEC") + section("OBJECTS", objects.join("")) + groups(0, "EOF");
}
