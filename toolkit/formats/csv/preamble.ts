// What comes before the points of a table: a title, a header and a line that counts them.

import type { Line } from "../read/lines.js";
import { axesOf } from "./names.js";
import { looksNumeric, roughValue } from "./numbers.js";
import { forEachRow, isWord, NO_NUMBER, patternOf, type Dialect } from "./rows.js";
import { summaryLabel } from "./sums.js";

export interface Preamble extends Dialect {
  /** A name for each column, or none. */
  names: string[];
  /** Whether the names do not match the fields one for one, so that the column of each is a guess. */
  namesAreGuessed: boolean;
  /** The header as it is written. */
  header?: Line;
  /** The first row after the title and the header. */
  first: Line;
  /** Some rows that hold points, to judge the columns by. */
  sample: Line[];
  /** The lines that are left out although they might be points. */
  skipped: number[];
}

export function valuesOf(sample: readonly Line[], column: number): number[] {
  return sample.map(({ fields }) => roughValue(fields.at(column) ?? ""));
}

export function countsUp(values: readonly number[]): boolean {
  return values.length > 2 && values.every((value, i) => Number.isInteger(value) && value === values[0] + i);
}

/** The number of points that a line such as "4", "4 points" or "4 3" announces. */
export function countIn({ fields }: Line, pattern: string): number | undefined {
  if (fields.length > 2 || !/^\d+$/.test(fields[0])) return undefined;
  const isShort = fields.length < pattern.length && fields.every((field) => /^\d+$/.test(field));
  return isShort || /^(points|pts)$/i.test(fields.at(1) ?? "") ? Number(fields[0]) : undefined;
}

const lineAt = (text: string, number: number): string => text.split("\n", number).at(-1) ?? "";

function rowOf(line: string, delimiter: string): Line | undefined {
  let found: Line | undefined;
  forEachRow(line, delimiter, (row) => (found = row));
  return found;
}

/** Splitting at blanks also splits names such as "X (mm)" and "Point no". This joins them again. */
function rejoined(fields: readonly string[], line: string, width: number): string[] {
  const names: string[] = [];
  for (const field of fields) {
    if (names.length > 0 && /^[([]|^[^([]*[)\]]$/.test(field)) names[names.length - 1] += ` ${field}`;
    else names.push(field);
  }
  if (names.length <= width) return names;
  const aligned = line.trim().split(/\s{2,}|\t/);
  if (aligned.length === width) return aligned;
  const size = names.length / width;
  const even = Array.from({ length: width }, (_, k) => names.slice(k * size, (k + 1) * size).join(" "));
  if (Number.isInteger(size) && axesOf(even)) return even;
  const rest = names.slice(1 - width);
  return axesOf(rest)?.length === rest.length ? [names.slice(0, 1 - width).join(" "), ...rest] : names;
}

/** R writes no name above its row names, so its header is one field short. */
function hasRowNames(names: readonly string[], { sample, pattern }: Preamble, isQuoted: boolean): boolean {
  if (names.length < 2 || sample.some(({ fields }) => fields.length !== names.length + 1)) return false;
  const axes = axesOf(names);
  const values = valuesOf(sample, 0);
  const ascends = values.every((value, i) => Number.isInteger(value) && (i === 0 || value > values[i - 1]));
  if (axes?.some((k) => pattern[k + 1] !== "n")) return false;
  if (pattern.startsWith("t")) return true;
  // The field without a name might also be a note at the end of the row.
  if (names.length >= pattern.length) return isQuoted && axes !== undefined;
  return isQuoted || (axes ? ascends : countsUp(values) && values[0] === 1);
}

/** NumPy writes its header as a comment above the data, after "#". CloudCompare's follows "//", and names the axes. */
function commentAbove(text: string, { number }: Line, delimiter: string): string | undefined {
  const above = text.split("\n", number - 1).findLast((line) => /[^\s,;|]/.test(line)) ?? "";
  const comment = above.replaceAll('"', "").replace(/#|\/\//, "");
  if (/^\s*"?\/\//.test(above)) return axesOf(rowOf(comment, delimiter)?.fields ?? []) && comment;
  return /^\s*#/.test(above) && above === lineAt(text, number - 1) ? comment : undefined;
}

export function readPreamble(text: string, dialect: Dialect): Preamble {
  const { delimiter, pattern, rows } = dialect;
  // A header has no number where the data has one. What comes before it is a title.
  const isData = (row: Line): boolean =>
    row.fields.some((field, k) => pattern[k] === "n" && (looksNumeric(field) || NO_NUMBER.test(field)));
  const firstAlike = rows.findIndex((row) => patternOf(row) === pattern);
  const before = rows.slice(0, firstAlike);
  const texts = before.filter((row) => !isData(row));
  const headers = texts.filter(({ fields }) => fields.length >= pattern.length);
  const named =
    texts.filter(({ fields }) => fields.length >= pattern.length - 1 && axesOf(fields)).at(-1) ??
    headers.find(({ fields }) => fields.some((field) => /^x\b/i.test(field))) ??
    headers.at(-1);
  // Without a header, a title such as "NACA 2412" starts with a word where the data has a number.
  const isTitle = (row: Line): boolean =>
    !isData(row) ||
    row.number < Math.max(headers.at(-1)?.number ?? 0, named?.number ?? 0) ||
    (!named &&
      (row.fields.length === pattern.length
        ? isWord(row.fields[pattern.indexOf("n")])
        : patternOf(row)[pattern.indexOf("n")] !== "n"));
  const first = rows.find((row) => !isTitle(row)) ?? rows[0];
  const skipped = before
    .filter(({ number }) => number < first.number && number > (named?.number ?? 0))
    .filter(({ fields }) => fields.length === pattern.length && fields.some((field) => /\d/.test(field)))
    .map(({ number }) => number);
  const sample = rows.filter((row) => patternOf(row) === pattern && row.number >= first.number);
  const points = sample.filter((row) => summaryLabel(row) === undefined);
  const judged = points.length > 0 ? points : sample;
  const preamble = { ...dialect, names: [], namesAreGuessed: false, first, sample: judged, skipped };

  const comment = named ? undefined : commentAbove(text, first, delimiter);
  const header = named ?? (comment === undefined ? texts.at(-1) : rowOf(comment, delimiter));
  if (!header || sample.length === 0 || (!named && patternOf(header) !== "")) return preamble;
  const width = Math.max(...sample.map(({ fields }) => fields.length));
  const line = comment ?? lineAt(text, header.number);
  const names = delimiter === " " ? rejoined(header.fields, line, width) : header.fields;
  const isQuoted = /^\s*"/.test(lineAt(text, sample[0].number)) && /^\s*"/.test(line);
  // Where blanks separate the fields, any title of two words would pass for R's header, which lacks a name.
  const mayBeShort = delimiter !== " " || isQuoted || axesOf(names) !== undefined;
  if (mayBeShort && hasRowNames(names, preamble, isQuoted))
    return { ...preamble, header, names: ["", ...names], namesAreGuessed: true };
  if (!named && names.length !== width) return preamble;
  const namesAreGuessed = names.length < pattern.length || (delimiter === " " && names.length > width);
  return { ...preamble, header, names, namesAreGuessed };
}
