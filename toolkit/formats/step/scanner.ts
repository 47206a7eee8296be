// The tokens of ISO 10303-21, read straight from the bytes. A line end means nothing anywhere:
// writers that wrap at a fixed column break names, numbers and strings alike.

import { FormatError, quoted } from "../error.js";
import { CR, DOT, isDigit, LF, MINUS, PLUS, SPACE, ZERO } from "../read/ascii.js";
import { decimalEnd, readDecimal } from "../read/decimal.js";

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

export const HASH = 35;
const DOLLAR = 36;
const QUOTE = 39;
export const OPEN = 40;
export const CLOSE = 41;
const STAR = 42;
const COMMA = 44;
const SLASH = 47;
export const SEMICOLON = 59;
const LESS = 60;
export const EQUALS = 61;
const GREATER = 62;
/** What `peek` gives at the end of the file. */
export const END = -1;
/** Lists inside lists. A surface's control points need three. */
const DEEPEST = 32;
const LONGEST_WORD = 200;

const isLetter = (c: number): boolean => (c | 32) >= 97 && (c | 32) <= 122;

/** For each byte that a keyword may hold, its capital. 1 for a line end, and 0 for the rest. */
const CAPITALS = /* @__PURE__ */ Uint8Array.from({ length: 256 }, (_, c) =>
  isLetter(c) ? c & ~32 : /[\w!-]/.test(String.fromCharCode(c)) ? c : +(c === LF || c === CR),
);

/** V8 interns a string that is used as a property key. Comparing it with a literal then compares only two pointers. */
const internalised = (word: string): string => Object.keys({ [word]: 0 })[0];

/**
 * Whether any of four bytes is a quote, a slash, a semicolon or an equals sign, which `skipStatement` must look at. XOR
 * turns a match into a zero byte, and subtracting 1 from that sets its top bit.
 */
function hasStop(bytes: number): boolean {
  // A quote and a slash differ in one bit.
  const a = (bytes | 0x08080808) ^ 0x2f2f2f2f;
  const b = bytes ^ 0x3b3b3b3b;
  const c = bytes ^ 0x3d3d3d3d;
  return ((((a - 0x01010101) & ~a) | ((b - 0x01010101) & ~b) | ((c - 0x01010101) & ~c)) & 0x80808080) !== 0;
}

/** Nearly every entity has an empty name. */
const NO_TEXT = /* @__PURE__ */ new Quoted(0, 0);

export class Scanner {
  readonly bytes: Uint8Array;
  at = 0;
  /** Each keyword that has been met, so that a million instances share a hundred strings. */
  readonly words: string[] = [];
  readonly #numbers = new Map<string, number>();
  /** The values of the lists being read. Each list is copied from here at its final size, so it never grows. */
  readonly #stack: Value[] = [undefined];
  #top = 0;
  /** The same bytes, to be read four at a time. */
  readonly #view: DataView;
  /** Recent keywords by a hash of their first letters: an index in `words`, and a start and length in the file. */
  readonly #recent = new Int32Array(3 * 1024);

  constructor(bytes: Uint8Array) {
    // To V8 a Buffer is of another kind, and code that has met both is slower.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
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

  /** Reads a keyword, and returns its index in `words`. Nearly all match an earlier one's bytes, and need no string. */
  keyword(): number {
    const { bytes } = this;
    const view = this.#view;
    const recent = this.#recent;
    this.peek();
    const from = this.at;
    if (from + LONGEST_WORD + 4 >= bytes.length) return this.#spelling();
    // The hash avoids the bytes after a short keyword, which vary, and would make the cache miss.
    const isLong = CAPITALS[bytes[from + 1]] * CAPITALS[bytes[from + 4]] > 0;
    const key = isLong ? view.getInt32(from, true) + 31 * bytes[from + 5] : bytes[from];
    const slot = 3 * (Math.imul(key, 0x9e3779b1) >>> 22);
    const earlier = recent[slot + 1];
    const length = recent[slot + 2];
    let same = 0;
    while (same + 4 <= length && view.getInt32(from + same, true) === view.getInt32(earlier + same, true)) same += 4;
    while (same < length && bytes[from + same] === bytes[earlier + same]) same++;
    if (same === length && length > 0 && CAPITALS[bytes[from + length]] === 0) {
      this.at = from + length;
      return recent[slot];
    }
    recent[slot] = this.#spelling();
    recent[slot + 1] = from;
    recent[slot + 2] = this.at - from <= LONGEST_WORD ? this.at - from : 0;
    return recent[slot];
  }

  /** The same without the cache, letter by letter. */
  #spelling(): number {
    const { bytes } = this;
    const letters: number[] = [];
    let { at } = this;
    for (; at < bytes.length && CAPITALS[bytes[at]] > 0 && letters.length <= LONGEST_WORD; at++)
      if (CAPITALS[bytes[at]] > 1) letters.push(CAPITALS[bytes[at]]);
    const word = String.fromCharCode(...letters);
    if (word === "" || word.length > LONGEST_WORD) throw this.unexpected("a name");
    this.at = at;
    let number = this.#numbers.get(word);
    if (number === undefined) {
      this.#numbers.set(word, (number = this.words.length));
      this.words.push(internalised(word));
    }
    return number;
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
    const value = readDecimal(this.bytes, this.at);
    this.at = decimalEnd;
    if (Number.isFinite(value)) return value;
    throw Number.isNaN(value) ? this.unexpected("a number") : new FormatError("a number is too large");
  }

  /** Whether a line ends here, and the next one starts as an instance or the end of a section does. */
  #startsInstanceLine(at: number): boolean {
    const { bytes } = this;
    if (bytes[at] !== LF && bytes[at] !== CR) return false;
    return /^\s+(#\d+\s*=\s*\(?\s*\w+\s*\(|ENDSEC;)/.test(String.fromCharCode(...bytes.subarray(at, at + 100)));
  }

  /** Moves to the next instance or end of a section that starts a line or follows a semicolon. False if there is none. */
  skipDamage(): boolean {
    const { bytes } = this;
    for (; this.at < bytes.length; this.at++) {
      const c = bytes[this.at];
      const before = bytes[this.at - 1];
      if ((c !== HASH && c !== 69) || (before > SPACE && before !== SEMICOLON)) continue;
      if (/^(#\d+\s*=|ENDSEC;)/.test(String.fromCharCode(...bytes.subarray(this.at, this.at + 24)))) return true;
    }
    return false;
  }

  /** Moves past a statement of the sections ANCHOR and REFERENCE. Its strings, and its addresses in angle brackets, may hold semicolons. */
  skipAnchor(): void {
    const { bytes } = this;
    for (let c = this.peek(); c !== END; c = this.peek()) {
      this.at++;
      if (c === SEMICOLON) return;
      if (c === QUOTE || c === LESS) this.at = bytes.indexOf(c === LESS ? GREATER : QUOTE, this.at) + 1 || bytes.length;
    }
  }

  /**
   * Moves from an opening quote to just past the closing one, and returns where that is. Some writers do not double a
   * quote within a string, so only a quote that ends a parameter closes it.
   */
  #skipString(): number {
    const { bytes } = this;
    for (let at = this.at + 1; at < bytes.length; at++) {
      // A string that has lost its closing quote must not swallow the instances after it.
      if (bytes[at] === SEMICOLON && this.#startsInstanceLine(at + 1))
        throw new FormatError("a string in it has no end");
      if (bytes[at] !== QUOTE) continue;
      let next = at + 1;
      while (bytes[next] === LF || bytes[next] === CR) next++;
      if (bytes[next] === QUOTE && !(bytes[at - 1] === 92 && bytes[at - 2] === 83 && bytes[at - 3] === 92)) at = next;
      else {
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
    const view = this.#view;
    for (let { at } = this; at < bytes.length;) {
      while (at + 4 < bytes.length && !hasStop(view.getInt32(at, true))) at += 4;
      let c = bytes[at];
      while (c !== SEMICOLON && c !== QUOTE && c !== SLASH && c !== EQUALS && at + 1 < bytes.length) c = bytes[++at];
      this.at = c === SEMICOLON ? at + 1 : at;
      if (c === SEMICOLON) return;
      if (c === EQUALS) throw new FormatError("its semicolon is missing");
      if (c === QUOTE) this.#skipString();
      else this.peek();
      at = Math.max(at + 1, this.at);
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
    if (c === QUOTE) {
      const from = this.at + 1;
      const to = this.#skipString();
      return to === from ? NO_TEXT : new Quoted(from, to);
    }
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

  /**
   * A fast path for points and directions, which are half of all instances. Undefined unless the attributes are a name
   * and three plain numbers.
   */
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
    const stack = this.#stack;
    const start = depth === 0 ? 0 : this.#top;
    if (this.takes(CLOSE)) return stack.slice(0, 0);
    for (let top = start; ;) {
      // A nested list uses the stack above the slot that it will be stored in.
      stack[top] = undefined;
      this.#top = top + 1;
      stack[top++] = this.#value(depth);
      const c = this.peek();
      if (c !== COMMA && c !== CLOSE) throw this.unexpected('"," or ")"');
      this.at++;
      if (c === CLOSE) return stack.slice(start, top);
    }
  }
}
