import { arcLength } from "knotwork";
import { read } from "knotwork/formats";
import { expect, test } from "vitest";
import { expectClose } from "../../support/close.js";
import { dxf } from "../../support/formats.js";

/** With a seed point after the boundaries, which is no vertex. */
const hatch = (paths, head = "") =>
  dxf(`HATCH 5=A 92=0 10=0 20=0 ${head} 91=${paths.length} ${paths.join(" 97=0 ")} 97=0 75=1 76=1 98=1 10=9 20=9`);
const edges = (...list) => `92=1 93=${list.length} ${list.join(" ")}`;
const line = (x0, y0, x1, y1) => `72=1 10=${x0} 20=${y0} 11=${x1} 21=${y1}`;
const readHatch = (...parts) => read(hatch(...parts), { hatches: true });
const TRIANGLE = "92=3 72=0 73=1 93=3 10=0 20=0 10=10 20=0 10=0 20=5";

test("the warning names the option that reads a hatch", () => {
  expect(read(hatch([TRIANGLE]))).toMatchObject({
    items: [],
    warnings: [expect.stringContaining("the option hatches, or --hatches"), "skipped 1 HATCH"],
  });
});

test("each boundary is a closed curve in the hatch's plane", () => {
  const { items, warnings } = readHatch([TRIANGLE, "92=2 72=1 73=1 93=2 10=1 20=1 42=1 10=3 20=1 42=1"], "30=2 230=-1");
  expect([items.map(({ name }) => name), warnings]).toEqual([["HATCH A.1", "HATCH A.2"], []]);
  expectClose(items[0].geometry.points, [0, 0, -2, -10, 0, -2, 0, 5, -2, 0, 0, -2]);
  expectClose(arcLength(items[1].geometry, { tolerance: 1e-13 }), 2 * Math.PI, 1e-13);
});

/** Where the ellipse with the radii 2 and 1 meets the diagonal. */
const D = Math.sqrt(0.8);

test.each([
  ["an arc", "72=2 10=1 20=0 40=2 50=0 51=180 73=1", [3, 0, 0, 1, 2, 0, -1, 0, 0]],
  ["a clockwise arc", "72=2 10=1 20=0 40=2 50=90 51=270 73=0", [1, -2, 0, -1, 0, 0, 1, 2, 0]],
  ["an ellipse, by true angles", "72=3 10=0 20=0 11=2 21=0 40=0.5 50=45 51=135 73=1", [D, D, 0, 0, 1, 0, -D, D, 0]],
  ["a clockwise ellipse", "72=3 10=0 20=0 11=2 21=0 40=0.5 50=45 51=405 73=0", [D, -D, 0, -D, D, 0, D, -D, 0]],
  [
    "a weighted spline",
    "72=4 94=1 73=1 74=0 95=4 96=2 40=0 40=0 40=1 40=1 10=0 20=0 42=1 10=4 20=0 42=3 97=0",
    [0, 0, 0, 3, 0, 0, 4, 0, 0],
  ],
])("an edge that is %s", (_, edge, expected) => {
  expectClose(readHatch([edges(edge)]).items[0].geometry.sample(3), expected);
});

test("edges are joined, whichever way each runs", () => {
  const { items } = readHatch([edges(line(1, 0, 0, 0), "72=2 10=0 20=0 40=1 50=0 51=90 73=1", line(0, 0, 0, 1))]);
  expect(items).toHaveLength(1);
  const [{ geometry }] = items;
  expectClose(geometry.sample(4), [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0]);
  expectClose(arcLength(geometry, { tolerance: 1e-13 }), 2 + Math.PI / 2, 1e-13);
});

test("a gap is not bridged", () => {
  const { items, warnings } = readHatch([edges(line(0, 0, 1, 0), line(1, 0.01, 0, 1))]);
  expect([items.length, warnings]).toEqual([2, [expect.stringContaining("has gaps")]]);
});

test.each([
  ["92=1 93=2 72=1 10=0 20=0 11=1 21=1", "declares 2 edges, but has 1"],
  ["92=2 93=3 10=0 20=0", "declares 3 vertices, but has 1"],
  [edges("72=5"), "from 1 to 4"],
])("refused: $1", (path, message) => {
  expect(() => readHatch([path])).toThrow(message);
});
