// The bundlers of this project, with no more configuration than where to read and write.

import { build } from "esbuild";
import { promisify } from "node:util";
import webpack from "webpack";

export function vite(version) {
  // A build sets this for the whole process, and a development server would then keep it.
  delete process.env.NODE_ENV;
  return import(`vite${version}`);
}

export async function withEsbuild(entry, outfile, options) {
  await build({ entryPoints: [entry], outfile, bundle: true, ...options });
}

export async function withWebpack(entry, output, options) {
  // Minifying takes most of the time, and changes nothing that is tried here.
  const stats = await promisify(webpack)({
    entry,
    output,
    mode: "production",
    optimization: { minimize: false },
    ...options,
  });
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString("errors-warnings"));
}
