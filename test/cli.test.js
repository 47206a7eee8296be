import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectClose } from "./support/close.js";
import { enclosedVolume, parseObj } from "./support/obj.js";
import { knotwork, scratchFolder } from "./support/process.js";
import { A, ball } from "./support/splines.js";

function folderWith(files) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(cwd, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  return { cwd, run: (...args) => knotwork(args, { cwd }), text: (name) => readFileSync(join(cwd, name), "utf8") };
}

test("mesh writes an OBJ, and says what it did", () => {
  const { run, text } = folderWith({ "in.json": [{ ...ball().toJSON(), name: "a\nv 9 9 9" }, ball()] });
  const { status, stdout } = run("mesh", "in.json", "--grid", "65", "-o", "new/out.obj");
  expect(status).toBe(0);
  expect(stdout).toMatch(/8,?450 vertices.* ms on wasm.*new\/out.obj/s);
  const mesh = parseObj(text("new/out.obj"));
  expect(mesh.o).toEqual(["a_v 9 9 9", "surface 2"]);
  expectClose(mesh.vn, mesh.v, 1e-6);
  expectClose(enclosedVolume(mesh), (8 * Math.PI) / 3, 0.03);
});

test.each([
  [["missing.json", "-o", "out.obj"], /missing.json/],
  [["curve.json", "-o", "out.obj"], /no surface/],
  [["ball.json", "--grid", "1", "-o", "out.obj"], /at least 2/],
  [["ball.json", "--grid", "100000", "-o", "out.obj"], /at most/],
])("mesh %j fails in words, and leaves no file", (args, message) => {
  const { cwd, run } = folderWith({ "curve.json": A, "ball.json": ball() });
  const { status, stderr } = run("mesh", ...args);
  expect(status).not.toBe(0);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(readdirSync(cwd)).toEqual(["ball.json", "curve.json"]);
});
