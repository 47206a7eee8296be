// Numbers, lengths and angles. Each parser returns undefined for what a browser would ignore.

import { splitAt } from "./css.js";

/** The size of each unit that a value may have. */
type UnitSizes = Readonly<Partial<Record<string, number>>>;

export const NO_UNIT = { "": 1 };
const ABSOLUTE_UNITS = { px: 1, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, q: 24 / 25.4, pt: 4 / 3, pc: 16 };
/** In pixels. An em is that of the default font. */
export const LENGTH_UNITS = { ...ABSOLUTE_UNITS, em: 16, rem: 16, ex: 8 };

const NUMBER = String.raw`[+-]?(?:\d+(?:\.\d+|(?![\d.]))|\.\d+)(?:e[+-]?\d+)?`;
const QUANTITY = new RegExp(`^(${NUMBER})([a-z]*|%)$`, "i");
const LISTED_NUMBER = new RegExp(String.raw`\s*(${NUMBER})\s*,?`, "iy");
const LISTED_FLAG = /\s*([01])\s*,?/y;
const LETTER = /\s*([a-z])/iy;
const MOST_BRACKETS = 32;

/** Reads SVG's lists, whose numbers may run together as in "1-2.5.5". One comma may follow any number. */
export class ListScanner {
  readonly #text: string;
  offset = 0;

  constructor(text: string) {
    this.#text = text;
  }

  #take(pattern: RegExp, accept: (word: string) => boolean = () => true): string | undefined {
    pattern.lastIndex = this.offset;
    const word = pattern.exec(this.#text)?.[1];
    if (word === undefined || !accept(word)) return undefined;
    this.offset = pattern.lastIndex;
    return word;
  }

  letter(): string | undefined {
    return this.#take(LETTER);
  }

  /** A flag is one digit, and needs no blank after it. */
  number(isFlag = false): number | undefined {
    const word = this.#take(isFlag ? LISTED_FLAG : LISTED_NUMBER, (digits) => Number.isFinite(Number(digits)));
    return word === undefined ? undefined : Number(word);
  }
}

/** A list of numbers, which may not end in a comma. */
export function parseNumbers(text: string): number[] | undefined {
  if (text.trimEnd().endsWith(",")) return undefined;
  const scanner = new ListScanner(text);
  const numbers: number[] = [];
  for (let value; (value = scanner.number()) !== undefined;) numbers.push(value);
  return text.slice(scanner.offset).trim() === "" ? numbers : undefined;
}

/** The value of a sum of products, or NaN. */
function calculate(text: string, units: UnitSizes, depth: number): number {
  const inner = /^(?:calc)?\((.*)\)$/is.exec(text)?.[1];
  if (inner === undefined || depth === MOST_BRACKETS) {
    const [, number, unit = ""] = QUANTITY.exec(text) ?? [];
    return Number(number) * (unit === "" ? 1 : (units[unit.toLowerCase()] ?? NaN));
  }
  const words = splitAt(inner.replace(/[*/]/g, " $& "), " ");
  let [sum, product] = [0, 1];
  for (let at = 0; at <= words.length; at += 2) {
    const [operator, value] = [words[at - 1] ?? "*", calculate(words[at] ?? "", units, depth + 1)];
    if (operator === "*") product *= value;
    else if (operator === "/") product /= value;
    else [sum, product] = [sum + product, operator === "+" ? value : operator === "-" ? -value : NaN];
  }
  return sum + product;
}

/** One number with its unit, or a `calc()`. Zero needs no unit. */
export function parseQuantity(text: string, units: UnitSizes): number | undefined {
  if (text.startsWith("(") || (!("" in units) && Math.abs(Number(text)) > 0)) return undefined;
  const value = calculate(text, units, 0);
  return Number.isFinite(value) ? value : undefined;
}

/** A length in user units, where `whole` is 100%. `bare` allows a number without a unit, as attributes do. */
export function parseLength(text: string, whole: number, bare = true): number | undefined {
  if (bare && QUANTITY.exec(text)?.[2] === "") return parseQuantity(text, NO_UNIT);
  return parseQuantity(text, text.includes("%") ? { ...LENGTH_UNITS, "%": whole / 100 } : LENGTH_UNITS);
}
