// Reads STEP and IGES apart from the other formats, so that a viewer's bundle need not hold the other readers.

import { checkOptions } from "../../../bindings/spline/check.js";
import { readUnits } from "../convert-units.js";
import { FormatError, inFile } from "../error.js";
import { readIges } from "../iges/read.js";
import { isIges } from "../iges/sections.js";
import type { Model } from "../model.js";
import { CAD_EXTENSIONS } from "../names.js";
import { isStep, readStep } from "../step/read.js";
import { Collector } from "./collector.js";
import { encodingOf, headOf, toText, type Content } from "./decode.js";
import { openWith } from "./open.js";
import { READ_OPTIONS, type ReadOptions } from "./options.js";

export type ReadCadOptions = ReadOptions;

/** `guessed` says that the file's code page was not known. */
export interface DecodedModel {
  model: Model;
  guessed: boolean;
}

function readerFor(head: string): typeof readStep | undefined {
  return isStep(head) ? readStep : isIges(head) ? readIges : undefined;
}

/** Undefined if the bytes are of another format, or in UTF-16. */
export function readCadBytes(
  bytes: Uint8Array,
  collector: Collector,
  encoding: string | undefined,
  units: string | undefined,
): DecodedModel | undefined {
  const reader = readerFor(headOf(bytes));
  if (!reader) return undefined;
  // The whole file is only searched for its encoding if a name needs one.
  let found = encoding === undefined ? undefined : encodingOf(bytes, encoding);
  const model = reader(bytes, collector, () => (found ??= encodingOf(bytes, undefined)).encoding, units);
  return { model, guessed: found?.guessed ?? false };
}

/** Undefined if the text is of another format. */
export function readCadText(text: string, collector: Collector, units: string | undefined): Model | undefined {
  return readerFor(text)?.(new TextEncoder().encode(text), collector, () => "utf-8", units);
}

/** The model, with a warning if a guess at the code page bears on its names. */
export function modelOf({ model, guessed }: DecodedModel): Model {
  if (guessed && model.items.some(({ name, layer = "" }) => /\P{ASCII}/u.test(name + layer))) {
    model.warnings.push(
      "it names no code page, so its names were read as windows-1252; give an encoding if they look wrong",
    );
  }
  return model;
}

/** As `read`, for STEP and IGES only. A bundle that uses it in place of `read` leaves out the other readers. */
export function readCad(input: Content, options: ReadCadOptions = {}): Model {
  checkOptions(options, READ_OPTIONS);
  const units = readUnits(options.units);
  const readContent = (content: string | Uint8Array): Model => {
    const collector = new Collector(options);
    const decoded = typeof content === "string" ? undefined : readCadBytes(content, collector, options.encoding, units);
    if (decoded) return modelOf(decoded);
    const { text, guessed } = toText(content, options);
    const model = readCadText(text, collector, units);
    if (!model)
      throw new FormatError("it is neither STEP nor IGES; for the other formats, use read in place of readCad");
    return modelOf({ model, guessed });
  };
  return inFile(options.name, () =>
    openWith(input, { noun: "STEP or IGES file", extensions: CAD_EXTENSIONS }, readContent),
  );
}
