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
export const HASH = 35;
const DOLLAR = 36;
const QUOTE = 39;
export const OPEN = 40;
export const CLOSE = 41;
const STAR = 42;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
export const SEMICOLON = 59;
export const EQUALS = 61;
/** What `peek` gives at the end of the file. */
export const END = -1;
/** Lists inside lists. A surface's control points need three. */
const DEEPEST = 32;
const LONGEST_WORD = 200;

const isDigit = (c: number): boolean => c >= ZERO && c < ZERO + 10;
const isLetter = (c: number): boolean => (c | 32) >= 97 && (c | 32) <= 122;

/** For each byte that a keyword may hold, its capital. 1 for a line end, and 0 for the rest. */
const CAPITALS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, c) =>
  isLetter(c) ? c & ~32 : /[\w!-]/.test(String.fromCharCode(c)) ? c : +(c === LF || c === CR),
);
/** The bytes that matter in the search for a statement's end. */
const STOPS = /* @__PURE__ */ Uint8Array.from(
  { length: 256 },
  (_, c) => +[SEMICOLON, QUOTE, SLASH, EQUALS].includes(c),
);

export class Scanner {
  readonly bytes: Uint8Array;
  at = 0;
  /** Each keyword that has been met, so that a million instances share a hundred strings. */
  readonly words: string[] = [];
  readonly #numbers = new Map<string, number>();
  /** By a hash of its spelling, the place in `words` of the last keyword with that hash. */
  readonly #recent = new Int32Array(4096);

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
    const c = this.bytes[this.at];
    return c > SPACE && c !== SLASH ? c : this.#skipBlanks();
  }

  #skipBlanks(): number {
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

  /** Moves past this byte, if it comes next. */
  takes(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number): void {
    if (!this.takes(byte)) throw this.unexpected(`"${String.fromCharCode(byte)}"`);
  }

  /** A keyword, as its place in `words`. */
  keyword(): number {
    const { bytes } = this;
    this.peek();
    const from = this.at;
    let at = from;
    let hash = 0;
    for (let c = CAPITALS[bytes[at]]; c > 1; c = CAPITALS[bytes[++at]]) hash = (Math.imul(hash, 16777619) + c) | 0;
    const slot = (hash ^ (hash >>> 12)) & 4095;
    const likely = this.#recent[slot] < this.words.length ? this.words[this.#recent[slot]] : "";
    let same = at > from && at - from === likely.length && CAPITALS[bytes[at]] === 0;
    for (let i = 0; same && i < likely.length; i++) same = likely.charCodeAt(i) === CAPITALS[bytes[from + i]];
    if (same) {
      this.at = at;
      return this.#recent[slot];
    }
    const letters: number[] = [];
    for (at = from; CAPITALS[bytes[at]] > 0 && letters.length <= LONGEST_WORD; at++)
      if (CAPITALS[bytes[at]] > 1) letters.push(CAPITALS[bytes[at]]);
    const word = String.fromCharCode(...letters);
    if (word === "" || word.length > LONGEST_WORD) throw this.unexpected("a name");
    this.at = at;
    let number = this.#numbers.get(word);
    if (number === undefined) this.#numbers.set(word, (number = this.words.push(word) - 1));
    return (this.#recent[slot] = number);
  }

  /** A keyword, in capitals. */
  word(): string {
    return this.words[this.keyword()];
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
      const negative = this.takes(MINUS);
      if (!negative) this.takes(PLUS);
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
      while (
        at + 4 < bytes.length &&
        (STOPS[bytes[at]] | STOPS[bytes[at + 1]] | STOPS[bytes[at + 2]] | STOPS[bytes[at + 3]]) === 0
      )
        at += 4;
      const c = bytes[at];
      if (STOPS[c] === 0) continue;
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
    this.expect(DOT);
    return word;
  }

  /** The attributes of a point or a direction in space, if they are plainly a name and three numbers. Half of all instances are such. */
  triple(scale: number): number[] | undefined {
    if (!this.takes(OPEN) || this.peek() !== QUOTE) return undefined;
    this.#skipString();
    if (!this.takes(COMMA) || !this.takes(OPEN)) return undefined;
    const triple = [0.5, 0.5, 0.5];
    for (let k = 0; k < 3; k++) {
      const c = this.peek();
      if (!isDigit(c) && c !== MINUS) return undefined;
      triple[k] = this.#number() * scale;
      if (!this.takes(k < 2 ? COMMA : CLOSE)) return undefined;
    }
    return triple;
  }

  /** Values in brackets. */
  list(depth = 0): Value[] {
    if (depth > DEEPEST) throw new FormatError(`its lists are nested deeper than the limit of ${DEEPEST}`);
    this.expect(OPEN);
    const values: Value[] = [];
    if (this.takes(CLOSE)) return values;
    for (;;) {
      values.push(this.#value(depth));
      const c = this.peek();
      if (c !== COMMA && c !== CLOSE) throw this.unexpected('"," or ")"');
      this.at++;
      if (c === CLOSE) return values;
    }
  }
}
