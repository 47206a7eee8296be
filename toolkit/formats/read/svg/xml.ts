import { SaxesParser } from "saxes";
import { FormatError, quoted } from "../../error.js";
import { MAX_ENTITY_CHARACTERS, MAX_ITEMS, MAX_NESTING } from "../../limits.js";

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

/**
 * Illustrator declares its namespaces as entities, which saxes leaves to its caller. Each use is
 * charged to one budget. An external entity stays undefined, so nothing is ever fetched.
 */
function declareEntities(parser: SaxesParser, doctype: string, fail: (reason: string) => never): void {
  let [budget, depth] = [MAX_ENTITY_CHARACTERS, 0];
  for (const [, name, double, single] of doctype.matchAll(/<!ENTITY\s+([\w.:-]+)\s+(?:"([^"]*)"|'([^']*)')/g)) {
    const value = (double as string | undefined) ?? single;
    const get = (): string => {
      budget -= value.length + 16;
      if (budget < 0 || depth === MAX_NESTING)
        fail(`its entities expand past the limit of ${MAX_ENTITY_CHARACTERS} characters`);
      if (value.includes("<")) fail(`the entity ${quoted(name)} holds markup, which is not supported`);
      depth++;
      const text = value.replace(/&(#x?)?([\w.:-]+);/g, (all, base: string | undefined, inner: string) => {
        const code = base ? parseInt(inner, base === "#" ? 10 : 16) : NaN;
        return code <= 0x10ffff ? String.fromCodePoint(code) : (parser.ENTITIES[inner] ?? all);
      });
      depth--;
      return text;
    };
    if (!(name in parser.ENTITIES)) Object.defineProperty(parser.ENTITIES, name, { get });
  }
}

/** The root element. */
export function parseXml(text: string): XmlElement {
  // XML allows nothing before its declaration, but people leave blank lines there.
  const body = text.trimStart();
  const skipped = text.slice(0, text.length - body.length).split("\n").length - 1;
  const parser = new SaxesParser();
  const fail = (reason: string): never => {
    throw new FormatError(reason, parser.line + skipped);
  };
  const open: XmlElement[] = [{ name: "", line: 1, attributes: {}, children: [], index: 0, text: "" }];
  let [line, count] = [1, 0];
  const prefixes = new Set(["svg:"]);
  const keepText = (content: string): void => {
    const element = open[open.length - 1];
    if (element.name === "style") element.text += content;
  };
  parser.on("error", ({ message }) => fail(`not well-formed XML: ${message.replace(/^\d+:\d+: |\.$/g, "")}`));
  parser.on("doctype", (doctype) => void declareEntities(parser, doctype, fail));
  // A line end after the name has been read by now, and leaves the column at 0.
  parser.on("opentagstart", () => void (line = parser.line + skipped - +(parser.column === 0)));
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length > MAX_NESTING) fail(`its elements are nested deeper than the limit of ${MAX_NESTING}`);
    if (++count > MAX_ITEMS) fail(`it holds more than the limit of ${MAX_ITEMS} elements`);
    const prefix = name.slice(0, name.indexOf(":") + 1);
    for (const [key, value] of Object.entries(attributes)) {
      if (key.startsWith("xmlns:") && value === SVG_NAMESPACE) prefixes.add(`${key.slice("xmlns:".length)}:`);
    }
    const parent = open[open.length - 1];
    const element = {
      name: prefixes.has(prefix) ? name.slice(prefix.length) : name,
      line,
      attributes,
      children: [],
      parent: open.length > 1 ? parent : undefined,
      index: parent.children.length,
      text: "",
    };
    parent.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => void open.pop());
  parser.on("text", keepText);
  parser.on("cdata", keepText);
  parser.write(body).close();
  return open[0].children[0];
}
