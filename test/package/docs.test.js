// Runs the examples of the README and docs/. The blocks of a page share their names, and a line
// `expression; // => value` is a claim that is checked.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { read } from "knotwork/formats";
import { expect, test } from "vitest";
import { inNode, ROOT } from "../support/process.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

const textOf = (path) => readFileSync(join(ROOT, path), "utf8");
const blocksOf = (page, language) =>
  [...textOf(page).matchAll(/^```(\w+)\n([^]*?)^```/gm)]
    .filter(([, own]) => own === language)
    .map(([, , code]) => code);

/** A statement starts in the first column, and goes on through indented lines and closing brackets. */
const CLAIM = /^([^\s\])}/].*(?:\n[ \])}].*)*); \/\/ => (.*)$/gm;

function approximately(value) {
  if (typeof value === "number") return expect.closeTo(value, 7);
  if (typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map(approximately);
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, approximately(entry)]));
}

test.each(PAGES.filter((page) => blocksOf(page, "js").length > 0))("the examples of %s do what they claim", (page) => {
  const code = blocksOf(page, "js").join("\n");
  const claims = inNode(`const claims = [];
    ${code.replace(CLAIM, (_, expression, value) => `claims.push([${JSON.stringify(expression)}, ${expression}, ${value}]);`)}
    report(JSON.parse(JSON.stringify(claims, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value))));`);
  expect(claims).toHaveLength(code.split("// =>").length - 1);
  for (const [expression, actual, claimed] of claims) expect(actual, expression).toEqual(approximately(claimed));
});

test("the example of the JSON format opens", () => {
  const [{ geometry }] = read(blocksOf("docs/formats.md", "json")[0]).items;
  expect(geometry.point(0.5)).toEqual(approximately([Math.SQRT1_2, Math.SQRT1_2]));
});

test.each(["index", "formats", "parallel", "three", "three-loader"])(
  "every name that dist/%s.d.ts exports is in the docs",
  (entry) => {
    const lists = [...textOf(`dist/${entry}.d.ts`).matchAll(/^export (?:type )?\{(.*?)\}/gm)];
    const names = lists.flatMap(([, list]) => list.split(",").map((name) => name.trim().split(" ").at(-1)));
    const docs = PAGES.slice(1).map(textOf).join("\n");
    expect(names.length).toBeGreaterThan(0);
    // The docs say once that a function's options are named after it.
    const ofFunction = (name) => names.includes(name.replace(/^(\w)(\w*)Options$/, (_, a, b) => a.toLowerCase() + b));
    const own = names.filter((name) => !(name.endsWith("Options") && ofFunction(name)));
    expect(own.filter((name) => !new RegExp(`\`(new )?${name}\\b|\\b${name}\\(`).test(docs))).toEqual([]);
  },
);

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const anchorsOf = (path) =>
    [...textOf(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...textOf(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const path = file ? join(dirname(page), file) : page;
    return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the files and folders that the guide to the source names are there", () => {
  const paths = ["assembly", "bindings", "toolkit", "test", "examples", "docs", "bench", "api"].flatMap((folder) =>
    ["", ...readdirSync(join(ROOT, folder), { recursive: true })].map((path) => `/${join(folder, path)}/`),
  );
  const named = [...textOf("docs/internals.md").matchAll(/`([\w/.-]+?)(?:\/|(\.ts|\.test\.js))`/g)]
    .map(([, stem, extension = ""]) => stem + extension)
    .filter((name) => name !== "dist");
  expect(named.length).toBeGreaterThan(100);
  expect(named.filter((name) => !paths.some((path) => path.endsWith(`/${name}/`)))).toEqual([]);
});
