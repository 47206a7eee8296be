// Every reader hands its items and warnings to a collector, which enforces the limits and `skipBroken`.

import { checkBoolean } from "../../../bindings/spline/check.js";
import type { BrepFace } from "../../brep/model.js";
import { asViewOf } from "../body/boundary.js";
import { blaming, FormatError } from "../error.js";
import { MAX_FILE_POINTS, MAX_ITEMS } from "../limits.js";
import type { Item, Model } from "../model.js";
import type { ReadOptions } from "./options.js";
import { limitWork } from "./work-limit.js";

/** The most warnings that are listed, and the most kinds of skipped things that are counted apart. */
const MOST_WARNINGS = 50;

export class Collector {
  /** The user wants what the file hides, too. */
  readonly readsHidden: boolean;
  /** A broken element is left out with a warning, and does not get the file refused. */
  skipBroken: boolean;
  readonly #items: Item[] = [];
  readonly #skipped = new Map<string, number>();
  readonly #warnings = new Set<string>();
  readonly #spendPoints = limitWork(
    MAX_FILE_POINTS,
    `it holds more than the limit of ${MAX_FILE_POINTS} control points`,
  );

  constructor(options: ReadOptions) {
    this.skipBroken = checkBoolean("skipBroken", options.skipBroken);
    this.readsHidden = checkBoolean("hidden", options.hidden);
  }

  /** The number of items so far. */
  get count(): number {
    return this.#items.length;
  }

  /** An item of a body comes with the `face` that it is a view of. */
  add(item: Item, face?: BrepFace): void {
    if (this.#items.length === MAX_ITEMS) throw new FormatError(`it holds more than the limit of ${MAX_ITEMS} splines`);
    this.#spendPoints(item.geometry.shape.net.size);
    const given = {} as Record<keyof Item, unknown>;
    for (const key of Object.keys(item) as (keyof Item)[]) if (item[key] !== undefined) given[key] = item[key];
    this.#items.push(face ? asViewOf(given as Item, face) : (given as Item));
  }

  /** `what` follows a count, as in "skipped 3 MTEXT". */
  skip(what: string, count = 1): void {
    const key = this.#skipped.size < MOST_WARNINGS || this.#skipped.has(what) ? what : "of other kinds";
    this.#skipped.set(key, (this.#skipped.get(key) ?? 0) + count);
  }

  warn(message: string, line?: number): void {
    if (this.#warnings.size >= MOST_WARNINGS) this.#warnings.add("there are more warnings like these");
    else this.#warnings.add(line === undefined ? message : `line ${line}: ${message}`);
  }

  /** A warning that is given however many others there are. */
  advise(message: string): void {
    this.#warnings.add(message);
  }

  /** Refuses the file for a fault, or with `skipBroken` warns of it. */
  tolerate({ reason, line }: FormatError): void {
    if (!this.skipBroken) throw new FormatError(reason, { line, option: "skipBroken" });
    this.warn(reason, line);
  }

  /** Runs `make` for one element of the file, and hands an error in it to `tolerate`. */
  attempt<T>(what: string, line: number | undefined, make: () => T): T | undefined {
    try {
      return blaming(what, line, make);
    } catch (error) {
      if (!(error instanceof FormatError)) throw error;
      this.tolerate(error);
      this.skip("broken");
      return undefined;
    }
  }

  finish(format: Model["format"]): Model {
    const skipped = [...this.#skipped].map(([what, count]) => `${count} ${what}`);
    const summary = skipped.length > 0 ? [`skipped ${skipped.join(", ")}`] : [];
    return { format, items: this.#items, warnings: [...this.#warnings, ...summary] };
  }
}
