// An XML document as a tree of elements. htmlparser2's tokenizer finds the markup, and accepts any text at all.
// So the faults that could change a drawing, such as a missing end tag or a cut-off file, are refused here.
// Harmless ones pass, such as "--" in a comment or a blank line before the XML declaration.

import { QuoteType, Tokenizer } from "htmlparser2";
import { FormatError, quoted } from "../error.js";
import { MAX_ITEMS, MAX_NESTING } from "../limits.js";
import { Entities } from "./doctype.js";

const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

export interface XmlElement {
  /** Without its prefix, if that stands for SVG. */
  name: string;
  line: number;
  attributes: Record<string, string | undefined>;
  children: XmlElement[];
  /** The root has none. */
  parent?: XmlElement;
  /** Its index among its parent's children. */
  index: number;
  /** The text in a <style>. It is empty in any other element. */
  text: string;
  /** Cached by `keysOf`. */
  keys?: ReadonlySet<string>;
}

/** A name with one of these in it is the remains of broken markup. */
const NOT_IN_NAME = /[<="'&]/;
const UNFINISHED_TAG_NAME = /^<(?![!?\d.-])[^\s<>/="'&]+$/;
const ATTRIBUTE_OR_END = 'an attribute in quotes, or ">"';
const CLOSERS = { "<!--": "-->", "<![CDATA[": "]]>", "<?": "?>" };

/** The root element. Line ends must be "\n". */
export function parseXml(text: string): XmlElement {
  // The tokenizer only reports offsets, so it can be given a copy of equal length in which any Unicode space
  // separates attributes, as in markup pasted from a web page, and HTML's "--!>" ends no comment.
  let masked = text.replace(/[^\S \t\n]/g, " ").replaceAll("--!>", "-- >");
  /** The end of the last token that was accepted. Errors point here. */
  let at = 0;
  let [line, lineEnd] = [0, -1];
  let root: XmlElement | undefined;
  /** The innermost open element, and the names of all open ones as they are written. */
  let open: XmlElement | undefined;
  const tags: string[] = [];
  const svgPrefixes = new Set(["svg:"]);
  let [count, key, value, inStartTag] = [0, "", "", false];

  const currentLine = (): number => {
    for (; lineEnd < at; line++) lineEnd = (text.indexOf("\n", lineEnd + 1) + 1 || Infinity) - 1;
    return line;
  };
  const fail = (reason: string): never => {
    throw new FormatError(reason, currentLine());
  };
  const expected = (what: string): never => {
    const found = text.slice(at, at + 20).trim();
    return fail(`not well-formed XML: expected ${what}, but got ${found ? quoted(found) : "the end of the file"}`);
  };
  const expectedEndTag = (): never => expected(open ? quoted(`</${tags[tags.length - 1]}>`) : "no end tag");
  const entities = new Entities(fail);

  const endStartTag = (end: number): void => {
    if (text.slice(at, end - 1).includes("/")) expected(ATTRIBUTE_OR_END);
    const element = open as XmlElement;
    const prefix = element.name.slice(0, element.name.indexOf(":") + 1);
    if (svgPrefixes.has(prefix)) element.name = element.name.slice(prefix.length);
    at = end + 1;
    inStartTag = false;
  };
  const closeElement = (): void => {
    tags.pop();
    open = open?.parent;
  };
  const skip = (_: number, end: number): void => {
    // The tokenizer takes a broken end tag for a comment.
    if (text.startsWith("</", at)) expectedEndTag();
    at = text.indexOf(">", end) + 1;
  };
  const unused = (): void => undefined;

  const tokenizer = new Tokenizer(
    { xmlMode: true, decodeEntities: false },
    {
      onopentagname(start, end) {
        const name = text.slice(start, end);
        if (root && !open) expected("only one root element");
        if (/^[\d.<="'&-]/.test(name)) expected("a tag");
        if (tags.push(name) > MAX_NESTING) fail(`its elements are nested deeper than the limit of ${MAX_NESTING}`);
        if (++count > MAX_ITEMS) fail(`it holds more than the limit of ${MAX_ITEMS} elements`);
        const attributes = Object.create(null) as XmlElement["attributes"];
        const index = open?.children.length ?? 0;
        open = { name, line: currentLine(), attributes, children: [], parent: open, index, text: "" };
        open.parent?.children.push(open);
        root ??= open;
        // The rest of a broken name is refused as an attribute would be.
        at = start + name.search(NOT_IN_NAME);
        if (at >= start) expected(ATTRIBUTE_OR_END);
        at = end;
        inStartTag = true;
      },
      onattribname(start, end) {
        key = text.slice(start, end);
        if (start === at || text.slice(at, start).includes("/") || NOT_IN_NAME.test(key)) expected(ATTRIBUTE_OR_END);
      },
      onattribdata: (start, end) => void (value = text.slice(start, end)),
      onattribend(quote, end) {
        if (quote === QuoteType.NoValue || quote === QuoteType.Unquoted || value.includes("<"))
          expected(ATTRIBUTE_OR_END);
        at = end;
        const { attributes } = open as XmlElement;
        if (key in attributes) fail(`not well-formed XML: the attribute ${quoted(key)} is given twice`);
        attributes[key] = value = entities.expand(value.replace(/[\t\n]/g, " "));
        if (value === SVG_NAMESPACE && key.startsWith("xmlns:")) svgPrefixes.add(`${key.slice("xmlns:".length)}:`);
      },
      onopentagend: endStartTag,
      onselfclosingtag: (end) => {
        endStartTag(end);
        closeElement();
      },
      onclosetag(_, end) {
        const close = text.indexOf(">", end);
        if (!open || close < 0 || text.slice(at, close).trimEnd() !== `</${tags[tags.length - 1]}`) expectedEndTag();
        at = close + 1;
        closeElement();
      },
      ontext(start, end) {
        const content = text.slice(start, end);
        if (content.startsWith("</")) expectedEndTag();
        if (!open) at = end - content.trimStart().length;
        if (open ? content.startsWith("<") : at < end) expected(root && !open ? "only one root element" : "a tag");
        at = end;
        const expanded = entities.expand(content);
        if (open?.name === "style") open.text += expanded;
      },
      oncdata(start, end, closerLength) {
        if (open?.name === "style") open.text += text.slice(start, end - closerLength);
        at = end + 1;
      },
      oncomment: skip,
      onprocessinginstruction: skip,
      // The tokenizer would end a doctype at its first ">", which may lie within a declaration.
      ondeclaration: () => void tokenizer.pause(),
      onattribentity: unused,
      ontextentity: unused,
      onend: unused,
    },
  );

  tokenizer.write(masked);
  while (text.startsWith("<!DOCTYPE", at)) {
    const length = entities.readDoctype(text.slice(at));
    at = typeof length === "string" ? text.length : at + length;
    if (typeof length === "string") expected(quoted(length));
    // The tokenizer cannot skip ahead, so it starts again on the rest, once the lines up to there are counted.
    currentLine();
    [text, masked, lineEnd, at] = [text.slice(at), masked.slice(at), lineEnd - at, 0];
    tokenizer.reset();
    tokenizer.write(masked);
  }
  // Whatever lies past `at` is a token that the file does not finish.
  if (!inStartTag && (open ?? !root) && UNFINISHED_TAG_NAME.test(text.slice(at)))
    [at, inStartTag] = [text.length, true];
  if (inStartTag) expected(ATTRIBUTE_OR_END);
  for (const [opener, closer] of Object.entries(CLOSERS)) {
    if (!text.startsWith(opener, at)) continue;
    at = text.length;
    expected(quoted(closer));
  }
  if (at < text.length && !text.startsWith("</", at)) expected("a tag");
  if (at < text.length || open) expectedEndTag();
  return root ?? expected("a root element");
}
