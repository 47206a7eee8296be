// The entities that a doctype declares, and references to them and to characters. htmlparser2 reads no doctype,
// but Illustrator declares its namespaces as entities. An external entity stays undefined, so nothing is fetched.

import { quoted } from "../error.js";
import { MAX_ENTITY_CHARACTERS, MAX_NESTING } from "../limits.js";

const PREDEFINED = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

/** An angle bracket, or a comment, an instruction or a string, in which brackets do not count. */
const IN_DOCTYPE = /<!--[^]*?(?:-->|$)|<\?[^]*?(?:\?>|$)|"[^"]*"?|'[^']*'?|[<>]/g;
/** What a reference costs besides its characters, so that empty entities are bounded too. */
const REFERENCE_COST = 16;

export class Entities {
  readonly #declared = new Map<string, string>();
  readonly #fail: (reason: string) => never;
  /** The characters that references may still add. */
  #budget = MAX_ENTITY_CHARACTERS;

  constructor(fail: (reason: string) => never) {
    this.#fail = fail;
  }

  /** Reads the doctype that `text` starts with. Returns its length, or if it never ends, the mark that it lacks. */
  readDoctype(text: string): number | string {
    let depth = 0;
    for (const { 0: token, index } of text.matchAll(IN_DOCTYPE)) {
      if (/^("[^"]*|'[^']*)$/.test(token)) return token[0];
      if (token.startsWith("<!--") && !token.endsWith("-->")) return "-->";
      if (token.startsWith("<?") && !token.endsWith("?>")) return "?>";
      if (token === "<") depth++;
      if (token !== ">" || --depth !== 0) continue;
      // The first declaration of a name holds.
      for (const [, name, value] of text.slice(0, index).matchAll(/<!ENTITY\s+([\w.:-]+)\s+("[^"]*"|'[^']*')/g))
        if (!this.#declared.has(name)) this.#declared.set(name, value.slice(1, -1));
      return index + 1;
    }
    return ">";
  }

  /** Replaces the references in a text. Within an entity's value, one that is undefined stays as it is. */
  expand(text: string, depth = 0): string {
    if (!text.includes("&")) return text;
    return text.replace(/&(#x?)?([\w.:-]*)(;?)/g, (all, base: string | undefined, name: string, end: string) => {
      const code = /^&#(\d+|x[\da-fA-F]+);/.test(all) ? Number(`0${all.slice(2, -1)}`) : 0;
      if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
      const value = base || !end ? undefined : this.#valueOf(name, depth);
      return value ?? (depth > 0 ? all : this.#fail(`not well-formed XML: undefined entity ${quoted(all)}`));
    });
  }

  #valueOf(name: string, depth: number): string | undefined {
    if (Object.hasOwn(PREDEFINED, name)) return PREDEFINED[name as keyof typeof PREDEFINED];
    const value = this.#declared.get(name);
    if (value === undefined) return undefined;
    if ((this.#budget -= value.length + REFERENCE_COST) < 0 || depth === MAX_NESTING)
      this.#fail(`its entities expand past the limit of ${MAX_ENTITY_CHARACTERS} characters`);
    if (value.includes("<")) this.#fail(`the entity ${quoted(name)} holds markup, which is not supported`);
    return this.expand(value, depth + 1);
  }
}
