// Bundles what tsc has written to build/.

import terser from "@rollup/plugin-terser";
import { readFileSync, rmSync } from "node:fs";
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

const entry = (path, extension = "js") => `build/${path}.${extension}`;
const external = (id) => !BUNDLED.has(id) && !id.startsWith(".") && !id.startsWith("/") && !id.startsWith("build/");

/** The entry points that users import, by their file name in dist/. */
const libraries = {
  index: "toolkit/index",
  formats: "toolkit/formats/index",
  parallel: "bindings/parallel/index",
  three: "toolkit/compat/three/index",
  "three-loader": "toolkit/compat/three/loader/index",
  "b-spline": "toolkit/compat/b-spline",
};
/** Those that Node 20 can also require. */
const required = ["index", "b-spline"];
/** Those without types of their own. */
const programs = {
  cli: "toolkit/cli/main",
  "cli-worker": "toolkit/cli/worker",
  "three-loader-worker": "toolkit/compat/three/loader/worker",
  "parallel-node": "bindings/parallel/node",
  "parallel-node-worker": "bindings/parallel/node-worker",
  "parallel-worker": "bindings/parallel/worker",
};

const inputs = (paths, extension) =>
  Object.fromEntries(Object.entries(paths).map(([name, path]) => [name, entry(path, extension)]));

const rawKernel = {
  name: "raw-kernel",
  generateBundle() {
    this.emitFile({ type: "asset", fileName: "knotwork.wasm", source: readFileSync("build/knotwork.wasm") });
  },
};

/** Only its inflater is used, a tenth of it. Its build for browsers imports nothing. */
const FFLATE = fileURLToPath(import.meta.resolve("fflate/browser"));
/** Only htmlparser2's tokenizer is used, and not to decode entities, so HTML's table of them is left out. */
const TOKENIZER = fileURLToPath(new URL("Tokenizer.js", import.meta.resolve("htmlparser2")));
const [TOKENIZER_EXPORTS, NO_ENTITIES] = ["\0tokenizer", "\0no-entities"];
const STAND_INS = new Map([
  [TOKENIZER_EXPORTS, `export { default as Tokenizer, QuoteType } from ${JSON.stringify(TOKENIZER)};`],
  [
    NO_ENTITIES,
    "export class EntityDecoder {}; export const DecodingMode = {}, htmlDecodeTree = [], xmlDecodeTree = [];",
  ],
]);
const BUNDLED = new Map([
  ["fflate", FFLATE],
  ["htmlparser2", TOKENIZER_EXPORTS],
  ["entities/decode", NO_ENTITIES],
]);

/** Packages of which only a small part is used are bundled, each with its licence. */
const bundlePackages = {
  name: "bundle-packages",
  resolveId: (id) => BUNDLED.get(id),
  load: (id) => STAND_INS.get(id),
  banner({ name, moduleIds }) {
    const file = [FFLATE, TOKENIZER].find((id) => moduleIds.includes(id));
    return file ? `/*! ${name}\n\n${readFileSync(resolve(file, "../../LICENSE"), "utf8")}*/` : "";
  },
};

/** In CommonJS a lone default export becomes module.exports, and its types must say so. */
const assignDefault = {
  name: "assign-default",
  renderChunk: (code) => code.replace(/export \{ (\w+) as default \};/, "export = $1;"),
};

/** Vue's types rebuild a class from its public members, and the result would not be a `Curve` if that had others. */
const hidePrivate = {
  name: "hide-private",
  renderChunk: (code) => code.replace(/^ *#private;\n/gm, ""),
};

/** Gives a module of build/ another text. */
const replaceModule = (path, text) => ({
  name: `replace ${path}`,
  load: (id) => (id === resolve(entry(path)) ? text() : null),
});

/** For when a bundler loses the worker's file. The text leaves out the kernel, which a pool sends to its workers. */
const inlineWorker = replaceModule("bindings/parallel/inline-worker", async () => {
  const noKernel = replaceModule("bindings/backend/wasm/embedded", () => 'export const CORE = "";');
  const bundle = await rollup({ input: entry(programs["parallel-worker"]), plugins: [noKernel, terser()] });
  const { output } = await bundle.generate({ format: "iife" });
  return `export const WORKER_TEXT = ${JSON.stringify(output[0].code)};`;
});

/**
 * Comments are a fifth of the gzipped size, and constants that not every bundler folds another fiftieth.
 * Names, functions and layout stay, for readable stack traces.
 */
const compact = () =>
  terser({
    compress: {
      passes: 2,
      inline: false,
      reduce_funcs: false,
      sequences: false,
      lhs_constants: false,
      keep_fnames: true,
      keep_classnames: true,
    },
    mangle: false,
    format: { beautify: true, indent_level: 2, preserve_annotations: true, ascii_only: true },
  });

/** Each file costs a cold start half a millisecond, so what the entry points share is cut only here. */
function manualChunks(id) {
  // Together, and first in a bundle: wherever hex meets code, gzip gives the two one Huffman table, which suits neither.
  if (/embedded\.js$/.test(id)) return "kernels";
  if (/bindings[\\/](backend|spline)[\\/]/.test(id)) return "core";
  if (/toolkit[\\/](math|spline|bezier|backend|region|face|edit|construct|inspect|measure|query|mesh)[\\/]/.test(id))
    return "toolbox";
  // The mesher reads a body through this one file, and needs nothing that builds one.
  if (/toolkit[\\/]brep[\\/]/.test(id)) return /model\.js$/.test(id) ? "toolbox" : "formats";
  // All that the command's main thread needs of the library, while a worker does the job.
  if (/toolkit[\\/]formats[\\/](counted|error|limits|names|units)\.js$/.test(id)) return "terms";
  // These fill tables as they load, so a bundler drops each only with its chunk.
  if (id === FFLATE) return "fflate";
  if (id === TOKENIZER || id === NO_ENTITIES) return "htmlparser2";
  // papaparse does not say that it has no side effects, so a bundler drops it only with the chunk that imports it.
  if (/toolkit[\\/]formats[\\/](csv|glb|write|\w+[\\/](write|windows-1252))/.test(id)) return "tables-and-writers";
  if (/toolkit[\\/]formats[\\/](?!index)/.test(id)) return "formats";
}

rmSync("dist", { recursive: true, force: true });

export default [
  {
    input: inputs({ ...libraries, ...programs }),
    external,
    plugins: [rawKernel, bundlePackages, inlineWorker, compact()],
    output: { dir: "dist", chunkFileNames: "chunks/[name].js", manualChunks, hoistTransitiveImports: false },
  },
  {
    input: inputs(libraries, "d.ts"),
    external,
    plugins: [dts(), hidePrivate],
    output: { dir: "dist", chunkFileNames: "chunks/[name].ts" },
  },
  ...required.flatMap((name) => [
    {
      input: entry(libraries[name]),
      plugins: [compact()],
      output: { file: `dist/${name}.cjs`, format: "cjs" },
    },
    {
      input: entry(libraries[name], "d.ts"),
      plugins: [dts(), hidePrivate, assignDefault],
      output: { file: `dist/${name}.d.cts` },
    },
  ]),
];
