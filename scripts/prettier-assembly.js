// A Prettier plugin for assembly/: formats the file as TypeScript, with its decorators hidden.

import { format } from "prettier";
import { hideDecorators, showDecorators } from "./decorators.js";

async function parse(text, { printWidth }) {
  return { text: showDecorators(await format(hideDecorators(text), { parser: "typescript", printWidth })) };
}

export const parsers = { assembly: { parse, astFormat: "formatted", locStart: () => 0, locEnd: () => 0 } };
export const printers = { formatted: { print: (path) => path.node.text } };
