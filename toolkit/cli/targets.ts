// Where each input's result goes. Only the paths of inputs have a say in that, never their content.

import { dirname, extname, join, relative, resolve, sep } from "node:path";
import { splitExtension } from "../formats/names.js";
import { holdsText, isReadBy, realPath, statOf, type Source } from "./inputs.js";
import { OUTPUT_FORMATS, STANDARD, UsageError, type CommandName, type Settings } from "./settings.js";

export interface Target {
  path: string;
  /** Why nothing may be written there. */
  refusal?: string;
}

/** Some file systems ignore case and accents' encoding, and results get copied to those. */
const folded = (path: string): string => path.normalize().toLowerCase();

const short = (path: string): string => splitExtension(path).stem;

/** Outputs are written whole, so one that is there is complete. */
export function isDone(source: string, target: string): boolean {
  const [input, output] = [source, target].map((path) => (path === STANDARD ? undefined : statOf(path)));
  return input !== undefined && output?.isFile() === true && output.mtimeMs >= input.mtimeMs;
}

/** Meshes and samples hold no splines, so a file that has some is the user's own. What `convert` wrote has no such mark. */
function mayBeResult(command: CommandName, path: string, format: string): boolean {
  if (command === "mesh" && format === "obj") return !holdsText(path, "cstype");
  if (command === "sample" && format === "json") return !holdsText(path, '"degree');
  return true;
}

/** Where results lie beside their inputs, a resumed run finds them among its inputs. It writes over none of these. */
export function partResults(
  command: CommandName,
  found: readonly Source[],
  output: string,
  format: string,
): { sources: Source[]; results: { path: string; source: string }[] } {
  const inputs = new Set(found.map(({ path }) => realPath(path)));
  const results = found.flatMap(({ path: source, relative }) =>
    [short(relative), relative]
      .map((name) => ({ path: join(output, `${name}.${format}`), source }))
      .filter(({ path }) => inputs.has(realPath(path)) && realPath(path) !== realPath(source))
      .filter(({ path }) => isDone(source, path) && mayBeResult(command, path, format)),
  );
  const known = new Map(results.map((result) => [realPath(result.path), result]));
  return { sources: found.filter(({ path }) => !known.has(realPath(path))), results: [...known.values()] };
}

/** In an output folder inside an input folder, a file may be an earlier result or a drawing of the user's. */
export function sparing(command: CommandName, target: Target): Target {
  if (!isReadBy(command, target.path) || !statOf(target.path)) return target;
  const refusal = `its output ${target.path} would overwrite a file in an input folder; choose another with --output, or give --resume if that is an earlier result`;
  return { refusal, ...target };
}

/** a.dxf gives a.csv. Those that would then meet keep their extensions, and if need be their folders. */
function outputNames(sources: readonly Source[], format: string): string[] {
  let common = dirname(resolve(sources[0].path));
  for (const { path } of sources) while (relative(common, path).split(sep)[0] === "..") common = dirname(common);
  const candidates = [(source: Source) => source.relative, ({ path }: Source) => relative(common, path)];
  let names = sources.map((source) => short(source.relative));
  for (const longer of candidates) {
    const counts = new Map<string, number>();
    for (const name of names) counts.set(folded(name), (counts.get(folded(name)) ?? 0) + 1);
    names = names.map((name, k) => (counts.get(folded(name)) === 1 ? name : longer(sources[k])));
  }
  return names.map((name) => `${name}.${format}`);
}

/** The same for every name of one file, hard links included. */
function identityOf(path: string): string {
  const stats = statOf(path);
  return stats?.isFile() && stats.ino > 0 ? `${stats.dev}:${stats.ino}` : realPath(path);
}

/** Refuses each path that is an input, or an earlier output. */
export function guarded(paths: readonly string[], sources: readonly Source[]): Target[] {
  const taken = new Map(
    sources.map(({ path }) =>
      path === STANDARD ? [identityOf("/dev/stdin"), "standard input"] : [identityOf(path), `the input ${path}`],
    ),
  );
  return paths.map((path, k) => {
    if (path === STANDARD || statOf(path)?.isCharacterDevice()) return { path };
    const keys = [identityOf(path), `output ${folded(realPath(path))}`];
    const owner = taken.get(keys[0]) ?? taken.get(keys[1]);
    if (owner !== undefined)
      return { path, refusal: `its output ${path} would overwrite ${owner}; choose another with --output` };
    for (const key of keys) taken.set(key, `the output of ${sources[k].path}`);
    return { path };
  });
}

/** `many` says that the results need a folder. */
export function planTargets(
  command: keyof typeof OUTPUT_FORMATS,
  sources: readonly Source[],
  many: boolean,
  settings: Settings,
): { format: string; targets: Target[] } {
  const formats: readonly string[] = OUTPUT_FORMATS[command];
  const { output = STANDARD } = settings;
  const isFolder = output !== STANDARD && (/[\\/]$/.test(output) || statOf(output)?.isDirectory() === true);
  const extension = isFolder ? "" : extname(output).slice(1).toLowerCase();
  const implied = formats.find((format) => format === (extension === "stp" ? "step" : extension));
  const format = settings.format ?? implied ?? formats[0];
  if (output === "") throw new UsageError("--output must name a file or a folder, but it is empty");
  if (many && (output === STANDARD || implied)) {
    throw new UsageError(
      `each input gets a file of its own, so --output must name a folder, as in: --output results/ --format ${format}`,
    );
  }
  if (many || isFolder) {
    const paths = outputNames(sources, format).map((name) => join(output, name));
    return { format, targets: guarded(paths, sources) };
  }
  if (implied && implied !== format)
    throw new UsageError(`--format is ${format}, but the output's extension is .${implied}`);
  if (extension !== "" && !implied && settings.format === undefined) {
    throw new UsageError(
      `${command} writes ${formats.map((known) => `.${known}`).join(", ")}, but the output's extension is .${extension}; see --format`,
    );
  }
  if (output === STANDARD && process.stdout.isTTY && ["glb", "stl", "npy"].includes(format)) {
    throw new UsageError(`${format} is binary, and would garble the terminal; give a file with --output`);
  }
  return { format, targets: guarded([output], sources) };
}
