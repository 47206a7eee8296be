#!/usr/bin/env node
import { Command, InvalidArgumentError } from "commander";
import { meshFile } from "./mesh.js";

function parseGrid(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) < 2) throw new InvalidArgumentError("Expected an integer of at least 2.");
  return Number(text);
}

const program = new Command("knotwork").description("Evaluates Bézier, B-spline and NURBS curves and surfaces.");
program
  .command("mesh")
  .description("turn the surfaces of a file into triangles")
  .argument("<file>", "Newell's patches, .bpt, or knotwork's JSON")
  .option("--grid <n>", "vertices along each side of a surface", parseGrid, 32)
  .requiredOption("-o, --output <file>", "the OBJ file to write")
  .action(meshFile);

try {
  program.parse();
} catch (error) {
  console.error(`error: ${error instanceof Error ? error.message : String(error)}`);
  process.exitCode = 1;
}
