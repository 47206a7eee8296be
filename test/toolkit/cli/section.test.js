import { arcLength, boundingBox, sphere } from "knotwork";
import { read } from "knotwork/formats";
import { expect, test } from "vitest";
import { expectClose } from "../../support/close.js";
import { knotwork } from "../../support/process.js";
import { rack } from "../../support/rack.js";

function cut(input, flags) {
  const { status, stdout } = knotwork(["section", ...flags.split(" ")], { input });
  expect(status).toBe(0);
  const curves = read(stdout).items.map(({ geometry }) => geometry);
  for (const curve of curves) expectClose(curve.point(curve.domain[0]), curve.point(curve.domain[1]), 1e-12);
  return curves;
}

test.each([
  ["-f dxf", [0, 0, 7, 1]],
  ["-f dxf --origin 1,1,0", [-1, -1, 6, 0]],
  ["-f dxf --origin 0,0,1", [0, 0, 7, 1]],
  ["-f dxf --origin 0,0.5,-2 --normal 0,-3,0", [0, 2, 7, 3]],
])("section %s gives a square for each instance of a cube, in the plane's own frame", (flags, expected) => {
  const curves = cut(rack(), flags);
  expectClose(arcLength(curves), [4, 4, 4], 1e-6);
  const { min, max } = boundingBox(curves);
  expectClose([min[0], min[1], max[0], max[1]], expected, 1e-6);
});

test("section cuts a surface that is in no body, and writes SVG by default", () => {
  const curves = cut(JSON.stringify(sphere({ radius: 5 })), "--origin 0,1.8,2.4 --normal 0,3,4 -t 1e-5");
  expectClose(arcLength(curves), [8 * Math.PI], 1e-4);
});

test("a plane that cuts nothing is an error, and one with no direction is wrong usage", () => {
  const input = rack();
  expect(knotwork(["section", "--origin", "0,0,9"], { input })).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/cuts nothing/),
  });
  expect(knotwork(["section", "--normal", "0,0,0"], { input }).status).toBe(2);
});
