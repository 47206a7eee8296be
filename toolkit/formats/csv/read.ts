// Points from a table, as spreadsheets and scripts save one. Whatever is guessed or left out gets a warning.

import { checkBoolean, checkChoice, checkOptions } from "../../../bindings/spline/check.js";
import { counted } from "../counted.js";
import { FormatError, inFile } from "../error.js";
import { toText, type Content, type TextOptions } from "../read/decode.js";
import { openWith } from "../read/open.js";
import { chooseColumns, describeColumns, givenColumns } from "./columns.js";
import { curvesOf, lowerSideOf, partitionAt } from "./curves.js";
import { unitOf } from "./names.js";
import { NumberReader } from "./numbers.js";
import { readPreamble } from "./preamble.js";
import { sniffDialect } from "./rows.js";
import { scanRows, type RowScan } from "./scan.js";
import { endsInSum, summariesAmong } from "./sums.js";

export interface ReadPointsOptions extends TextOptions {
  /** The coordinates, by name or by number from 1. By default x, y and z, or else the columns of numbers. */
  columns?: readonly (string | number)[];
  /** For numbers such as 1,234, where the file does not show which it is. */
  decimal?: "." | ",";
  /** Takes all the rows for one curve, even if the table parts them. */
  oneCurve?: boolean;
}

export interface PointTable {
  /** End to end, in the order of the rows. */
  points: Float64Array;
  dimension: number;
  /** What was guessed or left out. */
  warnings: string[];
  /** Where the table holds several curves, the points of each. */
  curves?: { name?: string; points: Float64Array }[];
  /** What the header or the numbers say the coordinates are in, such as "mm". */
  units?: string;
}

/** The indices of the rows that were read as points, but are totals or other statistics. */
function findSummaries(scan: RowScan, dimension: number, warnings: string[]): number[] {
  const { points, labelled, gaps, lines } = scan;
  const last = points.length / dimension - 1;
  const found: { index: number; line: number }[] = summariesAmong(labelled, points, dimension);
  const sum =
    found.length === 0 &&
    endsInSum(points, dimension, scan.endsUnlabelled || (gaps.at(-1) === last && gaps.at(-2) !== last - 1));
  if (sum === "sure") found.push({ index: last, line: lines[1] });
  if (sum === "maybe") warnings.push(`took line ${lines[1]} for a point, though it is the sum of those above`);
  const all = [...scan.summaries, ...found.map(({ line }) => line)].sort((a, b) => a - b);
  if (all.length > 0)
    warnings.push(`left out ${counted(all.length, "row")} of sums or other statistics, from line ${all[0]}`);
  return found.map(({ index }) => index);
}

/** Leaves out the rows that are not points, and divides the rest into curves by the columns `used`. */
function splitIntoCurves(
  scan: RowScan,
  dimension: number,
  warnings: string[],
  oneCurve: boolean,
): Pick<PointTable, "points" | "curves"> & { used: number[] } {
  const { points, gaps, counts, lines } = scan;
  const count = points.length / dimension;
  const lower = counts.length === 0 && scan.width === 2 ? lowerSideOf(points, dimension, gaps) : undefined;
  const dropped = new Set(lower === undefined ? findSummaries(scan, dimension, warnings) : [0]);
  if (lower !== undefined)
    warnings.push(`took line ${lines[0]} for the numbers of points on the two sides of an airfoil`);
  else if (counts.length > 0) warnings.push(`took line ${counts[0].line} for the number of points that follow`);
  else if (count > 3 && scan.width === 2 && points[0] === count - 1 && points[1] === 2)
    warnings.push(`took line ${lines[0]} for a point, though it may count the rows and the columns`);

  const announced = counts.slice(1).map(({ start }) => start);
  const byCounts = partitionAt(announced, "the lines that count their points", true);
  const partitions =
    lower === undefined
      ? [byCounts, ...scan.partitions, partitionAt(gaps, "blank lines or headers")]
      : [partitionAt([lower], "those numbers", true, ["upper", "lower"])];
  const gather = (indices: readonly number[]): Float64Array =>
    new Float64Array(indices.length * dimension).map(
      (_, at) => points[indices[Math.floor(at / dimension)] * dimension + (at % dimension)],
    );
  const kept = dropped.size > 0 ? points.filter((_, at) => !dropped.has(Math.floor(at / dimension))) : points;
  for (const partition of oneCurve ? [] : partitions) {
    const curves = curvesOf(partition, count, dropped)?.map(({ name, indices }) => ({ name, points: gather(indices) }));
    if (!curves) continue;
    warnings.push(`took the points for ${counted(curves.length, "curve")}, parted by ${partition.by}`);
    return { points: kept, curves, used: partition.columns };
  }
  // A blank line after every row is only double spacing.
  if (!oneCurve && gaps.length < count - 1 && gaps.some((index) => !dropped.has(index)))
    warnings.push("took the points for one curve, across the blank lines between them");
  return { points: kept, used: [] };
}

function readTable(text: string, options: ReadPointsOptions): PointTable {
  const dialect = sniffDialect(text);
  if (dialect.pattern === "") throw new FormatError("expected rows of numbers, but found none");
  const preamble = readPreamble(text, dialect);
  const { names, first } = preamble;
  const warnings: string[] = [];
  const columns =
    options.columns === undefined ? chooseColumns(preamble, warnings) : givenColumns(options.columns, names);

  const units = [...new Set(columns.map((k) => unitOf(names.at(k) ?? "")))];
  const known = units.filter((unit) => unit !== undefined);
  if (known.length > 1) warnings.push(`took the coordinates as they are, though they are in ${known.join(" and ")}`);
  const usualMark = dialect.delimiter === ";" ? "," : ".";
  const numbers = new NumberReader(options.decimal, usualMark, units.length === 1 ? units[0] : undefined);
  const scan = scanRows(text, preamble, columns, numbers);
  const oneCurve = checkBoolean("oneCurve", options.oneCurve);
  const { used, ...table } = splitIntoCurves(scan, columns.length, warnings, oneCurve);

  const unused = Array.from({ length: scan.width }, (_, k) => k).filter(
    (k) => !columns.includes(k) && !used.includes(k) && (names[k] || first.fields[k] || k > columns[0]),
  );
  if (unused.length > 0 && options.columns === undefined) warnings.push(`ignored ${describeColumns(unused, names)}`);
  const warnOfSkipped = (lines: readonly number[], how: string): void => {
    if (lines.length > 0) warnings.push(`skipped ${counted(lines.length, "line")} ${how}, from line ${lines[0]}`);
  };
  warnOfSkipped([...preamble.skipped, ...scan.skipped], "with numbers as a title or a comment");
  warnOfSkipped(scan.titles, "of text below the first point");
  return { ...table, dimension: columns.length, warnings, ...(numbers.unit && { units: numbers.unit }) };
}

/** The points of a CSV file, with or without a title and a header, and the curves that they make. */
export function readPoints(input: Content, options: ReadPointsOptions = {}): PointTable {
  checkOptions(options, ["name", "encoding", "columns", "decimal", "oneCurve"]);
  checkChoice("decimal", options.decimal, [".", ","]);
  if (options.columns?.length === 0) throw new RangeError("columns must name at least one column, but it is empty");
  return inFile(options.name, () =>
    openWith(input, "table", (content) => readTable(toText(content, options.encoding).text, options)),
  );
}
