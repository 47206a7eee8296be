// An ESLint rule: no import leads up a layer, or round a circle.
//
// eslint-plugin-import's no-cycle passes over imports of types, which tangle a reader as much as
// any, and cannot parse the decorators of assembly/.

import { existsSync, readFileSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import ts from "typescript";

const target = (file, specifier) => resolve(dirname(file), `${specifier.replace(/\.js$/, "")}.ts`);

function importsOf(file) {
  if (!existsSync(file)) return [];
  const specifiers = ts.preProcessFile(readFileSync(file, "utf8")).importedFiles.map(({ fileName }) => fileName);
  return specifiers.filter((specifier) => specifier.startsWith(".")).map((specifier) => target(file, specifier));
}

/** The files along some chain of imports from `from` to `to`, if there is one. */
function chain(from, to, seen) {
  if (from === to) return [to];
  if (seen.has(from)) return undefined;
  seen.add(from);
  for (const next of importsOf(from)) {
    const rest = chain(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

export const oneWayImports = {
  meta: { type: "problem", schema: [{ type: "array" }] },
  create(context) {
    const { physicalFilename: file, cwd, options } = context;
    const nameOf = (path) => relative(cwd, path).replaceAll("\\", "/");
    const rankIn = (layers, path) => layers.findIndex((layer) => `${nameOf(path)}/`.startsWith(`${layer}/`));
    const layers = options[0].find((list) => rankIn(list, file) >= 0);
    if (!layers) return { Program: (node) => context.report({ node, message: "Add this folder to LAYERS." }) };
    const seen = new Set();
    const check = ({ source: node }) => {
      if (!String(node?.value).startsWith(".")) return;
      const imported = target(file, node.value);
      const [own, other] = [rankIn(layers, file), rankIn(layers, imported)];
      if (other < 0 || other > own) {
        context.report({ node, message: `${layers[own]} may import only from the layers below it.` });
        return;
      }
      // A circle that left this layer would have to come back up.
      const circle = other === own && chain(imported, file, seen);
      if (circle) context.report({ node, message: `A circle of imports: ${circle.map(nameOf).join(" > ")}.` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      TSImportType: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
