import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/cli.js");

/** Runs a module in a Node of its own, and returns what it passes to `report`. */
export function inNode(source, flags = []) {
  const script = `const report = (value) => console.log(JSON.stringify(value));\n${source}`;
  const options = { cwd: ROOT, encoding: "utf8", stdio: "pipe", timeout: 100_000 };
  return JSON.parse(execFileSync(process.execPath, [...flags, "--input-type=module", "-e", script], options));
}

export function knotwork(args, options = {}) {
  return spawnSync(process.execPath, [CLI, ...args], {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    timeout: 100_000,
    ...options,
  });
}

/** A folder that is removed when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "knotwork-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
