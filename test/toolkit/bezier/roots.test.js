import { expect, test } from "vitest";
import { signChanges } from "../../../toolkit/bezier/roots.ts";
import { expectClose } from "../../support/close.js";

/** The Bernstein coefficients of the product of (t - root), one factor at a time. */
const withRoots = (roots) =>
  roots.reduce(
    (c, root) => [...c, 0].map((x, i) => ((c.length - i) * x * -root + i * (c[i - 1] ?? 0) * (1 - root)) / c.length),
    [1],
  );

test.each([
  ["simple roots", [0.1, 0.35, 0.4, 0.9], [0.1, 0.35, 0.4, 0.9]],
  ["roots where the interval is halved", [0.25, 0.5, 0.75], [0.25, 0.5, 0.75]],
  ["roots at the ends and beyond", [0, 0.6, 1, 2], [0.6]],
  ["a double root", [0.3, 0.3, 0.8], [0.8]],
  ["no root", [-1, 3], []],
])("signChanges, with %s", (_, roots, expected) => {
  const found = signChanges(withRoots(roots), 1e-15);
  expect(found).toHaveLength(expected.length);
  expectClose(found, expected, 1e-13);
});
