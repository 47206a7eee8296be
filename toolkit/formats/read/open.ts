// What every reader does first: unpacks gzip and ZIP, and if the file is of a kind that is not read, says which.

import { chooseFile, CLUTTER, type Wanted } from "../archive/choose.js";
import { gunzip, isGzip } from "../archive/gzip.js";
import { entriesOf, extract, isZip } from "../archive/zip.js";
import { counted } from "../counted.js";
import { FormatError, quoted } from "../error.js";
import { MAX_FILE_BYTES, MAX_PACKED_DEPTH } from "../limits.js";
import { toContent } from "./decode.js";
import { certainKind, likelyKind, packageKind, refuseKind } from "./signatures.js";
import { limitWork } from "./work-limit.js";

/** Gives `reader` the file that `input` is or holds. */
export function openWith<T extends { warnings: string[]; items?: unknown[] }>(
  input: unknown,
  wanted: Wanted,
  reader: (content: string | Uint8Array) => T,
): T {
  // The limit holds for all layers and members together.
  const spend = limitWork(MAX_FILE_BYTES, `it unpacks to more than the limit of ${MAX_FILE_BYTES} bytes`);

  const openPlain = (content: string | Uint8Array): T => {
    refuseKind(certainKind(content), wanted);
    let result: T;
    try {
      result = reader(content);
    } catch (error) {
      if (error instanceof FormatError) refuseKind(likelyKind(content), wanted);
      throw error;
    }
    // With `skipBroken`, a file of another kind may pass for a model whose parts are all broken.
    if (result.items?.length === 0) refuseKind(likelyKind(content), wanted);
    return result;
  };

  const openArchive = (archive: Uint8Array, depth: number): T => {
    const files = entriesOf(archive).filter(({ path }) => !CLUTTER.test(path));
    refuseKind(packageKind(files.map(({ path }) => path)), wanted);
    const file = chooseFile(files, wanted, (entry) => {
      try {
        const bytes = extract(archive, entry, spend);
        return (certainKind(bytes) ?? likelyKind(bytes))?.[1];
      } catch (error) {
        if (error instanceof FormatError) return undefined;
        throw error;
      }
    });
    try {
      const result = open(extract(archive, file, spend), depth + 1);
      const others = counted(files.length - 1, "other file");
      if (files.length > 1) result.warnings.push(`read ${quoted(file.path)}, and skipped ${others} in the archive`);
      return result;
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      throw new FormatError(`${quoted(file.path)} in the archive: ${error.reason}`, error);
    }
  };

  const open = (content: string | Uint8Array, depth: number): T => {
    if (typeof content === "string" || !(isGzip(content) || isZip(content))) return openPlain(content);
    if (depth === MAX_PACKED_DEPTH)
      throw new FormatError(`it is packed more than the limit of ${MAX_PACKED_DEPTH} times over`);
    return isZip(content) ? openArchive(content, depth) : open(gunzip(content, spend), depth + 1);
  };

  return open(toContent(input), 0);
}
