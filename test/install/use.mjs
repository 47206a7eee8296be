import * as knotwork from "knotwork";
import { read } from "knotwork/formats";
import assert from "node:assert/strict";
import { createRequire } from "node:module";

for (const { bezier } of [knotwork, createRequire(import.meta.url)("knotwork")]) {
  assert.deepEqual([...bezier([[0], [4]]).sample(3, { backend: "wasm" })], [0, 2, 4]);
}
assert.ok(read('{ "points": [[0], [4]] }').items[0].geometry instanceof knotwork.Curve);
