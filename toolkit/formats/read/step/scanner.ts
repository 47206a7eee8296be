// The tokens of ISO 10303-21, read straight from the bytes. A line end means nothing anywhere:
// writers that wrap at a fixed column break names, numbers and strings alike.

import { FormatError, quoted } from "../../error.js";
import { decimal } from "./decimal.js";

/** `#12` as a parameter. */
export class Reference {
  readonly id: number;

  constructor(id: number) {
    this.id = id;
  }
}

/** A string's bytes. Most are never looked at, so they are decoded when asked for. */
export class Quoted {
  readonly from: number;
  readonly to: number;

  constructor(from: number, to: number) {
    this.from = from;
    this.to = to;
  }
}

/** A plain string is an enumeration, without its dots. `$` and `*` are undefined. A typed value is what it wraps. */
export type Value = number | string | Reference | Quoted | undefined | Value[];

const LF = 10;
const CR = 13;
const SPACE = 32;
const HASH = 35;
const DOLLAR = 36;
const QUOTE = 39;
const OPEN = 40;
const CLOSE = 41;
const STAR = 42;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const SEMICOLON = 59;
const EQUALS = 61;
/** What `peek` gives at the end of the file. */
export const END = -1;
/** Lists inside lists. A surface's control points need three. */
const DEEPEST = 32;

const isDigit = (c: number): boolean => c >= ZERO && c < ZERO + 10;
const isLetter = (c: number): boolean => (c | 32) >= 97 && (c | 32) <= 122;
const upper = (c: number): number => (c >= 97 ? c - 32 : c);

export class Scanner {
  readonly bytes: Uint8Array;
  at = 0;
  /** Each word that has been met, by its hash, so that a million instances share a hundred strings. */
  readonly #words = new Map<number, string>();

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  unexpected(expected: string): FormatError {
    const found = this.peek();
    if (found === END) return new FormatError("the file is cut off");
    return new FormatError(`expected ${expected}, but got ${quoted(String.fromCharCode(found))}`);
  }

  /** Moves past blanks and comments, and returns the byte there. */
  peek(): number {
    const { bytes } = this;
    for (let { at } = this; at < bytes.length; at++) {
      const c = bytes[at];
      if (c === SLASH && bytes[at + 1] === STAR) {
        for (at += 3; at < bytes.length && !(bytes[at] === SLASH && bytes[at - 1] === STAR);) at++;
      } else if (c > SPACE) {
        this.at = at;
        return c;
      }
    }
    this.at = bytes.length;
    return END;
  }

  /** Moves past this character, if it comes next. */
  takes(character: string): boolean {
    const found = this.peek() === character.charCodeAt(0);
    if (found) this.at++;
    return found;
  }

  expect(character: string): void {
    if (!this.takes(character)) throw this.unexpected(`"${character}"`);
  }

  /** A keyword, in capitals. */
  word(): string {
    const { bytes } = this;
    this.peek();
    const from = this.at;
    let at = from;
    let hash = 0;
    for (; at < bytes.length; at++) {
      const c = bytes[at];
      if (isLetter(c) || c === 95 || isDigit(c) || c === MINUS || c === 33) hash = (hash * 31 + upper(c)) & 0x3fffffff;
      else if (c !== LF && c !== CR) break;
    }
    if (at === from || at - from > 200) throw this.unexpected("a name");
    this.at = at;
    let word = this.#words.get(hash) ?? "";
    let same = word.length === at - from;
    for (let i = 0; same && i < word.length; i++) same = word.charCodeAt(i) === upper(bytes[from + i]);
    if (same) return word;
    word = String.fromCharCode(...bytes.subarray(from, at))
      .replace(/\s/g, "")
      .toUpperCase();
    this.#words.set(hash, word);
    return word;
  }

  /** The digits after a `#`. */
  id(): number {
    const { bytes } = this;
    if (!isDigit(this.peek())) throw this.unexpected("an entity's number");
    let id = 0;
    let { at } = this;
    for (; at < bytes.length; at++) {
      const c = bytes[at];
      if (isDigit(c)) id = 10 * id + (c - ZERO);
      else if (c !== LF && c !== CR) break;
    }
    if (id > Number.MAX_SAFE_INTEGER) throw new FormatError("an entity's number is too large");
    this.at = at;
    return id;
  }

  #number(): number {
    const { bytes } = this;
    const from = this.at;
    let at = bytes[from] === MINUS || bytes[from] === PLUS ? from + 1 : from;
    // The first 15 digits are exact in a double, and so are the next 15.
    let high = 0;
    let low = 0;
    let extra = 0;
    let exponent = 0;
    let fraction = 0;
    let digits = 0;
    for (; at < bytes.length; at++) {
      const c = bytes[at];
      if (isDigit(c)) {
        if (high < 1e14) high = 10 * high + (c - ZERO);
        else {
          low = 10 * low + (c - ZERO);
          extra++;
        }
        exponent -= fraction;
        digits++;
      } else if (c === DOT && fraction === 0) fraction = 1;
      else if (c !== LF && c !== CR) break;
    }
    this.at = at;
    if (digits === 0 || digits > 400) throw this.unexpected("a number");
    // Fortran writes a D.
    if ((bytes[at] | 33) === 101) {
      this.at++;
      const negative = this.takes("-");
      if (!negative) this.takes("+");
      if (!isDigit(this.peek())) throw this.unexpected("an exponent");
      exponent += negative ? -this.id() : this.id();
    }
    const size = decimal(high, low, extra, exponent);
    if (size === undefined) {
      const value = Number(
        new TextDecoder().decode(bytes.subarray(from, this.at)).replace(/\s/g, "").replace(/d/i, "e"),
      );
      if (!Number.isFinite(value)) throw new FormatError("a number is too large");
      return value;
    }
    return bytes[from] === MINUS ? 0 - size : size;
  }

  /** From an opening quote to just past the closing one. Sloppy writers do not double a quote, so only one that ends a parameter closes. */
  #skipString(): number {
    const { bytes } = this;
    for (let at = this.at + 1; at < bytes.length; at++) {
      if (bytes[at] !== QUOTE) continue;
      if (bytes[at + 1] === QUOTE && !(bytes[at - 1] === 92 && bytes[at - 2] === 83 && bytes[at - 3] === 92)) at++;
      else {
        let next = at + 1;
        while (bytes[next] <= SPACE) next++;
        if (bytes[next] !== COMMA && bytes[next] !== CLOSE && !(bytes[next] === SLASH && bytes[next + 1] === STAR))
          continue;
        this.at = at + 1;
        return at;
      }
    }
    throw new FormatError("the file is cut off inside a string");
  }

  /** Moves past the semicolon that ends a statement. */
  skipStatement(): void {
    const { bytes } = this;
    for (let { at } = this; at < bytes.length; at++) {
      const c = bytes[at];
      if (c !== SEMICOLON && c !== QUOTE && c !== SLASH && c !== EQUALS) continue;
      this.at = c === SEMICOLON ? at + 1 : at;
      if (c === SEMICOLON) return;
      if (c === EQUALS) throw new FormatError("its semicolon is missing");
      if (c === QUOTE) this.#skipString();
      else this.peek();
      at = Math.max(at, this.at - 1);
    }
    throw new FormatError("the file is cut off");
  }

  #value(depth: number): Value {
    const c = this.peek();
    if (c === HASH) {
      this.at++;
      return new Reference(this.id());
    }
    if (isDigit(c) || c === MINUS || c === PLUS || (c === DOT && isDigit(this.bytes[this.at + 1])))
      return this.#number();
    if (c === QUOTE) return new Quoted(this.at + 1, this.#skipString());
    if (c === OPEN) return this.list(depth + 1);
    if (isLetter(c)) {
      this.word();
      return this.list(depth + 1)[0];
    }
    // Some writers leave a parameter out altogether.
    if (c === COMMA || c === CLOSE) return undefined;
    if (c !== DOT && c !== DOLLAR && c !== STAR) throw this.unexpected("a value");
    this.at++;
    if (c !== DOT) return undefined;
    const word = this.word();
    this.expect(".");
    return word;
  }

  /** Values in brackets. */
  list(depth = 0): Value[] {
    if (depth > DEEPEST) throw new FormatError(`its lists are nested deeper than the limit of ${DEEPEST}`);
    this.expect("(");
    const values: Value[] = [];
    if (this.takes(")")) return values;
    for (;;) {
      values.push(this.#value(depth));
      const c = this.peek();
      if (c !== COMMA && c !== CLOSE) throw this.unexpected('"," or ")"');
      this.at++;
      if (c === CLOSE) return values;
    }
  }
}
