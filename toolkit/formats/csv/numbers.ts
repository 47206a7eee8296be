// Numbers as people write them. "1,234" means two things, so the whole file decides which mark is decimal.

import { show } from "../../../bindings/spline/check.js";
import { FormatError } from "../error.js";
import { isDecimal } from "../read/lines.js";
import { MILLIMETRES } from "../units.js";

type Mark = "." | ",";

const GROUPED = { ".": /^[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?$/, ",": /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/ };
const GROUPED_BY_BLANKS = /^[+-]?[1-9]\d{0,2}(['’\u00a0\u202f]\d{3})+([.,]\d*)?$/;

const UNITS = ["mm", "cm", "dm", "m", "km", "um", "nm", "in", "ft", "yd", "mil"];
const WITH_UNIT = /^(.*[\d.])\s?([a-zµμ]{1,3})$/;

/** knotwork's name for a unit of length as tables write it. */
export function unitWritten(text: string): string | undefined {
  const name = text.replace(/^[µμ]/, "u");
  return UNITS.includes(name) ? name : undefined;
}

/** "10mm" is a number and a unit. */
export function splitUnit(field: string): [number: string, unit?: string] {
  const match = field.charAt(field.length - 1) > "9" ? WITH_UNIT.exec(field) : null;
  const unit = match ? unitWritten(match[2]) : undefined;
  return match && unit ? [match[1], unit] : [field];
}

/** The value if `mark` is the decimal one, or NaN. */
function valueWith(mark: Mark, field: string): number {
  if (mark === "." && isDecimal(field)) return Number(field);
  // In "1, 2" the comma separates two numbers.
  if (field.endsWith(",")) return NaN;
  // East Asian keyboards type digits in full width.
  let text = field.replace(/[\uff0b-\uff19]/g, (wide) => wide.normalize("NFKC")).replace(/^[\u2212\u2013]/, "-");
  if (GROUPED_BY_BLANKS.test(text)) text = text.replace(/[^\d.,+-]/g, "");
  const other = mark === "." ? "," : ".";
  if (text.includes(other)) {
    if (!GROUPED[mark].test(text)) return NaN;
    text = text.replaceAll(other, "");
  }
  text = text.replace(",", ".");
  return isDecimal(text) ? Number(text) : NaN;
}

export function looksNumeric(field: string): boolean {
  return isDecimal(field) || !Number.isNaN(roughValue(field));
}

/** The value with whichever mark fits, or NaN: good enough to judge what a column is. */
export function roughValue(field: string): number {
  const [number] = splitUnit(field);
  const value = valueWith(".", number);
  return Number.isNaN(value) ? valueWith(",", number) : value;
}

/** Reads every field with both decimal marks, and chooses between them at the end. */
export class NumberReader {
  readonly #given: Mark | undefined;
  readonly #usual: Mark;
  /** The values with each of the two marks taken as decimal. */
  readonly #values: Record<Mark, number[]> = { ".": [], ",": [] };
  /** The first field that makes sense only with this decimal mark. */
  readonly #decisive: Partial<Record<Mark, { field: string; line: number }>> = {};
  /** The first field that holds this mark and is a number either way, such as "1,234". */
  readonly #ambiguous: Partial<Record<Mark, { field: string; line: number }>> = {};
  #sawThousands = false;
  /** The unit that all values are converted to: the header's, or else the first that a field states. */
  unit: string | undefined;

  /** `usual` is the mark that goes with the file's delimiter. */
  constructor(given: Mark | undefined, usual: Mark, unit: string | undefined) {
    this.unit = unit;
    this.#given = given;
    this.#usual = usual;
  }

  add(field: string, line: number, column: number): void {
    // Once a field has shown that the mark is the dot, the values with a comma are not needed.
    const plain = this.#decisive["."] && isDecimal(field) ? Number(field) : NaN;
    if (Number.isFinite(plain)) return void this.#values["."].push(plain);
    const [number, unit] = splitUnit(field);
    this.unit ??= unit;
    const scale = unit && this.unit ? (MILLIMETRES.get(unit) ?? 1) / (MILLIMETRES.get(this.unit) ?? 1) : 1;
    const dot = this.#given === "," ? NaN : scale * valueWith(".", number);
    const comma = this.#given === "." ? NaN : scale * valueWith(",", number);
    const [byDot, byComma] = [Number.isFinite(dot), Number.isFinite(comma)];
    if (!byDot && !byComma)
      throw new FormatError(
        `expected a finite number in column ${column + 1}, but got ${field === "" ? "nothing" : show(field)}`,
        line,
      );
    if (byDot !== byComma) {
      this.#decisive[byDot ? "." : ","] ??= { field, line };
      this.#sawThousands ||= field.includes(byDot ? "," : ".");
    } else if (dot !== comma) this.#ambiguous[field.includes(".") ? "." : ","] ??= { field, line };
    this.#values["."].push(dot);
    this.#values[","].push(comma);
  }

  finish(): Float64Array {
    const { ".": dot, ",": comma } = this.#decisive;
    if (dot && comma) {
      const [earlier, later] = dot.line <= comma.line ? [dot, comma] : [comma, dot];
      const reason = `${show(later.field)} has another decimal mark than ${show(earlier.field)} in line ${earlier.line}`;
      throw new FormatError(reason, later.line);
    }
    const mark = this.#given ?? (dot ? "." : comma ? "," : this.#usual);
    const ambiguous = this.#ambiguous[mark === "." ? "," : "."];
    if (ambiguous && !this.#sawThousands) {
      const { field, line } = ambiguous;
      const readings = ([".", ","] as const).map((candidate) => valueWith(candidate, splitUnit(field)[0]));
      throw new FormatError(`${show(field)} may be ${readings.join(" or ")}`, { line, option: "decimal" });
    }
    return new Float64Array(this.#values[mark]);
  }
}
