#!/usr/bin/env node
import { Command, InvalidArgumentError, Option } from "commander";
import { readFileSync } from "node:fs";
import { UP_AXES } from "../formats/names.js";
import { MILLIMETRES, unitNamed } from "../formats/units.js";
import { runBatch } from "./batch.js";
import { explain, printable } from "./messages.js";
import { writeStandard } from "./output.js";
import { OUTPUT_FORMATS, UsageError, type CommandName, type Settings } from "./settings.js";

const WRONG_USAGE = 2;

function integer(least: number, most = Infinity): (text: string) => number {
  return (text) => {
    const value = text.trim() === "" ? NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    const limit = most < Infinity ? ` and at most ${most}` : "";
    throw new InvalidArgumentError(`Expected an integer of at least ${least}${limit}.`);
  };
}

function positive(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError("Expected a number greater than 0.");
}

function encoding(name: string): string {
  try {
    return new TextDecoder(name).encoding;
  } catch {
    throw new InvalidArgumentError("Expected the name of one, such as windows-1251 or shift_jis.");
  }
}

function unit(text: string): string {
  const name = unitNamed(text);
  if (name !== undefined) return name;
  throw new InvalidArgumentError(`Expected one of ${[...MILLIMETRES.keys()].join(", ")}.`);
}

function point(text: string): number[] {
  const values = text.split(",").map((part) => (part.trim() === "" ? NaN : Number(part)));
  if (values.length === 3 && values.every(Number.isFinite)) return values;
  throw new InvalidArgumentError("Expected three numbers, such as 500000,5400000,0.");
}

function direction(text: string): number[] {
  if (point(text).some((x) => x !== 0)) return point(text);
  throw new InvalidArgumentError("Expected a direction, such as 1,0,0.");
}

const manifest = readFileSync(new URL("../package.json", import.meta.url), "utf8");
const { version } = JSON.parse(manifest) as { version: string };
const examples = (lines: string[]): string => `\nExamples:\n${lines.map((line) => `  knotwork ${line}`).join("\n")}`;

const program = new Command("knotwork")
  .description(
    "Turns Bézier, B-spline and NURBS files into meshes and points.\nReads STEP, IGES, DXF, SVG, free-form OBJ, geomdl's JSON and its own, Newell's patches and .bpt,\nalso gzipped or in a ZIP archive, such as .stpZ.",
  )
  .configureOutput({ writeOut: writeStandard })
  .version(version)
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : WRONG_USAGE))
  .addHelpText(
    "after",
    examples([
      "info drawing.dxf",
      "mesh part.step -o part.glb",
      "sample drawings/ --spacing 0.5 -o points/ --jobs 4",
      "mesh --help",
    ]),
  );

/** A command with its own options, and then those that all share. */
function command(name: CommandName, description: string, options: Option[], lines: string[]): void {
  const added = program
    .command(name)
    .description(description)
    .argument("[inputs...]", "files or folders; none, or -, for standard input");
  for (const option of options) added.addOption(option);
  added
    .optionsGroup("Input:")
    .option("--encoding <name>", "the code page of files that do not name theirs, such as windows-1251", encoding);
  if (name !== "fit") {
    added.option("--units <unit>", "convert to this unit, such as mm or in; lengths in other options are in it", unit);
    added.option("--hidden", "in STEP and IGES, read what the file hides, too");
    added.option("--paper-space", "in DXF, read the layouts as well as model space");
    added.option("--hatches", "in DXF, read the boundaries of hatches");
    added.option("--skip-broken", "leave out a broken curve, surface or face, rather than refuse its file");
  }
  if (name !== "fit" && name !== "info") {
    added.option("--ignore-trims", "take a trimmed surface whole");
    if (name !== "section") added.option("--flip-y", "negate y, which points down in SVG and up elsewhere");
  }
  const output = name === "info" ? "a file" : "a file, or a folder for many";
  added.optionsGroup("Output:").option("-o, --output <path>", `${output}; by default standard output`);
  if (name !== "info") {
    const formats = OUTPUT_FORMATS[name];
    const format = new Option("-f, --format <format>", `by default from the output's extension, else ${formats[0]}`);
    added.addOption(format.choices(formats));
    added.option("--resume", "skip each input whose output is already there, and not older");
    added.option("-q, --quiet", "print only warnings and errors");
  }
  added.option("-j, --jobs <n>", "files to work on at a time", integer(1, 256), 1);
  added.addHelpText("after", examples(lines)).action(async (inputs: string[], settings: Settings) => {
    if (inputs.length === 0 && process.stdin.isTTY) added.help({ error: true });
    process.exitCode = await runBatch(name, inputs, settings);
  });
}

const parsed = (flags: string, description: string, parse: (text: string) => unknown): Option =>
  new Option(flags, description).argParser(parse);
const tolerance = (description: string): Option => parsed("-t, --tolerance <length>", description, positive);
const count = (description: string, least: number): Option => parsed("-n, --count <n>", description, integer(least));
const grid = (description: string, least: number): Option => parsed("--grid <n>", description, integer(least));
const origin = (description: string): Option => parsed("--origin <x,y,z>", description, point);

command(
  "info",
  "show what files hold, with the tree of their parts",
  [new Option("--json", "as a JSON list, with an entry for each file")],
  ["info drawing.dxf", "info models/ --json"],
);
command(
  "sample",
  "write points of curves and surfaces",
  [
    count("points on each curve, evenly spaced in its parameter (default: 100)", 1).conflicts(["spacing", "tolerance"]),
    parsed("--spacing <length>", "the length along the curve between points", positive).conflicts("tolerance"),
    tolerance("how far a curve may lie from the polyline through its points"),
    grid("points along each axis of a surface (default: the count, else 32)", 1),
    parsed("-d, --derivatives <order>", "add every derivative up to this order", integer(0, 8)),
    new Option("--with-parameters", "in .npy, start each row with its item's index and its parameters"),
  ],
  [
    "sample logo.svg --tolerance 0.01 -o logo.csv",
    "sample hull.obj --grid 200 --derivatives 1 -o hull.npy",
    "sample drawings/ --spacing 0.5 -o points/ --jobs 4 --resume",
  ],
);
command(
  "mesh",
  "turn surfaces into triangles",
  [
    tolerance("how far the mesh may lie from the surface (default: a thousandth of the model's size)"),
    parsed(
      "--angle <degrees>",
      "how far the normals of a triangle may differ (default: for STEP and IGES 28.6, which is 0.5 radians)",
      positive,
    ),
    grid("instead, this many vertices along each side of each surface", 2).conflicts(["tolerance", "angle"]),
    new Option("--up <axis>", "the model's axis that points up; z turns it to y, as glTF expects").choices(UP_AXES),
    new Option("--recenter", "move the model's middle to the origin first, and say from where").conflicts("origin"),
    origin("instead, move this point there"),
  ],
  [
    "mesh part.step -o part.glb",
    "mesh teapot.bpt --grid 32 -o teapot.obj",
    "mesh site.json --recenter --up z -o site.glb",
    "mesh models/ --tolerance 0.05 --format stl -o meshes/",
  ],
);
command(
  "section",
  "draw where a plane cuts surfaces and solids",
  [
    origin("a point of the plane, and the drawing's 0,0 (default: level with the model's middle)"),
    parsed("--normal <x,y,z>", "at right angles to the plane, toward the viewer (default: 0,0,1)", direction),
    tolerance("how far a curve may lie from the surface (default: 1e-4 of the model's size)"),
  ],
  ["section bracket.step -o bracket.svg", "section hull.igs --origin 1200,0,0 --normal 1,0,0 -o frame.dxf"],
);
command(
  "fit",
  "make a curve through or near the points of a CSV file",
  [
    count("pass near the points, with this many control points", 2).conflicts("tolerance"),
    tolerance("pass this near each point, with few control points"),
    parsed("--degree <n>", "(default: 3)", integer(1)),
    new Option("--periodic", "make a loop"),
    new Option("--one-curve", "take all the rows as one curve, even if the table parts them"),
    new Option("--parameters <spacing>", "how the points are spread over the domain")
      .choices(["chord", "centripetal", "uniform"])
      .default("chord"),
    parsed("--columns <list>", "the coordinates, by name or by number from 1 (default: x,y,z)", (list) =>
      list.split(","),
    ),
    new Option("--decimal <mark>", "for numbers such as 1,234").choices([".", ","]),
  ],
  ["fit points.csv -o curve.json", "fit scan.csv --columns east,north --tolerance 0.02 --periodic -o outline.dxf"],
);
command(
  "convert",
  "write exact splines in another format",
  [tolerance("for what SVG cannot hold exactly (default: 1e-5 of the drawing's size)")],
  [
    "convert drawing.dxf -o drawing.svg",
    "convert loft.json -o loft.step",
    "convert logo.svg --flip-y --units mm -o logo.dxf",
    "convert --format obj < teapot.bpt > teapot.obj",
  ],
);

try {
  await program.parseAsync();
} catch (error) {
  console.error(`error: ${printable(explain(error))}`);
  process.exitCode = error instanceof UsageError ? WRONG_USAGE : 1;
}
