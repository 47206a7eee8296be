// The values and records of a STEP file (ISO 10303-21).

/** A real must have a decimal point, and a capital E. */
export function real(x: number): string {
  const [digits, exponent] = String(x).split("e") as [string, string?];
  return `${digits}${digits.includes(".") ? "" : "."}${exponent === undefined ? "" : `E${exponent}`}`;
}

/** A quoted string. Every character but printable ASCII must be escaped. */
export function text(value: string): string {
  const hex = (run: string, digits: number): string =>
    Array.from(run, (one) => (one.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(digits, "0")).join("");
  const escaped = value
    .replace(/['\\]/g, "$&$&")
    .replace(/([\u{10000}-\u{10ffff}]+)|[^ -~\u{10000}-\u{10ffff}]+/gu, (run, wide?: string) =>
      wide ? `\\X4\\${hex(run, 8)}\\X0\\` : `\\X2\\${hex(run, 4)}\\X0\\`,
    );
  // Open CASCADE ends a string at an apostrophe before a comma or a bracket, even at a doubled one.
  return `'${escaped.replace(/''(?= *[,)])/g, "\\X\\27")}'`;
}

/** A list, with a line break after every eight values, since some readers limit the length of a line. */
export function list(values: readonly (string | number)[]): string {
  return `(${values.map((value, i) => (i % 8 === 0 && i > 0 ? `\n${value}` : value)).join(",")})`;
}

export const flag = (value: boolean): string => (value ? ".T." : ".F.");

/** Numbers the records, and holds them until they are taken. */
export class Records {
  #count = 0;
  #waiting: string[] = [];

  /** Adds a record, and returns the reference to it, such as "#12". */
  add(record: string): string {
    this.#waiting.push(`#${++this.#count}=${record};\n`);
    return `#${this.#count}`;
  }

  take(): string[] {
    return this.#waiting.splice(0);
  }
}
