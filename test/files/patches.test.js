import { readFileSync } from "node:fs";
import { join } from "node:path";
import { read } from "knotwork/formats";
import { expect, test } from "vitest";
import { on } from "../support/backend.js";
import { expectClose } from "../support/close.js";
import { enclosedVolume, parseObj } from "../support/obj.js";
import { knotwork, scratchFolder } from "../support/process.js";
import { sharedFiles, sharedPath } from "../support/shared.js";
import { norm } from "../support/vectors.js";

test.each(sharedFiles("newell", "bpt"))("%s is meshed on wasm, with outward unit normals", (name) => {
  const out = join(scratchFolder(), "out.obj");
  const { status, stdout } = knotwork(["mesh", sharedPath(name), "--grid", "17", "-o", out]);
  expect([status, stdout]).toEqual([0, expect.stringContaining("on wasm")]);
  const mesh = parseObj(readFileSync(out, "utf8"));
  const teapot = name.includes("teapot");
  expect(mesh.v).toHaveLength((teapot ? 32 : 26) * 17 * 17);
  expectClose(mesh.vn.map(norm), Array(mesh.v.length).fill(1), 1e-6);
  expect(enclosedVolume(mesh)).toBeGreaterThan(0);
  if (!teapot) return;
  // Four patches collapse to the top of the lid, and four to the middle of the base.
  const onAxis = mesh.v.flatMap(([x, y, z], i) => (x === 0 && y === 0 ? [[z, mesh.vn[i]]] : []));
  expect(onAxis).toHaveLength(8 * 17);
  for (const [z, normal] of onAxis) expectClose(normal, [0, 0, z > 1 ? 1 : -1], 1e-6);
});

test.each(sharedFiles("newell", "bpt"))("%s: the kernel agrees with the fallback", (name) => {
  for (const { geometry } of read(readFileSync(sharedPath(name))).items) {
    const [fast, plain] = ["wasm", "ts"].map((backend) => on(backend, (options) => geometry.mesh(33, 33, options)));
    expectClose(fast.positions, plain.positions, 1e-6);
    expectClose(fast.normals, plain.normals, 1e-4);
  }
});
