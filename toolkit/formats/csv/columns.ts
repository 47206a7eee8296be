// Which columns of a table are coordinates. The header decides if it can, and otherwise the numbers do.

import { checkList, show } from "../../../bindings/spline/check.js";
import { counted } from "../counted.js";
import { FormatError, quoted } from "../error.js";
import { axesOf, COUNTER, CURVE, ERROR, TALLY, TIME, wordsOf } from "./names.js";
import { splitUnit } from "./numbers.js";
import { countsUp, valuesOf, type Preamble } from "./preamble.js";

const areWhole = (values: readonly number[]): boolean => values.every(Number.isInteger);

/**
 * Names of columns that are not coordinates, the surest first. They are dropped in this order while two columns are
 * left, so "time,height,error" is a graph over time. The values must pass the test beside the name too,
 * since a title such as "Blade section data" can pass for a header.
 */
const OTHER_COLUMNS: [RegExp, (values: number[]) => boolean][] = [
  [ERROR, (values) => values.some((value) => value >= 0)],
  [CURVE, areWhole],
  [COUNTER, areWhole],
  [TALLY, (values) => values.every((value) => value >= 0)],
  [TIME, (values) => values.every((value, i) => i === 0 || value >= values[i - 1] || value === values[0])],
];

/** Unix time has been above this since 2001, and no survey's coordinates are as large. */
const LEAST_TIMESTAMP = 1e9;

/** As in `the columns "t", 4`. */
export function describeColumns(columns: readonly number[], names: readonly string[]): string {
  return `the column${columns.length > 1 ? "s" : ""} ${columns.map((k) => (names[k] ? quoted(names[k]) : k + 1)).join(", ")}`;
}

export function givenColumns(given: readonly (string | number)[], header: readonly string[]): number[] {
  const names = header.map((name) => name.toLowerCase());
  return Array.from(checkList("columns", given), (column) => {
    const wanted = String(column).trim().toLowerCase();
    // "x" also finds "X (mm)".
    const named =
      names.includes(wanted) || /^\d*$/.test(wanted) ? names.indexOf(wanted) : header.map(wordsOf).indexOf(wanted);
    const index = named >= 0 ? named : Number(column) - 1;
    if (Number.isInteger(index) && index >= 0) return index;
    const among = header.length > 0 ? ` among ${header.map(quoted).join(", ")}` : ", since there is no header";
    throw new FormatError(`there is no column ${show(column)}${among}`);
  });
}

/** Whether the first of several columns holds row numbers or timestamps. */
function isRowNumberOrTime([lead, ...others]: number[][]): boolean {
  const isStamp = (value: number, i: number): boolean => value > (i > 0 ? lead[i - 1] : LEAST_TIMESTAMP);
  if (lead.length > 2 && lead.every(isStamp) && others.flat().every((value) => Math.abs(value) < LEAST_TIMESTAMP / 100))
    return true;
  // Three columns may be x, y and z with x = 0, 1, 2 …, so there the count must start at 1 and the others hold
  // fractions.
  return countsUp(lead) && (others.length > 2 || (lead[0] === 1 && !others.some(areWhole)));
}

function stepsEvenly(values: readonly number[]): boolean {
  const step = values[1] - values[0];
  const isOnStep = (value: number, i: number): boolean => Math.abs(value - values[0] - i * step) < step / 100;
  return values.length > 2 && step > 0 && values.every(isOnStep);
}

function hasUnits({ sample }: Preamble, column: number): boolean {
  return sample.some(({ fields }) => splitUnit(fields[column])[1] !== undefined);
}

/** Beside two columns of bare numbers, "5m" and "10m" label the rows. Zeros do not count: 0 needs no unit. */
function withoutDistanceLabels(preamble: Preamble, numeric: number[]): number[] {
  const bare = numeric.filter((k) => !hasUnits(preamble, k));
  return bare.filter((k) => valuesOf(preamble.sample, k).some((value) => value !== 0)).length > 1 ? bare : numeric;
}

/** Adds a warning that names the columns, if they are a guess. */
export function chooseColumns(preamble: Preamble, warnings: string[]): number[] {
  const { pattern, names, namesAreGuessed, sample, first } = preamble;
  const took = (columns: number[], caveat = ""): number[] => {
    const coordinates = columns.length > 2 ? "x, y and z" : "x and y";
    warnings.push(`took ${describeColumns(columns, namesAreGuessed ? [] : names)} for ${coordinates}${caveat}`);
    return columns;
  };
  const refusal = (reason: string): FormatError => new FormatError(reason, { line: first.number, option: "columns" });
  const axes = axesOf(names);
  if (axes && names.length < pattern.length)
    throw refusal(`its header names ${counted(names.length, "column")}, but its rows have ${pattern.length}`);
  if (axes) {
    const isYBeforeX = axes[0] > axes[1] && !/\bx\b/.test(wordsOf(names[axes[0]]));
    if (namesAreGuessed) return took(axes, ", since the header does not have a name for each field");
    return isYBeforeX ? took(axes) : axes;
  }

  const numeric = Array.from(pattern, (_, k) => k).filter((k) => pattern[k] === "n");
  const isNamed = (k: number, name: RegExp): boolean => k < names.length && name.test(wordsOf(names[k]));
  let columns = withoutDistanceLabels(preamble, numeric);
  for (const [name, agrees] of OTHER_COLUMNS) {
    const rest = columns.filter((k) => !(isNamed(k, name) && agrees(valuesOf(sample, k))));
    if (rest.length > 1) columns = rest;
  }
  const firstMayNumberRows = (): boolean => columns[0] === numeric[0] && !hasUnits(preamble, numeric[0]);
  const values = columns.map((k) => valuesOf(sample, k));
  if ([3, 4].includes(columns.length) && firstMayNumberRows() && isRowNumberOrTime(values)) columns = columns.slice(1);
  if (columns.length !== 2 && columns.length !== 3)
    throw refusal(`it has ${counted(numeric.length, "column")} of numbers, and no header says which are x, y and z`);
  if (columns.length === 3 && firstMayNumberRows() && stepsEvenly(valuesOf(sample, columns[0])))
    return took(columns, ", though the first may hold row numbers or times");
  const mayBeOtherData = columns.some((k) => OTHER_COLUMNS.some(([name]) => isNamed(k, name)));
  const isGuess = columns.length < numeric.length || mayBeOtherData || (columns.length === 3 && names.length > 0);
  return isGuess ? took(columns) : columns;
}
