// The rows of a table, and the delimiter that separates their fields. papaparse splits the rows, and the delimiter is
// the one that gives the most rows of numbers alike.

import Papa from "papaparse";
import { FormatError } from "../error.js";
import { numberedLines, type Line } from "../read/lines.js";
import { looksNumeric } from "./numbers.js";

/** Where two fit equally, the earlier wins: "1,5;2,5" is two numbers. A space stands for any run of blanks. */
const DELIMITERS = [";", "\t", "|", " ", ","];
const ROWS_TO_JUDGE = 100;
/** What programs write where a number is missing, such as NaN or #DIV/0!. */
export const NO_NUMBER = /^([+-]?(nan|inf|infinity)|#?N\/?A|null|#[A-Z/0]+[!?])$/i;

export interface Row extends Line {
  /** Whether a blank line, or a row of empty cells, lies just above it. */
  afterGap: boolean;
}

export function isWord(field: string): boolean {
  return /^\p{L}\D*$/u.test(field) && !NO_NUMBER.test(field);
}

/** The code fence around a table that was copied from Markdown counts as a comment too. */
export function isComment({ fields }: Line): boolean {
  return /^(#|\/\/|```)/.test(fields[0]) && !(fields[0] === "#" && fields.length > 1) && !NO_NUMBER.test(fields[0]);
}

/** "#1" is a label where the first column holds labels, and a row that is commented out elsewhere. */
export function isNumbered({ fields }: Line): boolean {
  return /^#\d+$/.test(fields[0]);
}

/** R separates its fields by blanks, and puts names in quotation marks. */
function splitAtBlanks(line: string): string[] {
  const fields = line.match(/"[^"]*"(?!\S)|#.*|[^\s#]+/g) ?? [];
  if (fields.at(-1)?.startsWith("#")) fields.pop();
  return line.includes('"') ? fields.map((field) => field.replace(/^"([^"]*)"$/, "$1")) : fields;
}

/** Visits each row that holds something, until `visit` returns true. */
export function forEachRow(text: string, delimiter: string, visit: (row: Row) => unknown): void {
  let afterGap = false;
  if (delimiter === " ") {
    for (const [number, line] of numberedLines(text)) {
      const fields = splitAtBlanks(line);
      if (fields.length > 0 && visit({ number, fields, afterGap }) === true) return;
      afterGap = fields.length === 0 && (afterGap || !line.includes("#"));
    }
    return;
  }
  let [line, passed] = [1, 0];
  Papa.parse<string[]>(text, {
    delimiter,
    newline: "\n",
    // The fast mode would split the whole text first. The lines are counted here from the other mode's cursor.
    fastMode: false,
    step: ({ data, errors, meta }, parser) => {
      const number = line;
      for (let at = text.indexOf("\n", passed); at >= 0 && at < meta.cursor; at = text.indexOf("\n", passed))
        [line, passed] = [line + 1, at + 1];
      const fields = data.map((field) => field.trim().replace(/^"(.*)"$/, "$1"));
      while (fields.at(-1) === "") fields.pop();
      if (fields.length === 0) return void (afterGap = true);
      // Between semicolons, "1 234,5" is one number.
      if (delimiter === ";") fields.forEach((field, k) => (fields[k] = field.replace(/(?<=\d) (?=\d{3})/g, "\u00a0")));
      if (errors.length > 0 && fields.some((field) => field.includes("\n")))
        throw new FormatError("a quotation mark is not closed", number);
      if (visit({ number, fields, afterGap }) === true) parser.abort();
      afterGap = false;
    },
  });
}

/** Which fields are numbers, as in "tnn" for a label and two coordinates. */
export function patternOf({ fields }: Line): string {
  return fields
    .map((field) => (looksNumeric(field) ? "n" : "t"))
    .join("")
    .replace(/t+$/, "");
}

/** A delimiter, and how the table looks when it is split by that. */
export interface Dialect {
  delimiter: string;
  /** The most frequent `patternOf` among the rows. */
  pattern: string;
  /** The first rows, up to `ROWS_TO_JUDGE`. */
  rows: Line[];
  /** About how many of them have that pattern. */
  score: number;
}

function dialectWith(text: string, delimiter: string): Dialect {
  let rows: Line[] = [];
  try {
    forEachRow(text, delimiter, (row) => (!isComment(row) || isNumbered(row)) && rows.push(row) === ROWS_TO_JUDGE);
  } catch (error) {
    // With the wrong delimiter, quotation marks seem broken. If this delimiter is chosen, the full pass throws the
    // error again.
    if (!(error instanceof FormatError)) throw error;
  }
  if (rows.some((row) => patternOf(row).startsWith("n"))) rows = rows.filter((row) => !isComment(row));
  const counts = new Map<string, number>();
  for (const row of rows) {
    // Blanks also find numbers in "10,20,pole 1 of 3". A row with another delimiter left in a field counts half.
    const hidesDelimiter = delimiter === " " && row.fields.some((field) => /[,;|]/.test(field) && !looksNumeric(field));
    const pattern = patternOf(row);
    if (pattern !== "") counts.set(pattern, (counts.get(pattern) ?? 0) + (hidesDelimiter ? 0.5 : 1));
  }
  const [pattern, count] = [...counts].reduce(
    // On a tie a single number loses, since it may be a line that counts the points.
    (best, entry) => (entry[1] > best[1] || (entry[1] === best[1] && best[0] === "n") ? entry : best),
    ["", 0],
  );
  // A delimiter that the rows do not hold leaves one column, which is the last resort.
  return { delimiter, pattern, rows, score: pattern.replaceAll("t", "").length > 1 ? count : count / 4 };
}

export function sniffDialect(text: string): Dialect {
  const dialects = DELIMITERS.map((delimiter) => dialectWith(text, delimiter));
  return dialects.reduce((best, dialect) => (dialect.score > best.score ? dialect : best));
}
