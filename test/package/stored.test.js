// Files as released versions wrote them. They are never written again: users hold ones like them.

import { readFileSync } from "node:fs";
import { Curve, Surface, Volume } from "knotwork";
import { read, writeSplines } from "knotwork/formats";
import { NURBSCurve } from "knotwork/three";
import { describe, expect, test } from "vitest";
import { expectClose } from "../support/close.js";

describe("JSON version 1", () => {
  const stored = (name) => readFileSync(new URL(`stored/v1/${name}.json`, import.meta.url), "utf8");

  test.each([
    ["curve", Curve, [0.5], [3.5, 1.5]],
    ["rational-curve", Curve, [0.5], [Math.SQRT2, Math.SQRT2]],
    // A uniform cubic passes through (P0 + 4 P1 + P2) / 6.
    ["periodic-curve", Curve, [1], [5, 1]],
    ["surface", Surface, [0.5, 0.5], [0.5, 0.5, 0.25]],
    ["rational-surface", Surface, [0.25, 0.5], [0, 3, 0]],
    ["periodic-surface", Surface, [0.875, 0.5], [0, 1, 2]],
    ["volume", Volume, [0.5, 0.25, 0.75], [0.5, 0.5, 3]],
  ])("a %s opens, and is written as it was", (name, Spline, parameters, point) => {
    const text = stored(name);
    for (const spline of [new Spline(JSON.parse(text)), read(text).items[0].geometry]) {
      expect(spline).toBeInstanceOf(Spline);
      expectClose(spline.point(...parameters), point);
      expect(`${JSON.stringify(spline)}\n`).toBe(text);
    }
  });

  test("a list of items opens whole, and is written as it was", async () => {
    const { items, warnings } = read(stored("items"));
    expect(warnings).toEqual([]);
    expect(items).toMatchObject([
      { name: 'Größe "1"', layer: "cut", units: "mm", yDown: true },
      { name: "panel", units: "in" },
      { name: "field" },
    ]);
    expectClose(items[1].geometry.point(0.5, 0.5), [1, 2, 0]);
    const chunks = [];
    for await (const chunk of writeSplines(items, { ignoreTrims: true, onWarning() {} })) chunks.push(chunk);
    expect(await new Blob(chunks).text()).toBe(stored("items"));
  });

  test("a NURBSCurve opens", () => {
    const curve = new NURBSCurve().fromJSON(JSON.parse(stored("three-curve")));
    expectClose(curve.getPoint(0.5).toArray(), [Math.SQRT1_2, Math.SQRT1_2, 0]);
  });
});

test("JSON version 2: a face opens whole, and is written as it was", async () => {
  const text = readFileSync(new URL("stored/v2/items.json", import.meta.url), "utf8");
  const { items, warnings } = read(text);
  expect(warnings).toEqual([]);
  expect(items).toMatchObject([{ name: "plate", units: "mm", trimmed: true }, { name: "rod" }]);
  const { surface, loops } = items[0].face;
  expect(surface).toBe(items[0].geometry);
  expect(loops.map(({ length }) => length)).toEqual([1, 2]);
  expectClose(surface.point(...loops[1][0].point(0.5)), [1 + Math.SQRT2, 1 + Math.SQRT2, 0]);
  const chunks = [];
  for await (const chunk of writeSplines(items)) chunks.push(chunk);
  expect(await new Blob(chunks).text()).toBe(text);
});
