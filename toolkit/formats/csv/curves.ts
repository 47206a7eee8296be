// Which points of a table belong to which curve.

import { FormatError } from "../error.js";
import { MAX_ITEMS } from "../limits.js";
import { describeColumns } from "./columns.js";
import type { Head } from "./header.js";
import { COUNTER, CURVE, LABEL, wordsOf } from "./names.js";

/** The points from `start` up to the next run's have one key. */
interface Run {
  start: number;
  key: string;
  name?: string;
}

export interface Parting {
  runs: Run[];
  /** What parts the curves, for a message. */
  by: string;
  /** Columns that this makes use of. */
  columns: number[];
  /** The file says so outright, however few points the curves have. */
  isSure?: boolean;
  /** The keys may as well name single points. */
  mayNamePoints?: boolean;
}

export function partingAt(starts: readonly number[], by: string, isSure = false, names: string[] = []): Parting {
  return {
    runs: [0, ...starts].map((start, k) => ({ start, key: String(k), name: names.at(k) })),
    by,
    columns: [],
    isSure,
  };
}

/** Follows the columns that may tell curves apart, as the rows go by. */
export class CurveColumns {
  readonly #watched: {
    parting: Parting;
    runAt: (fields: readonly string[], last: Run | undefined) => Omit<Run, "start">;
  }[] = [];

  constructor({ names, sample }: Head, pattern: string, coordinates: readonly number[]) {
    const words = names.map(wordsOf);
    const free = Array.from({ length: Math.max(names.length, pattern.length) }, (_, k) => k).filter(
      (k) => !coordinates.includes(k),
    );
    const named = (name: RegExp): number[] => free.filter((k) => k < words.length && name.test(words[k]));
    const parting = (columns: number[]): Parting => ({ runs: [], by: describeColumns(columns, names), columns });

    const keys = named(CURVE);
    // `writeSamples` numbers its items, since two may have one name.
    if (words[0] === "item" && words[1] === "name" && words.includes("u") && keys.includes(0)) {
      this.#watched.push({
        parting: { ...parting([0]), columns: [0, 1], isSure: true },
        runAt: ([key, name]) => ({ key, name }),
      });
    } else if (keys.length > 0) {
      this.#watched.push({
        parting: parting(keys),
        runAt: (fields, last) => {
          const cells = keys.map((k) => fields.at(k) ?? "").filter((cell) => cell !== "");
          // A merged cell is saved in its first row only.
          return last && cells.length === 0 ? last : { key: cells.join("\n"), name: cells.join(" ") };
        },
      });
    }
    for (const k of names.length > 0 ? named(LABEL) : free.filter((own) => own === 0 && pattern.startsWith("t"))) {
      this.#watched.push({
        parting: { ...parting([k]), mayNamePoints: true },
        runAt: (fields) => ({ key: fields.at(k) ?? "", name: fields.at(k) }),
      });
    }
    for (const k of named(COUNTER).filter(
      (own) =>
        /^[01]$/.test(sample.at(0)?.fields[own] ?? "") &&
        sample.at(1)?.fields[own] === String(Number(sample[0].fields[own]) + 1),
    )) {
      this.#watched.push({
        parting: { ...parting([k]), by: `${describeColumns([k], names)}, which starts anew` },
        runAt: (fields, last) =>
          last && fields[k] !== sample[0].fields[k] ? last : { key: String(Number(last?.key ?? 0) + 1) },
      });
    }
  }

  get partings(): Parting[] {
    return this.#watched.map(({ parting }) => parting);
  }

  add(fields: readonly string[], index: number): void {
    for (const { parting, runAt } of this.#watched) {
      // A column of point names would make a run of every row. So many are no curves.
      if (parting.mayNamePoints && parting.runs.length > MAX_ITEMS) continue;
      const last = parting.runs.at(-1);
      const { key, name } = runAt(fields, last);
      if (key !== last?.key) parting.runs.push({ start: index, key, name });
    }
  }
}

/** The points of one curve, by their places in the table. */
export interface Group {
  name?: string;
  indices: number[];
}

/** The curves, if `parting` makes several, most of them more than a point. */
export function groupsOf(parting: Parting, count: number, dropped: ReadonlySet<number>): Group[] | undefined {
  const { runs, isSure, mayNamePoints } = parting;
  if (runs.length < 2 || (mayNamePoints && runs.length > MAX_ITEMS)) return undefined;
  const byKey = new Map<string, Group>();
  let stretches = 0;
  let previous: Group | undefined;
  for (const [k, { start, key, name }] of runs.entries()) {
    for (let i = start; i < (runs.at(k + 1)?.start ?? count); i++) {
      if (dropped.has(i)) continue;
      const group = byKey.get(key) ?? { name: name === "" ? undefined : name, indices: [] };
      if (group !== previous) stretches++;
      byKey.set(key, group);
      group.indices.push(i);
      previous = group;
    }
    if (byKey.size <= MAX_ITEMS) continue;
    if (isSure) throw new FormatError(`it holds more than the limit of ${MAX_ITEMS} curves`);
    return undefined;
  }
  const groups = [...byKey.values()];
  // Names that come back are those of corners, as in A, B, C, A, unless a few of them take turns for long.
  if (mayNamePoints && (byKey.has("") || (stretches > groups.length && count <= groups.length ** 2))) return undefined;
  const long = groups.filter(({ indices }) => indices.length > 1).length;
  return groups.length > 1 && (isSure || 2 * long > groups.length) ? groups : undefined;
}

/**
 * An airfoil in Lednicer's layout starts with the numbers of points on its upper and lower side, and each side runs
 * from the nose to the tail. Returns where the lower one starts. `gaps` are the points below blank lines.
 */
export function lowerSideOf(points: Float64Array, dimension: number, gaps: readonly number[]): number | undefined {
  const [upper, lower] = points;
  if (dimension !== 2 || ![upper, lower].every((count) => Number.isInteger(count) && count > 1)) return undefined;
  const startsAtNose = (i: number): boolean => points[2 * i] === points[2] && points[2 * i + 1] === points[3];
  if (upper + lower === points.length / 2 - 1 && (gaps.includes(upper + 1) || startsAtNose(upper + 1)))
    return upper + 1;
  // People add points, and forget the counts.
  return gaps.length === 2 && gaps[0] === 1 && startsAtNose(gaps[1]) ? gaps[1] : undefined;
}
