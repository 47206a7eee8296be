// The cascade of CSS, for the properties that change what is drawn where.

import { cached } from "../../math/cached.js";
import { quoted } from "../error.js";
import type { Collector } from "../read/collector.js";
import { limitWork } from "../read/work-limit.js";
import { splitAt, statementsOf, withoutComments } from "./css.js";
import { keysOf, parseSelector, type Selector } from "./selector.js";
import type { XmlElement } from "./xml.js";

const PROPERTIES =
  /^(display|visibility|transform(-origin|-box)?|translate|rotate|scale|offset(-path)?|animation(-name)?|clip-path|mask|marker(-start|-mid|-end)?|[cr]?[xy]|r|d|width|height)$/;
/** Properties that have no presentation attribute. */
const ONLY_IN_CSS = /^(transform-box|translate|rotate|scale|offset|animation)/;
/** Presentation attributes that a browser parses as CSS, so that they may hold comments. */
const READ_AS_CSS = /^(display|visibility|transform-origin)$/;
/** The bound on matching. Every rule may have to be tried on every element, and on each of its ancestors. */
const MOST_STEPS = 50_000_000;
const MOST_NESTED_RULES = 16;
/** One more than the collector's limit on warnings, so that it says when there are more. */
const MOST_MISTAKES = 51;

interface Declaration {
  property: string;
  value: string;
  important: boolean;
}

interface Rule {
  selector: Selector;
  declarations: Declaration[];
  /** Its order in the sheet. */
  order: number;
  /** The length of its values, which counts as work since they are parsed anew for each element. */
  characters: number;
}

/** Mistakes that a browser ignores, keyed by line and reason so that each is reported once. */
type Mistakes = Map<string, { reason: string; element: XmlElement }>;

function declarationsOf(text: string): Declaration[] {
  return statementsOf(text).flatMap(({ head, block }) => {
    const colon = head.indexOf(":");
    const name = head.slice(0, Math.max(colon, 0)).trim().toLowerCase();
    const property = name.replace(/^-webkit-(?=transform|animation)/, "");
    if (block !== undefined || !PROPERTIES.test(property)) return [];
    const value = head.slice(colon + 1).replace(/!\s*important$/i, "");
    return { property, value: value.trim(), important: colon + 1 + value.length < head.length };
  });
}

/** An element's properties, from the style sheet, its `style` and its presentation attributes. */
export class Style {
  readonly element: XmlElement;
  /** The strongest first. */
  readonly #declarations: readonly Declaration[];
  readonly #mistakes: Mistakes;

  constructor(element: XmlElement, declarations: readonly Declaration[], mistakes: Mistakes) {
    this.element = element;
    this.#declarations = declarations;
    this.#mistakes = mistakes;
  }

  reportMistake(reason: string): void {
    const { element } = this;
    if (this.#mistakes.size < MOST_MISTAKES) this.#mistakes.set(`${element.line} ${reason}`, { reason, element });
  }

  /** An attribute that CSS cannot set. If `parse` refuses it, it is reported and counts as absent. */
  attribute<T>(name: string, parse: (text: string) => T | undefined): T | undefined {
    const text = this.element.attributes[name]?.trim();
    if (!text) return undefined;
    const value = parse(text);
    if (value === undefined) this.reportMistake(`${quoted(text)} is not a valid ${name}`);
    return value;
  }

  /** The strongest value that `parse` takes, since an invalid one drops out of the cascade. */
  get<T>(property: string, parse: (text: string, inCss: boolean) => T | undefined): T | undefined {
    for (const { property: declared, value: text } of this.#declarations) {
      if (declared !== property) continue;
      const value = parse(text, true);
      if (value !== undefined || /^(initial|unset|revert)$/i.test(text)) return value;
      // A browser would look the variable up, and never fall back on a weaker value.
      const isVariable = /var\(/i.test(text);
      this.reportMistake(`${quoted(text)} is not ${isVariable ? "supported as a" : "a valid"} ${property} in CSS`);
      if (isVariable) return undefined;
    }
    if (ONLY_IN_CSS.test(property)) return undefined;
    return this.attribute(property, (text) =>
      parse(READ_AS_CSS.test(property) ? withoutComments(text).trim() : text, false),
    );
  }

  /** The property's value among `choices`, in lower case. */
  keyword(property: string, choices: RegExp): string | undefined {
    return this.get(property, (text) => choices.exec(text.toLowerCase())?.[0]);
  }

  /** Whether any of these is something other than `none`. */
  isSet(...properties: string[]): boolean {
    return properties.some((property) => this.get(property, (text) => text.toLowerCase() !== "none"));
  }
}

export class StyleSheet {
  readonly mistakes: Mistakes = new Map();
  /** By their selectors' keys. */
  readonly #rules = new Map<string, Rule[]>();
  readonly #collector: Collector;
  readonly #spend = limitWork(MOST_STEPS, `its style rules take more than the limit of ${MOST_STEPS} steps to match`);
  #ruleCount = 0;

  constructor(collector: Collector) {
    this.#collector = collector;
  }

  /** Adds the rules of a `<style>`. */
  add({ attributes: { type, media = "" }, text }: XmlElement): void {
    if (!type || type.toLowerCase() === "text/css") this.#addMedia(media, withoutComments(text), 0);
  }

  /** Warns that the rules under `where` are not applied, if any of them sets a property that is read here. */
  #leaveOut(where: string, text: string): void {
    if (text.split(/[{};]/).some((part) => declarationsOf(part).length > 0))
      this.#collector.warn(`the style rules of ${quoted(where)} are not applied`);
  }

  #addMedia(media: string, text: string, depth: number): void {
    const queries = splitAt(media.toLowerCase(), ",");
    if (depth < MOST_NESTED_RULES && queries.some((query) => /^(|(only\s+)?(all|screen)|not\s+print)$/.test(query)))
      this.#addRules(text, depth);
    else if (!queries.every((query) => /^(only\s+)?print\b/.test(query))) this.#leaveOut(`@media ${media}`, text);
  }

  #addRules(text: string, depth: number): void {
    for (const { head, block = "" } of statementsOf(text)) {
      if (/^@media\b/i.test(head)) this.#addMedia(head.slice("@media".length).trim(), block, depth + 1);
      else if (/^@import\b/i.test(head)) this.#collector.warn("style sheets in other files are not read");
      else if (!head.startsWith("@")) this.#addRule(head, block);
      else if (!/^@(-\w+-)?keyframes\b/i.test(head)) this.#leaveOut(head, block);
    }
  }

  #addRule(selectors: string, block: string): void {
    for (const inner of statementsOf(block)) if (inner.block) this.#leaveOut(inner.head, inner.block);
    const declarations = declarationsOf(block);
    if (declarations.length === 0) return;
    const characters = declarations.reduce((sum, { value }) => sum + value.length + 1, 0);
    for (const text of splitAt(selectors, ",")) {
      const selector = parseSelector(text, this.#spend);
      const rule = selector && { selector, declarations, characters, order: this.#ruleCount++ };
      if (rule) cached(this.#rules, rule.selector.key, () => []).push(rule);
      else this.#collector.warn(`the style rules of ${quoted(text)} are not applied`);
    }
  }

  /** `top` is the element that a <use> around this one refers to, or else the root. */
  styleOf(element: XmlElement, top: XmlElement): Style {
    const { style } = element.attributes;
    const declarations = (this.#rules.size > 0 ? [...keysOf(element)] : [])
      .flatMap((key) => this.#rules.get(key) ?? [])
      .filter(({ selector }) => selector.matches(element, top))
      .sort((a, b) => a.selector.specificity - b.selector.specificity || a.order - b.order)
      .flatMap((rule) => (this.#spend(rule.characters), rule.declarations))
      .concat(style ? declarationsOf(withoutComments(style)) : [])
      .sort((a, b) => +a.important - +b.important);
    return new Style(element, declarations.reverse(), this.mistakes);
  }
}
