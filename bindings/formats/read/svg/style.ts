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
] as const;

export type Style = Partial<Record<(typeof PROPERTIES)[number], string>>;

function declarations(text: string): Style {
  const pairs = text.split(";").map((declaration) =>
    declaration
      .replace("!important", "")
      .split(":")
      .map((part) => part.trim()),
  );
  return Object.fromEntries(
    pairs.filter((pair) => pair.length > 1 && (PROPERTIES as readonly string[]).includes(pair[0])),
  ) as Style;
}

export class StyleSheet {
  /** By a selector that is one tag, class or id. */
  readonly #rules = new Map<string, Style>();
  /** Whether a rule that matters has any other selector. */
  incomplete = false;

  add(text: string): void {
    for (const rule of text.replace(/\/\*[^]*?(?:\*\/|$)/g, "").split("}")) {
      const [selectors, ...rest] = rule.split("{");
      const style = declarations(rest.at(-1) ?? "");
      if (Object.keys(style).length === 0) continue;
      for (const selector of selectors.split(",").map((part) => part.trim())) {
        if (rest.length === 1 && /^[.#]?[\w-]+$/.test(selector))
          this.#rules.set(selector, { ...this.#rules.get(selector), ...style });
        else this.incomplete = true;
      }
    }
  }

  styleOf({ name, attributes }: XmlElement): Style {
    const style: Style = {};
    for (const property of PROPERTIES) style[property] = attributes[property]?.trim();
    const classes = attributes.class?.split(/\s+/).map((own) => `.${own}`) ?? [];
    for (const selector of [name, ...classes, `#${attributes.id ?? ""}`])
      Object.assign(style, this.#rules.get(selector));
    return attributes.style ? Object.assign(style, declarations(attributes.style)) : style;
  }
}
