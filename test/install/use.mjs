import * as knotwork from "knotwork";
import interpolate from "knotwork/b-spline";
import { read } from "knotwork/formats";
import { Pool } from "knotwork/parallel";
import assert from "node:assert/strict";
import { createRequire } from "node:module";

for (const { bezier } of [knotwork, createRequire(import.meta.url)("knotwork")]) {
  assert.deepEqual([...bezier([[0], [4]]).sample(3, { backend: "wasm" })], [0, 2, 4]);
}
assert.ok(read('{ "points": [[0], [4]] }').items[0].geometry instanceof knotwork.Curve);
for (const own of [interpolate, createRequire(import.meta.url)("knotwork/b-spline")]) {
  assert.deepEqual(own(0.5, 1, [[0], [4]]), [2]);
}
assert.deepEqual([...(await new Pool().sample(knotwork.bezier([[0], [4]]), 3))], [0, 2, 4]);
