// Which file of an archive to read.

import { counted } from "../counted.js";
import { FormatError, quoted } from "../error.js";
import { CAD_EXTENSIONS, MODEL_EXTENSIONS, splitExtension, TABLE_EXTENSIONS } from "../names.js";
import type { ZipEntry } from "./zip.js";

/** The kinds of file that a reader may want, and the extensions that such a file has. */
const EXTENSIONS = { model: MODEL_EXTENSIONS, "STEP or IGES file": CAD_EXTENSIONS, table: TABLE_EXTENSIONS };
export type Wanted = keyof typeof EXTENSIONS;

/** ISO 10303-21 gives this name to the root of an archive. The other files are those that it refers to. */
const STEP_ROOT = /^iso-10303\.p21$/i;
/** Entries for folders, and the hidden files that macOS and Windows add to them. */
export const CLUTTER = /\/$|(^|\/)(__MACOSX\/|(\.[^/]*|Thumbs\.db|desktop\.ini)$)/i;
const MOST_LISTED = 8;

function listed(files: readonly ZipEntry[], kindOf?: (file: ZipEntry) => string | undefined): string {
  const names = files.slice(0, MOST_LISTED).map((file) => {
    const kind = kindOf?.(file);
    return kind ? `${quoted(file.path)} (${kind})` : quoted(file.path);
  });
  return `${names.join(", ")}${files.length > MOST_LISTED ? ` and ${files.length - MOST_LISTED} more` : ""}`;
}

/** A lone file is taken whatever its name. If no file will do, `kindOf` names the kind of each for the error. */
export function chooseFile(
  files: readonly ZipEntry[],
  noun: Wanted,
  kindOf: (file: ZipEntry) => string | undefined,
): ZipEntry {
  if (files.length === 0) throw new FormatError("it is a ZIP archive with no file in it");
  if (files.length === 1) return files[0];
  const named = files.filter(({ path }) => EXTENSIONS[noun].includes(splitExtension(path).extension));
  const roots = named.filter(({ path }) => STEP_ROOT.test(path));
  const candidates = roots.length > 0 ? roots : named;
  if (candidates.length === 1) return candidates[0];
  throw new FormatError(
    candidates.length === 0
      ? `it is a ZIP archive with no ${noun}: it holds ${listed(files, kindOf)}`
      : `it is a ZIP archive with ${counted(candidates.length, noun)}: ${listed(candidates)}; unpack it, and choose one`,
  );
}
