// knotwork's own JSON: what `toJSON()` returns, or a list of those.

import { checkChoice, checkObject, checkPositive, isList, wrongType } from "../../../bindings/spline/check.js";
import { Curve } from "../../../bindings/spline/curve.js";
import { KINDS, type Definition } from "../../../bindings/spline/definition.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { Volume } from "../../../bindings/spline/volume.js";
import { Face, FACE_VERSION } from "../../face/face.js";
import { FormatError, quoted } from "../error.js";
import { readGeomdl } from "../geomdl/read.js";
import { MAX_ITEMS } from "../limits.js";
import type { Item, Kind, Model } from "../model.js";
import type { Collector } from "../read/collector.js";
import type { Measured } from "../units.js";
import { lineAt, lineFinder, type JsonPath } from "./lines.js";

const CLASSES = { curve: Curve, surface: Surface, volume: Volume };
const ITEM_KEYS = "version kind name layer units unitScale yDown trimmed";
const KEYS = new Set(`${ITEM_KEYS} points dimension size degree weights knots periodic`.split(" "));
const FACE_KEYS = new Set(`${ITEM_KEYS} surface loops`.split(" "));
/** A string is matched only to step over it. One that is not closed ends at its line. */
const COMMENT = /("(?:[^"\\\n]|\\.){0,9999}"?)|(?:\/\/|#).*|\/\*[^]*?(?:\*\/|$)/g;

/** Parses JSON that may hold comments. Also returns the text without them. */
function parseJson(text: string, stripped = false): { value: unknown; uncommented: string } {
  try {
    return { value: JSON.parse(text), uncommented: text };
  } catch (error) {
    // People add comments by hand. Blanks in their place keep the line numbers.
    const blanked = (all: string, string?: string): string => string ?? all.replace(/.+/g, " ");
    if (!stripped) return parseJson(text.replace(COMMENT, blanked), true);
    const { message } = error as SyntaxError;
    // V8 gives either a position, or ten characters to each side of it.
    const excerpt = /, (\.\.\.)?"([^]*)"(?:\.\.\.)? is not valid JSON/.exec(message);
    const near = excerpt ? text.indexOf(excerpt[2]) + (excerpt[1] ? 10 : 0) : text.trimEnd().length;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? near);
    throw new FormatError(`not valid JSON: ${message.replace(/\s+/g, " ")}`, lineAt(text, position));
  }
}

/** A definition that was written by hand may leave out its kind, which its points then show. */
function kindOf({ kind, size, points }: Definition): Kind {
  if (kind !== undefined) return checkChoice("kind", kind, KINDS);
  let depth = 0;
  for (let level = points; isList(level) && depth < 4; level = level[0]) depth++;
  const rank = depth > 1 ? depth - 1 : isList(size) ? size.length : 1;
  return KINDS[Math.min(Math.max(rank, 1), 3) - 1];
}

/** A scale is written as { factor, units }. By hand, it may be a number beside `units`, as in an item. */
function readUnit(units: string | undefined, scale: unknown): Measured {
  if (scale === undefined || scale === null) return { units };
  const nested = typeof scale === "object" && !isList(scale);
  const { factor, units: scaleUnits = units } = nested ? (scale as Record<string, unknown>) : { factor: scale };
  const unitScale = checkPositive(nested ? "unitScale.factor" : "unitScale", factor);
  if (typeof scaleUnits !== "string") throw wrongType("units", "a string where there is a unitScale", scaleUnits);
  if (units !== undefined && units !== scaleUnits)
    throw new FormatError("units must be the same as those in unitScale");
  return { units: scaleUnits, unitScale: unitScale === 1 ? undefined : unitScale };
}

function isFace({ kind, points, surface }: Record<string, unknown>): boolean {
  return kind === "face" || (kind === undefined && points === undefined && surface !== undefined);
}

function readItem(entry: Definition & Record<string, unknown>, index: number): Item {
  const { version } = checkObject("the entry", entry);
  if (typeof version === "number" && version > FACE_VERSION)
    throw new FormatError(`its format version is ${version}, but this release of knotwork reads up to ${FACE_VERSION}`);
  const face = isFace(entry) ? Face.fromJSON(entry as never) : undefined;
  if (!face && entry.points === undefined) throw new FormatError('it has no "points"');
  const kind = face ? "surface" : kindOf(entry);
  const [name = `${kind} ${index + 1}`, layer, units] = [entry.name, entry.layer, entry.units].map((value) =>
    typeof value === "string" || typeof value === "number" ? String(value) : undefined,
  );
  const [yDown, trimmed] = [entry.yDown, entry.trimmed].map((value) => value === true || undefined);
  const geometry = face?.surface ?? new CLASSES[kind](entry as never);
  const trims = face?.loops.length ? { trimmed: true, face } : { trimmed };
  return { name, geometry, layer, ...readUnit(units, entry.unitScale), yDown, ...trims };
}

/** The path that an error's message starts with, as in "points[1][0] must be a finite number". */
function subjectOf(message: string): JsonPath {
  const steps = /^\w+(?:\[\d+\]|\.\w+)*/.exec(message)?.[0].match(/\w+/g) ?? [""];
  return steps.map((step) => (/^\d+$/.test(step) ? Number(step) : step));
}

export function readJson(text: string, collector: Collector): Model {
  const { value, uncommented } = parseJson(text);
  if (typeof value === "object" && value !== null && "shape" in value) return readGeomdl(value.shape, collector);
  const entries: unknown[] = Array.isArray(value) ? value : [value];
  if (entries.length > MAX_ITEMS) throw new FormatError(`it holds more than the limit of ${MAX_ITEMS} splines`);
  const lineOf = lineFinder(uncommented);
  entries.forEach((entry, i) => {
    const item = collector.attempt(`spline ${i + 1}`, undefined, () => {
      try {
        return readItem(entry as never, i);
      } catch (error) {
        if (!(error instanceof RangeError || error instanceof TypeError)) throw error;
        throw new FormatError(error.message, lineOf([...(entries === value ? [i] : []), ...subjectOf(error.message)]));
      }
    });
    if (!item) return;
    collector.add(item);
    for (const key of Object.keys(entry as object))
      if (!(isFace(entry as never) ? FACE_KEYS : KEYS).has(key)) collector.warn(`ignored the key ${quoted(key)}`);
  });
  return collector.finish("knotwork");
}
