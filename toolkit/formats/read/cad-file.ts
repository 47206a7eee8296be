// Reads STEP and IGES apart from the other formats, so that a viewer's bundle need not hold the other readers.

import { checkOptions } from "../../../bindings/spline/check.js";
import { readUnits } from "../convert-units.js";
import { FormatError, inFile } from "../error.js";
import { readIges } from "../iges/read.js";
import { isIges } from "../iges/sections.js";
import type { Model } from "../model.js";
import { isStep, readStep } from "../step/read.js";
import { Collector } from "./collector.js";
import { encodingOf, headOf, toText, type Content } from "./decode.js";
import { openWith } from "./open.js";
import { READ_OPTIONS, type ReadOptions } from "./options.js";

export type ReadCadOptions = ReadOptions;

function readerFor(head: string): typeof readStep | undefined {
  return isStep(head) ? readStep : isIges(head) ? readIges : undefined;
}

/** Adds a warning if the code page was `guessed`, and the guess bears on the model's names. */
export function warnOfGuess(model: Model, guessed: boolean): Model {
  if (guessed && model.items.some(({ name, layer = "" }) => /\P{ASCII}/u.test(name + layer)))
    model.warnings.push(
      "it names no code page, so its names were read as windows-1252; give an encoding if they look wrong",
    );
  return model;
}

/** Reads STEP and IGES, straight from the bytes unless they are UTF-16. Any other text goes to `readOther`. */
export function readCadOr(
  readOther: (text: string) => Model,
  content: string | Uint8Array,
  collector: Collector,
  { encoding, units }: ReadOptions,
): Model {
  const reader = readerFor(headOf(content));
  if (reader && typeof content !== "string") {
    // The whole file is only searched for its encoding if a name needs one.
    let found = encoding === undefined ? undefined : encodingOf(content, encoding);
    const model = reader(content, collector, () => (found ??= encodingOf(content, undefined)).encoding, units);
    return warnOfGuess(model, found?.guessed ?? false);
  }
  const { text, guessed } = toText(content, encoding);
  const model = readerFor(text)?.(new TextEncoder().encode(text), collector, () => "utf-8", units);
  return warnOfGuess(model ?? readOther(text), guessed);
}

/** As `read`, for STEP and IGES only. A bundle that uses it in place of `read` leaves out the other readers. */
export function readCad(input: Content, options: ReadCadOptions = {}): Model {
  checkOptions(options, READ_OPTIONS);
  const settings = { encoding: options.encoding, units: readUnits(options.units) };
  const refuse = (): never => {
    throw new FormatError("it is neither STEP nor IGES; for the other formats, use read in place of readCad");
  };
  const readContent = (content: string | Uint8Array): Model =>
    readCadOr(refuse, content, new Collector(options), settings);
  return inFile(options.name, () => openWith(input, "STEP or IGES file", readContent));
}
