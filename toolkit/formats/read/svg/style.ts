// As much of CSS as drawing programs use to hide and place shapes.

import type { XmlElement } from "./xml.js";

/** Those that change what is drawn where. */
const PROPERTIES = [
  "display",
  "visibility",
  "transform",
  "transform-origin",
  "transform-box",
  "clip-path",
  "mask",
  "marker",
  "marker-start",
  "marker-mid",
  "marker-end",
] as const;
/** CSS can set these too, in place of the attributes. */
const GEOMETRY = /(?:^|[\s;])(?:[cr]?[xy]|r|d|width|height)\s*:/;

export type Style = Partial<Record<(typeof PROPERTIES)[number], string>> & { setsGeometry?: true };

function declarations(text: string): Style {
  const pairs = text.split(";").map((declaration) =>
    declaration
      .replace("!important", "")
      .split(":")
      .map((part) => part.trim()),
  );
  const style = Object.fromEntries(
    pairs.filter((pair) => pair.length > 1 && (PROPERTIES as readonly string[]).includes(pair[0])),
  ) as Style;
  return GEOMETRY.test(text) ? { ...style, setsGeometry: true } : style;
}

interface Declaration {
  value: unknown;
  /** Its order in the sheet. */
  place: number;
}

export class StyleSheet {
  /** By a selector that is one tag, class or id: the last declaration of each property. */
  readonly #rules = new Map<string, Map<string, Declaration>>();
  #places = 0;
  /** Whether a rule that matters has any other selector. */
  incomplete = false;

  add(text: string): void {
    for (const rule of text.replace(/\/\*[^]*?(?:\*\/|$)/g, "").split("}")) {
      const [selectors, ...rest] = rule.split("{");
      const style = declarations(rest.at(-1) ?? "");
      if (Object.keys(style).length === 0) continue;
      for (const selector of selectors.split(",").map((part) => part.trim())) {
        if (rest.length === 1 && /^[.#]?[\w-]+$/.test(selector)) {
          const own = this.#rules.get(selector) ?? new Map<string, Declaration>();
          for (const [property, value] of Object.entries(style)) own.set(property, { value, place: this.#places++ });
          this.#rules.set(selector, own);
        } else this.incomplete = true;
      }
    }
  }

  styleOf({ name, attributes }: XmlElement): Style {
    const style: Style = {};
    for (const property of PROPERTIES) style[property] = attributes[property]?.trim();
    const classes = attributes.class?.split(/\s+/).map((own) => `.${own}`) ?? [];
    // Among classes the later rule wins, in whatever order the element lists them.
    for (const selectors of [[name], classes, [`#${attributes.id ?? ""}`]]) {
      const found = selectors.flatMap((selector) => [...(this.#rules.get(selector) ?? [])]);
      for (const [property, { value }] of found.sort(([, a], [, b]) => a.place - b.place))
        Object.assign(style, { [property]: value });
    }
    return attributes.style ? Object.assign(style, declarations(attributes.style)) : style;
  }
}
