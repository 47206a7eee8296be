// knotwork's own JSON: what `toJSON()` returns, or a list of those.

import { checkChoice, checkObject, isList } from "../spline/check.js";
import { Curve } from "../spline/curve.js";
import { FORMAT_VERSION, KINDS, type Definition } from "../spline/definition.js";
import { Surface } from "../spline/surface.js";
import { Volume } from "../spline/volume.js";
import { blaming, FormatError } from "./error.js";
import { MAX_ITEMS } from "./limits.js";
import type { Item, Model } from "./model.js";

const CLASSES = { curve: Curve, surface: Surface, volume: Volume };

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const position = /position (\d+)/.exec(message)?.[1];
    const line = position === undefined ? undefined : text.slice(0, Number(position)).split("\n").length;
    throw new FormatError(`not valid JSON: ${message.replace(/\s+/g, " ")}`, line);
  }
}

/** A definition that was written by hand may leave out its kind, which its points then show. */
function kindOf({ kind, size, points }: Definition): (typeof KINDS)[number] {
  if (kind !== undefined) return checkChoice("kind", kind, KINDS);
  let depth = 0;
  for (let level = points; isList(level) && depth < 4; level = level[0]) depth++;
  const rank = depth > 1 ? depth - 1 : isList(size) ? size.length : 1;
  return KINDS[Math.min(Math.max(rank, 1), 3) - 1];
}

function readItem(entry: Definition & { name?: unknown }, index: number): Item {
  const { version, name } = checkObject("the entry", entry);
  if (typeof version === "number" && version > FORMAT_VERSION) {
    throw new FormatError(
      `its format version is ${version}, but this release of knotwork reads up to ${FORMAT_VERSION}`,
    );
  }
  const kind = kindOf(entry);
  return {
    name: typeof name === "string" ? name : `${kind} ${index + 1}`,
    geometry: new CLASSES[kind](entry as never),
  };
}

export function readJson(text: string): Model {
  const value = parseJson(text);
  const entries: unknown[] = Array.isArray(value) ? value : [value];
  if (entries.length > MAX_ITEMS)
    throw new FormatError(`expected at most ${MAX_ITEMS} splines, but got ${entries.length}`);
  const items = entries.map((entry, i) =>
    blaming(`spline ${i + 1}`, undefined, () => readItem(entry as Definition, i)),
  );
  return { items, warnings: [] };
}
