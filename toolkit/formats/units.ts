// Units of length, by the names that items carry.

import type { Item } from "./model.js";

/** What an item or a mesh says of its coordinates. */
export type Measured = Pick<Item, "units" | "unitScale">;

const INCH = 25.4;
/** 1200 / 3937 of a metre. */
const SURVEY_FOOT = 1_200_000 / 3937;

/** The size of each in millimetres. A pixel is that of CSS, a point a 72nd of an inch, and "pc" the parsec, as in DXF. */
export const MILLIMETRES: ReadonlyMap<string, number> = /* @__PURE__ */ new Map([
  ["mm", 1],
  ["cm", 10],
  ["m", 1000],
  ["in", INCH],
  ["ft", 304.8],
  ["yd", 914.4],
  ["mi", 1_609_344],
  ["px", INCH / 96],
  ["pt", INCH / 72],
  ["mil", 0.0254],
  ["microinch", 2.54e-5],
  ["angstrom", 1e-7],
  ["nm", 1e-6],
  ["um", 1e-3],
  ["dm", 100],
  ["dam", 1e4],
  ["hm", 1e5],
  ["km", 1e6],
  ["Gm", 1e12],
  ["us-in", SURVEY_FOOT / 12],
  ["us-ft", SURVEY_FOOT],
  ["us-yd", 3 * SURVEY_FOOT],
  ["us-mi", 5280 * SURVEY_FOOT],
  ["au", 1.495978707e14],
  ["ly", 9.4607304725808e18],
  ["pc", 3.085677581491367e19],
]);

/** What people write for them: in the singular, with "metre", and without blanks or hyphens. */
const WORDS: Readonly<Record<string, string>> = {
  millimetre: "mm",
  centimetre: "cm",
  metre: "m",
  inch: "in",
  foot: "ft",
  yard: "yd",
  mile: "mi",
  pixel: "px",
  point: "pt",
  thou: "mil",
  ångström: "angstrom",
  nanometre: "nm",
  micrometre: "um",
  micron: "um",
  μm: "um",
  decimetre: "dm",
  decametre: "dam",
  hectometre: "hm",
  kilometre: "km",
  gigametre: "Gm",
  usinch: "us-in",
  usfoot: "us-ft",
  usyard: "us-yd",
  usmile: "us-mi",
  astronomicalunit: "au",
  lightyear: "ly",
  parsec: "pc",
};

const plain = (text: string): string =>
  text
    // The micro sign becomes the letter mu.
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s._-]/g, "")
    .replace(/^(us)?survey/, "us")
    .replace("meter", "metre")
    .replace("feet", "foot")
    .replace("inches", "inch")
    // "ms" is no plural of "m".
    .replace(/(?<=...)s$/, "");

/** The name in `MILLIMETRES` of a unit as a person spells it, such as "Inches" or "US survey feet". */
export function unitNamed(text: string): string | undefined {
  if (MILLIMETRES.has(text)) return text;
  if (text === "") return undefined;
  const word = plain(text);
  return Object.hasOwn(WORDS, word) ? WORDS[word] : [...MILLIMETRES.keys()].find((name) => plain(name) === word);
}

/** How many millimetres one of an item's coordinates stands for, if that is known. */
export function millimetresOf({ units, unitScale = 1 }: Measured): number | undefined {
  const size = MILLIMETRES.get(unitNamed(units ?? "") ?? "");
  return size && size * unitScale;
}

/** Whether a coordinate of 1 stands for something other than one of its `units`. */
export function isScaled({ units, unitScale = 1 }: Measured): boolean {
  return Boolean(units) && unitScale !== 1;
}

/** For people: "mm", or with a scale "0.2645833 mm". */
export function unitText(item: Measured): string | undefined {
  if (!item.units) return undefined;
  const name = unitNamed(item.units) ?? item.units;
  return isScaled(item) ? `${Number(item.unitScale?.toPrecision(7))} ${name}` : name;
}
