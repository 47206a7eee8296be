// XML 1.0, as far as a drawing needs it. The smallest strict parser on npm is a twentieth of what a
// viewer's whole bundle may weigh. This one refuses what would be misread, and lets harmless faults pass.

import { FormatError, quoted } from "../error.js";
import { MAX_ITEMS, MAX_NESTING } from "../limits.js";
import { Entities } from "./xml-entities.js";

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

export interface XmlElement {
  name: string;
  line: number;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  /** The root has none. */
  parent?: XmlElement;
  /** Among its parent's children. */
  index: number;
  /** Kept for a style sheet only. */
  text: string;
}

const START_TAG = /<([^\s<>/="'&!?\d.-][^\s<>/="'&]*)/y;
const ATTRIBUTE = /\s+([^\s<>/="'&]+)\s*=\s*("[^<"]*"|'[^<']*')/y;
const TAG_END = /\s*(\/?)>/y;
const END_TAG = /<\/([^\s<>]*)\s*>/y;
/** The next thing in a doctype that hides or nests a ">". */
const IN_DOCTYPE = /[^"'<>]*(<!--|<\?|["'<>])/y;

class Parser {
  readonly #text: string;
  #at = 0;
  /** The line that ends at `#lineEnd`. */
  #line = 0;
  #lineEnd = -1;
  readonly #entities = new Entities((reason) => this.#fail(reason));
  /** The first stands for the document. */
  readonly #open: XmlElement[] = [{ name: "", line: 1, attributes: {}, children: [], index: 0, text: "" }];
  /** The names of the others, as they are written. */
  readonly #tags: string[] = [];
  readonly #prefixes = new Set(["svg:"]);
  #count = 0;

  constructor(text: string) {
    this.#text = text;
  }

  #currentLine(): number {
    for (; this.#lineEnd < this.#at; this.#line++) {
      const end = this.#text.indexOf("\n", this.#lineEnd + 1);
      this.#lineEnd = end < 0 ? Infinity : end;
    }
    return this.#line;
  }

  #fail(reason: string): never {
    throw new FormatError(reason, this.#currentLine());
  }

  #expected(what: string): never {
    const found = this.#text.slice(this.#at, this.#at + 20).trim();
    this.#fail(`not well-formed XML: expected ${what}, but got ${found ? quoted(found) : "the end of the file"}`);
  }

  /** Moves past a pattern, if it comes next. */
  #take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#at;
    const match = pattern.exec(this.#text);
    if (match) this.#at = pattern.lastIndex;
    return match;
  }

  /** Moves past the next `end`, and returns what lies before it. */
  #until(end: string): string {
    const from = this.#at;
    const to = this.#text.indexOf(end, from);
    this.#at = to < 0 ? this.#text.length : to + end.length;
    return to < 0 ? this.#expected(quoted(end)) : this.#text.slice(from, to);
  }

  #doctype(): void {
    const from = this.#at;
    for (let depth = 1; depth > 0;) {
      const mark = this.#take(IN_DOCTYPE)?.[1] ?? this.#expected('">"');
      if (mark === "<" || mark === ">") depth += mark === "<" ? 1 : -1;
      else this.#until(mark === "<!--" ? "-->" : mark === "<?" ? "?>" : mark);
    }
    this.#entities.declare(this.#text.slice(from, this.#at));
  }

  #element(parent: XmlElement): void {
    const line = this.#currentLine();
    const isRoot = this.#tags.length === 0;
    if (isRoot && parent.children.length > 0) this.#expected("only one root element");
    const tag = this.#take(START_TAG)?.[1] ?? this.#expected("a tag");
    if (this.#open.length > MAX_NESTING) this.#fail(`its elements are nested deeper than the limit of ${MAX_NESTING}`);
    if (++this.#count > MAX_ITEMS) this.#fail(`it holds more than the limit of ${MAX_ITEMS} elements`);
    const attributes = Object.create(null) as XmlElement["attributes"];
    for (let match; (match = this.#take(ATTRIBUTE));) {
      const key = match[1];
      if (key in attributes) this.#fail(`not well-formed XML: the attribute ${quoted(key)} is given twice`);
      attributes[key] = this.#entities.expand(match[2].slice(1, -1).replace(/[\t\n]/g, " "));
      if (key.startsWith("xmlns:") && attributes[key] === SVG_NAMESPACE)
        this.#prefixes.add(`${key.slice("xmlns:".length)}:`);
    }
    const isEmpty = (this.#take(TAG_END) ?? this.#expected('an attribute in quotes, or ">"'))[1];
    const prefix = tag.slice(0, tag.indexOf(":") + 1);
    const element = {
      name: this.#prefixes.has(prefix) ? tag.slice(prefix.length) : tag,
      line,
      attributes,
      children: [],
      parent: isRoot ? undefined : parent,
      index: parent.children.length,
      text: "",
    };
    parent.children.push(element);
    if (isEmpty) return;
    this.#open.push(element);
    this.#tags.push(tag);
  }

  #endTag(): void {
    const from = this.#at;
    const tag = this.#tags.pop();
    this.#open.pop();
    if (tag !== undefined && this.#take(END_TAG)?.[1] === tag) return;
    this.#at = from;
    this.#expected(tag === undefined ? "no end tag" : quoted(`</${tag}>`));
  }

  /** The root element. */
  parse(): XmlElement {
    const text = this.#text;
    for (;;) {
      const parent = this.#open[this.#open.length - 1];
      const isOutside = this.#tags.length === 0;
      let content = this.#entities.expand(this.#take(isOutside ? /\s*/y : /[^<]*/y)?.[0] ?? "");
      if (isOutside && this.#at === text.length) return parent.children.at(0) ?? this.#expected("a root element");
      const mark = this.#take(/<(!--|\?|!\[CDATA\[|!DOCTYPE)/y)?.[1];
      if (mark === "!DOCTYPE") this.#doctype();
      else if (mark === "![CDATA[") content += this.#until("]]>");
      else if (mark) this.#until(mark === "?" ? "?>" : "-->");
      else if (this.#at === text.length || text.startsWith("</", this.#at)) this.#endTag();
      else this.#element(parent);
      if (parent.name === "style") parent.text += content;
    }
  }
}

/** The root element. Line ends must be "\n". */
export function parseXml(text: string): XmlElement {
  return new Parser(text).parse();
}
