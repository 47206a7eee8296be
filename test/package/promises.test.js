// What the reports in api/ cannot hold.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { ESLint } from "eslint";
import ts from "typescript";
import { expect, test } from "vitest";
import { knotwork, ROOT } from "../support/process.js";

const SHARED = "-o --output -j --jobs --encoding";
const WRITING = `${SHARED} -f --format --resume -q --quiet -t --tolerance`;
const MODELS = `${WRITING} --skip-broken --ignore-trims --flip-y`;

test.each([
  ["info", `${SHARED} --skip-broken --json`],
  ["sample", `${MODELS} -n --count --spacing --grid -d --derivatives --with-parameters`],
  ["mesh", `${MODELS} --angle --grid`],
  ["fit", `${WRITING} -n --count --degree --periodic --parameters --columns --decimal`],
  ["convert", MODELS],
])("knotwork %s has every flag that was released", (command, flags) => {
  const words = knotwork([command, "--help"]).stdout.split(/[\s,]+/);
  expect(words).toEqual(expect.arrayContaining(flags.split(" ")));
});

const declarationsOf = (path) =>
  ts.createSourceFile(path, readFileSync(join(ROOT, path), "utf8"), ts.ScriptTarget.Latest, true).statements;

test.each(["index", "formats"])("each function of %s that takes options exports their type, by its name", (entry) => {
  const report = readFileSync(join(ROOT, `api/${entry}.api.md`), "utf8");
  const takers = [...report.matchAll(/^export function (\w)(\w+).*\boptions\??:/gm)];
  const types = takers.map(([, initial, rest]) => `${initial.toUpperCase()}${rest}Options`);
  expect(types.length).toBeGreaterThan(0);
  expect(types.filter((name) => !new RegExp(`^export (type|interface) ${name}\\b`, "m").test(report))).toEqual([]);
});

test("every public function and method has a doc comment", () => {
  const paths = readdirSync(join(ROOT, "dist"), { recursive: true }).filter((name) => name.endsWith(".d.ts"));
  const nodes = paths
    .flatMap((name) => declarationsOf(`dist/${name}`))
    .flatMap((node) => [node, ...(node.members ?? [])]);
  const callable = nodes.filter(
    (node) => ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node) || ts.isGetAccessor(node),
  );
  expect(callable.length).toBeGreaterThan(100);
  expect(callable.filter((node) => !node.jsDoc).map(({ name }) => name.text)).toEqual([]);
});

test.each([
  ["assembly/core/net.ts", 'import { deBoor } from "../algorithms/de-boor";', "layers below"],
  ["assembly/core/memory.ts", 'import { Plan } from "./plan";', "A circle"],
  ["bindings/spline/curve.ts", 'export { circle } from "../../toolkit/construct/conics.js";', "layers below"],
  ["toolkit/edit/strip.ts", 'import type { JoinOptions } from "./join.js";', "A circle"],
])("the linter refuses in %s: %s", async (filePath, source, message) => {
  const linter = new ESLint({
    cwd: ROOT,
    ruleFilter: ({ ruleId }) => ruleId === "local/one-way-imports",
    overrideConfig: { languageOptions: { parserOptions: { projectService: false } } },
  });
  const [{ messages }] = await linter.lintText(source, { filePath });
  expect(messages).toMatchObject([{ message: expect.stringContaining(message) }]);
});
