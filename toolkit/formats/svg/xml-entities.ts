// References to characters and entities. Illustrator declares its namespaces as entities, so those of a
// file's own doctype count. An external one stays undefined, so nothing is ever fetched.

import { quoted } from "../error.js";
import { MAX_ENTITY_CHARACTERS, MAX_NESTING } from "../limits.js";

const PREDEFINED = /* @__PURE__ */ new Map([
  ["lt", "<"],
  ["gt", ">"],
  ["amp", "&"],
  ["quot", '"'],
  ["apos", "'"],
]);

export class Entities {
  readonly #declared = new Map<string, string>();
  readonly #fail: (reason: string) => never;
  /** Each use of an entity is charged to this. */
  #budget = MAX_ENTITY_CHARACTERS;

  constructor(fail: (reason: string) => never) {
    this.#fail = fail;
  }

  /** The first declaration of a name holds. */
  declare(doctype: string): void {
    for (const [, name, value] of doctype.matchAll(/<!ENTITY\s+([\w.:-]+)\s+("[^"]*"|'[^']*')/g))
      if (!this.#declared.has(name)) this.#declared.set(name, value.slice(1, -1));
  }

  expand(text: string, depth = 0): string {
    return text.replace(/&(#x?)?([\w.:-]*)(;?)/g, (all, base: string | undefined, name: string, end: string) => {
      const code = /^&#(\d+|x[\da-fA-F]+);/.test(all) ? Number(`0${all.slice(2, -1)}`) : 0;
      if (code > 0 && code <= 0x10ffff) return String.fromCodePoint(code);
      const value = base || !end ? undefined : (PREDEFINED.get(name) ?? this.#valueOf(name, depth));
      return value ?? (depth > 0 ? all : this.#fail(`not well-formed XML: undefined entity ${quoted(all)}`));
    });
  }

  #valueOf(name: string, depth: number): string | undefined {
    const value = this.#declared.get(name);
    if (value === undefined) return undefined;
    if ((this.#budget -= value.length + 16) < 0 || depth === MAX_NESTING)
      this.#fail(`its entities expand past the limit of ${MAX_ENTITY_CHARACTERS} characters`);
    if (value.includes("<")) this.#fail(`the entity ${quoted(name)} holds markup, which is not supported`);
    return this.expand(value, depth + 1);
  }
}
