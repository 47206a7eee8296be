// Tells a file's format from its content, so that a wrong or missing extension does no harm.

import { checkBoolean, checkOptions } from "../../../bindings/spline/check.js";
import { inUnits, readUnits } from "../convert-units.js";
import { isBinaryDxf } from "../dxf/binary-groups.js";
import { readDxf, type DxfOptions } from "../dxf/read.js";
import { FormatError, inFile } from "../error.js";
import { readJson } from "../json/read.js";
import type { Model } from "../model.js";
import { OBJ_KEYWORDS, readObj } from "../obj/read.js";
import { PATCH_SEPARATOR, readBpt, readNewell } from "../patches/read.js";
import { readSvg } from "../svg/read.js";
import { readCadOr, warnOfGuess } from "./cad-file.js";
import { Collector } from "./collector.js";
import { encodingOf, headOf, normalise, type Content } from "./decode.js";
import { fieldLines, isDecimal } from "./lines.js";
import { openWith } from "./open.js";
import { READ_OPTIONS, type ReadOptions } from "./options.js";

/** The first fields of the first lines. */
function fieldsOf(text: string): string[][] {
  const head: string[][] = [];
  for (const { fields } of fieldLines(text, PATCH_SEPARATOR, 32)) if (head.push(fields) === 200) break;
  return head;
}

/** A DXF has a 0 before each record's type. One without sections counts too, so that its reader can say so. */
function isDxf(head: string[][]): boolean {
  const types = head.flatMap(([word], i) => (Number(head[i - 1]?.[0]) === 0 ? [word.toUpperCase()] : []));
  if (/^[[{</]/.test(head.at(0)?.[0] ?? "")) return false;
  if (types.includes("SECTION")) return true;
  return /^(0|999)$/.test(head.at(0)?.join() ?? "") && types.some((type) => /^(3D)?[A-Z_]{3,}$/.test(type));
}

function readText(text: string, collector: Collector, dxfOptions: DxfOptions): Model {
  if (/^\s*</.test(text)) return readSvg(text, collector);
  const head = fieldsOf(text);
  const [first = [], second = []] = head;
  if (first.length === 0) throw new FormatError("the file holds only comments");
  if (/^([[{]|\/[/*])/.test(first[0])) return readJson(text, collector);
  if (isDxf(head)) return readDxf(new TextEncoder().encode(text), "utf-8", collector, dxfOptions);
  if (first.length === 1 && isDecimal(first[0])) return second.length > 3 ? readNewell(text) : readBpt(text);
  if (OBJ_KEYWORDS.has(first[0].toLowerCase()) && head.some(([word]) => /^(vp?|cstype)$/i.test(word)))
    return readObj(text, collector);
  throw new FormatError(
    "the format is not one that knotwork reads: its own JSON or geomdl's, OBJ, DXF, SVG, STEP, IGES, Newell's patches or .bpt; a table of points needs a fit",
  );
}

/** A DXF, STEP or IGES file may be large, so it is read from its bytes where they allow that. */
function readContent(content: string | Uint8Array, options: ReadOptions, units?: string): Model {
  const collector = new Collector(options);
  const dxfOptions = {
    paperSpace: checkBoolean("paperSpace", options.paperSpace),
    hatches: checkBoolean("hatches", options.hatches),
    units,
  };
  if (typeof content !== "string" && (isBinaryDxf(content) || isDxf(fieldsOf(normalise(headOf(content)))))) {
    const { encoding, guessed } = encodingOf(content, options.encoding);
    return warnOfGuess(readDxf(content, encoding, collector, dxfOptions), guessed);
  }
  const readOther = (text: string): Model => readText(text, collector, dxfOptions);
  return readCadOr(readOther, content, collector, { encoding: options.encoding, units });
}

/** The curves and surfaces in a file, which may be gzipped or in a ZIP archive. */
export function read(input: Content, options: ReadOptions = {}): Model {
  checkOptions(options, READ_OPTIONS);
  const units = readUnits(options.units);
  return inFile(options.name, () => {
    const model = openWith(input, "model", (content) => readContent(content, options, units));
    // The readers of these formats convert the units themselves.
    return units === undefined || ["dxf", "step", "iges"].includes(model.format) ? model : inUnits(model, units);
  });
}
