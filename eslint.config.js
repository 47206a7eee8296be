import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import ts from "typescript-eslint";
import { hideDecorators } from "./scripts/decorators.js";
import { oneWayImports } from "./scripts/one-way-imports.js";

/** A folder imports only from itself and from those before it in its list. */
const LAYERS = [
  ["core", "algorithms", "polynomial", "evaluate", "geometry", "mesher", "index.ts"].map(
    (folder) => `assembly/${folder}`,
  ),
  [
    ...["backend", "spline", "parallel"].map((folder) => `bindings/${folder}`),
    ...[
      ...["math", "spline", "bezier", "backend", "region", "face", "edit", "measure", "construct", "inspect"],
      ...["query", "offset", "brep", "mesh", "formats", "compat", "cli", "index.ts"],
    ].map((folder) => `toolkit/${folder}`),
  ],
];

const nodeImports = { regex: "^node:", message: "Only cli/ and parallel/node may import node:*." };
const mesherImports = { regex: "/mesh[-/.]", message: "A reader may not import the mesher." };

export default defineConfig(
  globalIgnores(["build", "dist", "out", "**/embedded.ts"]),
  js.configs.recommended,
  { files: ["**/*.{js,mjs,cjs}"], languageOptions: { globals: globals.node } },
  { files: ["**/*.{ts,mts,cts}"], extends: [ts.configs.strict] },
  { files: ["**/*.cts"], rules: { "@typescript-eslint/no-require-imports": "off" } },
  {
    files: ["{bindings,toolkit,bench,examples}/**/*.ts"],
    extends: [ts.configs.strictTypeChecked],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/restrict-template-expressions": ["error", { allowNumber: true }],
      "@typescript-eslint/no-confusing-void-expression": ["error", { ignoreVoidOperator: true }],
      "@typescript-eslint/no-meaningless-void-operator": "off",
    },
  },
  {
    files: ["{assembly,bindings,toolkit}/**/*.ts"],
    plugins: { local: { rules: { "one-way-imports": oneWayImports } } },
    rules: { "local/one-way-imports": ["error", LAYERS] },
  },
  {
    files: ["{bindings,toolkit}/**/*.ts"],
    ignores: ["toolkit/cli/**", "bindings/parallel/node*.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: [nodeImports] }] },
  },
  {
    // A reader builds the model, and the mesher takes that.
    files: ["toolkit/formats/{step,iges,read}/**/*.ts"],
    rules: { "no-restricted-imports": ["error", { patterns: [nodeImports, mesherImports] }] },
  },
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
