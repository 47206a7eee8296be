import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { hideDecorators } from "./scripts/decorators.js";

/** A folder of bindings/ imports only from those before it. */
const LAYERS = ["backend", "spline", "edit", "construct", "measure", "formats", "compat", "parallel", "cli"];

const nodeImports = { regex: "^node:", message: "Only cli/ and parallel/node may import node:*." };

function layerRules(layer, index) {
  const later = LAYERS.slice(index + 1).map((name) => ({
    regex: `^(\\.\\./)+${name}/`,
    message: `${layer}/ comes before ${name}/, so it may not import from it.`,
  }));
  const restrict = (patterns) => ({ "no-restricted-imports": ["error", { patterns }] });
  return [
    { files: [`bindings/${layer}/**`], rules: restrict(layer === "cli" ? later : [...later, nodeImports]) },
    { files: [`bindings/${layer}/node*.ts`], rules: restrict(later) },
  ];
}

export default defineConfig(
  globalIgnores(["build", "dist", "out", "bindings/backend/wasm/embedded.ts"]),
  js.configs.recommended,
  { files: ["**/*.{js,mjs}"], languageOptions: { globals: globals.node } },
  { files: ["**/*.{ts,mts,cts}"], extends: [ts.configs.strict] },
  { files: ["**/*.cts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["bindings/**/*.ts", "bench/**/*.ts", "examples/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreVoidOperator: true }],
      "@typescript-eslint/no-meaningless-void-operator": "off",
    },
  },
  LAYERS.flatMap(layerRules),
  {
    files: ["assembly/**/*.ts"],
    processor: {
      meta: { name: "hide-decorators" },
      preprocess: (text) => [hideDecorators(text)],
      postprocess: (lists) => lists.flat(),
    },
    // Empty classes are the constants of specialise.ts.
    rules: { "@typescript-eslint/no-extraneous-class": "off" },
  },
);
