import { read } from "knotwork/formats";
import { expect, test } from "vitest";
import { cadBytes, cadFiles, examine } from "./cad.js";

/** Its facts count an offset curve and an offset surface. */
const WITH_OFFSETS = "iges/nist-nentity.igs";
const NAMES = cadFiles("iges").filter((name) => name !== WITH_OFFSETS);

test.each(NAMES)("%s has the shape that Open CASCADE finds", (name) => {
  expect(examine(name).faults).toEqual([]);
});

test("a file of every entity names the two that are not read", () => {
  const { items, warnings } = read(cadBytes(WITH_OFFSETS));
  expect(items.filter(({ body }) => body)).toHaveLength(14);
  expect(warnings.filter((warning) => warning.includes("not supported"))).toEqual([
    expect.stringContaining("#615 (type 130) is left out: an offset curve"),
    expect.stringContaining("#623 (type 140) is left out: an offset surface"),
  ]);
});

test("a teapot in which Open CASCADE finds nothing has its 32 patches", () => {
  const { items } = read(cadBytes("iges/anon-teapot.igs"));
  expect(items.map(({ geometry }) => geometry.shape.size)).toEqual(Array(32).fill([4, 4]));
});
