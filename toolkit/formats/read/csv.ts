// Points from a table, as spreadsheets and scripts save one.

import { checkChoice, checkList, checkOptions, show } from "../../../bindings/spline/check.js";
import { FormatError, inFile, quoted } from "../error.js";
import { MAX_FILE_POINTS } from "../limits.js";
import { counted } from "../model.js";
import { looksNumeric, NumberReader } from "./csv-numbers.js";
import { forEachRow, isComment, isNumbered, layoutOf, NO_NUMBER, patternOf } from "./csv-rows.js";
import { toText, type Content, type TextOptions } from "./decode.js";
import type { Line } from "./lines.js";

export interface ReadPointsOptions extends TextOptions {
  /** The coordinates, by name or by number from 1. By default x, y and z, or else the columns of numbers. */
  columns?: readonly (string | number)[];
  /** For numbers such as 1,234, where the file does not show which it is. */
  decimal?: "." | ",";
}

export interface PointTable {
  /** End to end. */
  points: Float64Array;
  dimension: number;
  warnings: string[];
}

/** Headers of columns that only count the rows. */
const COUNTER = /^(|#|id|index|n|no\.?|nr\.?|unnamed: 0)$/i;

const isWord = (field: string): boolean => /^\p{L}\D*$/u.test(field) && !NO_NUMBER.test(field);

function chooseColumns(
  pattern: string,
  header: readonly string[],
  given: ReadPointsOptions["columns"],
  line: number,
): number[] {
  const names = header.map((name) => name.toLowerCase());
  if (given !== undefined) {
    return Array.from(checkList("columns", given), (column) => {
      const named = names.indexOf(String(column).trim().toLowerCase());
      const index = named >= 0 ? named : Number(column) - 1;
      if (Number.isInteger(index) && index >= 0) return index;
      throw new FormatError(
        `there is no column ${show(column)}${header.length > 0 ? ` among ${header.map(quoted).join(", ")}` : ", since there is no header"}`,
      );
    });
  }
  // As in "X", "x (mm)" or "x_mm".
  const axes = ["x", "y", "z"].map((axis) =>
    names.flatMap((name, k) => (name.startsWith(axis) && !/^.[a-z\d]/.test(name) ? [k] : [])),
  );
  if (axes[0].length === 1 && axes[1].length === 1 && axes[2].length < 2) return axes.flat();
  const numeric = Array.from(pattern, (_, k) => k).filter(
    (k) => pattern[k] === "n" && !(k === 0 && header.length > 0 && COUNTER.test(header[0])),
  );
  if (numeric.length === 2 || numeric.length === 3) return numeric;
  throw new FormatError(
    `it has ${counted(numeric.length, "column")} of numbers, and no header says which are x, y and z`,
    {
      line,
      option: "columns",
    },
  );
}

/** NumPy writes its header as a comment, in the line above the data. */
function commentedHeader(text: string, delimiter: string, first: Line): Line | undefined {
  const above = text.split("\n", first.number - 1).at(-1) ?? "";
  let header: Line | undefined;
  if (/^\s*#/.test(above)) forEachRow(above.replace("#", "").replaceAll('"', ""), delimiter, (row) => (header = row));
  return header?.fields.length === first.fields.length && patternOf(header) === "" ? header : undefined;
}

function readTable(text: string, options: ReadPointsOptions): PointTable {
  const { delimiter, pattern, rows } = layoutOf(text);
  if (pattern === "") throw new FormatError("expected rows of numbers, but found none");
  // A header has no number where the data has one. What comes before it is a title.
  const isData = (row: Line): boolean =>
    row.fields.some((field, k) => pattern[k] === "n" && (looksNumeric(field) || NO_NUMBER.test(field)));
  const before = rows.slice(
    0,
    rows.findIndex((row) => patternOf(row) === pattern),
  );
  const headers = before.filter((row) => !isData(row) && row.fields.length >= pattern.length);
  const named = headers.find(({ fields }) => fields.some((field) => /^x\b/i.test(field))) ?? headers.at(-1);
  // Without a header, a title such as "NACA 2412" starts with a word where the data has a number.
  const isTitle = (row: Line): boolean =>
    !isData(row) ||
    row.number < (headers.at(-1)?.number ?? 0) ||
    (!named &&
      (row.fields.length === pattern.length
        ? isWord(row.fields[pattern.indexOf("n")])
        : patternOf(row)[pattern.indexOf("n")] !== "n"));
  const first = rows.find((row) => !isTitle(row)) ?? rows[0];
  const header = named ?? commentedHeader(text, delimiter, first);
  /** The lines that are left out although they might be points. */
  const skipped = before
    .filter(({ number }) => number < first.number && number > (named?.number ?? 0))
    .filter(({ fields }) => fields.length === pattern.length && fields.some((field) => /\d/.test(field)))
    .map(({ number }) => number);
  const width = Math.max(
    header?.fields.length ?? 0,
    ...rows.filter((row) => patternOf(row) === pattern).map(({ fields }) => fields.length),
  );
  const columns = chooseColumns(pattern, header?.fields ?? [], options.columns, first.number);

  const numbers = new NumberReader(options.decimal, delimiter === ";" ? "," : ".");
  forEachRow(text, delimiter, (row) => {
    const { number, fields } = row;
    if (number < first.number) return;
    if (isComment(row) && !(isNumbered(row) && pattern.startsWith("t"))) {
      if (fields.some(looksNumeric)) skipped.push(number);
      return;
    }
    if (fields.length > width)
      throw new FormatError(`expected ${width} fields, as in the other rows, but got ${fields.length}`, number);
    if (numbers.count >= MAX_FILE_POINTS * columns.length)
      throw new FormatError(`it holds more than the limit of ${MAX_FILE_POINTS} points`, number);
    for (const k of columns) numbers.add(fields.at(k) ?? "", number, k);
  });
  const unused = Array.from({ length: width }, (_, k) => k).filter(
    (k) => !columns.includes(k) && (header?.fields[k] || first.fields[k] || k > columns[0]),
  );
  const names = unused.map((k) => (header?.fields[k] ? quoted(header.fields[k]) : k + 1)).join(", ");
  const warnings =
    unused.length > 0 && options.columns === undefined
      ? [`ignored the column${unused.length > 1 ? "s" : ""} ${names}`]
      : [];
  if (skipped.length > 0)
    warnings.push(
      `skipped ${counted(skipped.length, "line")} with numbers as a title or a comment, from line ${skipped[0]}`,
    );
  return { points: numbers.finish(), dimension: columns.length, warnings };
}

/** The points of a CSV file, with or without a title and a header. */
export function readPoints(input: Content, options: ReadPointsOptions = {}): PointTable {
  checkOptions(options, ["name", "encoding", "columns", "decimal"]);
  checkChoice("decimal", options.decimal, [".", ","]);
  if (options.columns?.length === 0) throw new RangeError("columns must name at least one column, but it is empty");
  return inFile(options.name, () => readTable(toText(input, options).text, options));
}
