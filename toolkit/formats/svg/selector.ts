// CSS selectors, compiled to functions. The picture is static, so :hover, :focus and the like never match.

import type { Spend } from "../../brep/limits.js";
import { splitAt } from "./css.js";
import type { XmlElement } from "./xml.js";

/** What a <use> draws is a tree of its own, whose `top` has no parent or siblings. */
type Matcher = (element: XmlElement, top: XmlElement) => boolean;

export interface Selector {
  matches: Matcher;
  /** Its counts of ids, classes and tags, as the digits of one number in base 1024. */
  specificity: number;
  /** A tag, `.class` or `#id` that every matching element has, or else `*`. Rules are indexed by it. */
  key: string;
}

const TAG = 1;
const CLASS = 2 ** 10;
const ID = 2 ** 20;
/** Matching recurses, so a selector's length bounds the stack. */
const MOST_CHARACTERS = 1024;
const NAME = String.raw`(?:[\w\u0080-\uffff-]|\\[\da-fA-F]{1,6} ?|\\[^\da-fA-F])+`;
const PART = new RegExp(
  String.raw`\s*(?<combinator>[>+~]|\s)\s*|(?<sign>[.#]?)(?<name>${NAME})|\*|\[(?<attribute>[^\]]+)\]|:(?<pseudo>[\w-]+)(?:\((?<argument>(?:[^()]|\([^()]*\))*)\))?`,
  "gy",
);
const ATTRIBUTE = /^([\w-]+)(?:\s*([~|^$*]?=)\s*(?:"([^"]*)"|'([^']*)'|([\w-]+)))?$/;
const COMPARISONS: Record<string, (value: string, wanted: string) => boolean> = {
  "": () => true,
  "=": (value, wanted) => value === wanted,
  "~=": (value, wanted) => value.split(/\s+/).includes(wanted),
  "|=": (value, wanted) => `${value}-`.startsWith(`${wanted}-`),
  "^=": (value, wanted) => wanted !== "" && value.startsWith(wanted),
  "$=": (value, wanted) => wanted !== "" && value.endsWith(wanted),
  "*=": (value, wanted) => wanted !== "" && value.includes(wanted),
};

/** An element's tag, id and classes. Cached, since every rule that is tried on it asks for them. */
export function keysOf(element: XmlElement): ReadonlySet<string> {
  if (element.keys) return element.keys;
  const { id = "", class: classes } = element.attributes;
  const classKeys = classes?.split(/\s+/).map((className) => `.${className}`) ?? [];
  return (element.keys = new Set(["*", element.name, `#${id}`, ...classKeys]));
}

function unescaped(name: string): string {
  return name.replace(/\\(?:([\da-f]{1,6}) ?|(.))/gi, (_, code: string | undefined, plain: string) =>
    code ? String.fromCodePoint(Math.min(parseInt(code, 16), 0x10ffff)) : plain,
  );
}

function attributeTest(text: string, spend: Spend): Matcher | undefined {
  const match = ATTRIBUTE.exec(text.trim());
  if (!match) return undefined;
  const [, name, operator = "", ...values] = match;
  const wanted = values.join("");
  return ({ attributes: { [name]: value } }) =>
    value !== undefined && (spend(value.length), COMPARISONS[operator](value, wanted));
}

/** `:first-child`, `:nth-last-of-type(2n + 1)` and the like. */
function positionTest(pseudo: string, argument: string, spend: Spend): Matcher | undefined {
  const [, which, among] = /^(first|last|only|nth|nth-last)-(child|of-type)$/.exec(pseudo) ?? [""];
  const formula = argument.replace(/\s/g, "").replace("odd", "2n+1").replace("even", "2n") || "1";
  const terms = /^(?:([+-]?)(\d*)(n))?([+-]?\d+)?$/.exec(formula);
  if (!among || !terms) return undefined;
  const [, sign, digits, n, offset = "0"] = terms;
  const step = n ? Number(sign + (digits || "1")) : 0;
  return (element, top) => {
    let [siblings, index] =
      element.parent && element !== top ? [element.parent.children, element.index] : [[element], 0];
    if (among === "of-type") {
      spend(siblings.length);
      siblings = siblings.filter(({ name }) => name === element.name);
      index = siblings.indexOf(element);
    }
    if (which === "only") return siblings.length === 1;
    const beyond = (which.endsWith("last") ? siblings.length - index : index + 1) - Number(offset);
    return beyond === 0 || (beyond * step > 0 && beyond % step === 0);
  };
}

function pseudoClass(name: string, argument: string, spend: Spend): [Matcher | undefined, number] {
  if (name === "root") return [({ parent }) => !parent, CLASS];
  if (/^(hover|active|focus(-within|-visible)?|target|visited)$/.test(name)) return [() => false, CLASS];
  if (!/^(not|is|where)$/.test(name)) return [positionTest(name, argument, spend), CLASS];
  const list = splitAt(argument, ",").map((text) => parseSelector(text, spend));
  if (!list.every((selector) => selector !== undefined)) return [undefined, 0];
  return [
    (element, top) => list.some(({ matches }) => matches(element, top)) !== (name === "not"),
    name === "where" ? 0 : Math.max(...list.map(({ specificity }) => specificity)),
  ];
}

/** Whether an element's parent, an ancestor, or the sibling or any sibling before it passes `test`. */
function relativeTest(combinator: string, test: Matcher): Matcher {
  const next = ({ parent, index }: XmlElement): XmlElement | undefined =>
    "+~".includes(combinator) ? parent?.children[index - 1] : parent;
  return (element, top) => {
    for (let other: XmlElement | undefined = element; other !== top && (other = next(other));) {
      if (test(other, top)) return true;
      if (">+".includes(combinator)) break;
    }
    return false;
  };
}

/** Undefined for a selector that is not supported. Matching reports its work to `spend`. */
export function parseSelector(text: string, spend: Spend): Selector | undefined {
  if (text === "" || text.length > MOST_CHARACTERS) return undefined;
  const all =
    (parts: Matcher[]): Matcher =>
    (element, top) => (spend(parts.length + 1), parts.every((test) => test(element, top)));
  let tests: Matcher[] = [];
  let [specificity, key, length] = [0, "*", 0];
  for (const match of text.matchAll(PART)) {
    const parts: Partial<Record<string, string>> = match.groups ?? {};
    const { combinator, sign = "", name, attribute, pseudo, argument = "" } = parts;
    let test: Matcher | undefined = () => true;
    let weight = 0;
    if (combinator) [test, tests, key] = [relativeTest(combinator, all(tests)), [], "*"];
    else if (pseudo) [test, weight] = pseudoClass(pseudo.toLowerCase(), argument, spend);
    else if (attribute) [test, weight] = [attributeTest(attribute, spend), CLASS];
    else if (name) {
      const wanted = (key = sign + unescaped(name));
      [test, weight] = [(element) => keysOf(element).has(wanted), sign === "#" ? ID : sign === "." ? CLASS : TAG];
    }
    if (!test) return undefined;
    // The search among relatives costs most, so it goes last.
    tests.unshift(test);
    specificity += weight;
    length += match[0].length;
  }
  return length === text.length ? { matches: all(tests), specificity, key } : undefined;
}
