// Tells a file's format from its content, so that a wrong or missing extension does no harm.

import { checkBoolean, checkOptions } from "../../../bindings/spline/check.js";
import { inUnits, readUnits } from "../convert-units.js";
import { FormatError, inFile } from "../error.js";
import type { Model } from "../model.js";
import { Collector } from "./collector.js";
import { toText, type Content, type TextOptions } from "./decode.js";
import { readDxf } from "./dxf/index.js";
import { readJson } from "./json.js";
import { fieldLines, isDecimal } from "./lines.js";
import { OBJ_KEYWORDS, readObj } from "./obj.js";
import { PATCH_SEPARATOR, readBpt, readNewell } from "./patches.js";
import { readSvg } from "./svg/index.js";

export interface ReadOptions extends TextOptions {
  /** Leaves out a curve or surface that is broken, with a warning, where the whole file would be refused. */
  skipBroken?: boolean;
  /** Converts every coordinate to this unit, such as "mm". A file that names no unit is then refused. */
  units?: string;
  /** For DXF: reads the layouts as well as model space. They are read anyway if model space holds no curve. */
  paperSpace?: boolean;
  /** For DXF: reads the boundaries of hatches. */
  hatches?: boolean;
}

function readText(text: string, collector: Collector): Model {
  if (/^\s*</.test(text)) return readSvg(text, collector);
  const head: string[][] = [];
  for (const { fields } of fieldLines(text, PATCH_SEPARATOR, 32)) if (head.push(fields) === 200) break;
  const [first = [], second = []] = head;
  if (first.length === 0) throw new FormatError("the file holds only comments");
  if (/^([[{]|\/[/*])/.test(first[0])) return readJson(text, collector);
  if (head.some(([word], i) => word.toUpperCase() === "SECTION" && Number(head[i - 1]?.[0]) === 0))
    return readDxf(text, collector);
  if (first.length === 1 && isDecimal(first[0])) return second.length > 3 ? readNewell(text) : readBpt(text);
  if (OBJ_KEYWORDS.has(first[0].toLowerCase()) && head.some(([word]) => /^(vp?|cstype)$/i.test(word)))
    return readObj(text, collector);
  throw new FormatError(
    "the format is not one that knotwork reads: its own JSON or geomdl's, OBJ, DXF, SVG, Newell's patches or .bpt; a table of points needs a fit",
  );
}

/** The curves and surfaces in a file. */
export function read(input: Content, options: ReadOptions = {}): Model {
  checkOptions(options, ["name", "encoding", "skipBroken", "units", "paperSpace", "hatches"]);
  const units = readUnits(options.units);
  return inFile(options.name, () => {
    const { text, guessed } = toText(input, options);
    const model = readText(text, new Collector(checkBoolean("skipBroken", options.skipBroken)));
    if (guessed && model.items.some(({ name, layer = "" }) => /\P{ASCII}/u.test(name + layer))) {
      model.warnings.push(
        "it names no code page, so its names were read as windows-1252; give an encoding if they look wrong",
      );
    }
    return units === undefined ? model : inUnits(model, units);
  });
}
