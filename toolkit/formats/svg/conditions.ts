// Which elements a browser would draw, and which branch of a <switch> it would take.

import type { XmlElement } from "./xml.js";

/** The reader's language is English, not the machine's, so that a file reads the same everywhere. */
const LANGUAGE = /^\s*en(-|\s*$)/i;
const EXTENSIONS = ["http://www.w3.org/1999/xhtml", "http://www.w3.org/1998/Math/MathML"];

/** Why an element is not drawn, as words to follow its tag in a message. Browsers ignore `requiredFeatures`. */
export function unmetCondition({ attributes: { systemLanguage, requiredExtensions } }: XmlElement): string | undefined {
  const [languages, extensions] = [systemLanguage?.split(","), requiredExtensions?.trim().split(/\s+/)];
  if (languages?.every((tag) => !LANGUAGE.test(tag))) return "for another language than English";
  if (extensions?.some((name) => !EXTENSIONS.includes(name))) return "that needs an extension";
  return undefined;
}

/** The branches up to the first whose conditions are met. Chromium counts any SVG element, even a title. */
export function branchesTried({ children }: XmlElement): XmlElement[] {
  const branches = children.filter(({ name }) => !name.includes(":"));
  return branches.slice(0, branches.findIndex((branch) => !unmetCondition(branch)) + 1 || branches.length);
}
