import { describe, expect, test } from "vitest";
import { findRoot } from "../../../toolkit/math/roots.ts";

/** The root, and how many values it took. */
function solve(f, slope, a, b) {
  let calls = 0;
  const valueAt = (x, tangent) => {
    calls++;
    if (slope) tangent.slope = slope(x);
    return f(x);
  };
  return { root: findRoot(valueAt, a, b, f(a), f(b), 0, 1e-15), calls };
}

describe("findRoot", () => {
  test.each([
    ["with a derivative", (x) => 2 * x],
    ["without one", undefined],
  ])("finds the square root of 2 in a few steps, %s, from either end", (_, slope) => {
    for (const [a, b] of [
      [1, 2],
      [2, 1],
    ]) {
      const { root, calls } = solve((x) => x * x - 2, slope, a, b);
      expect(Math.abs(root - Math.SQRT2)).toBeLessThan(1e-15);
      expect(calls).toBeLessThan(10);
    }
  });

  test.each([
    ["Newton's method diverges", (x) => Math.cbrt(x - 0.3), (x) => Math.abs(x - 0.3) ** (-2 / 3) / 3],
    ["the root is of ninth order", (x) => (x - 0.3) ** 9, (x) => 9 * (x - 0.3) ** 8],
    ["the function jumps", (x) => (x < 0.3 ? -1 : 1), undefined],
  ])("stays in its bracket where %s", (_, f, slope) => {
    expect(Math.abs(solve(f, slope, -1, 5).root - 0.3)).toBeLessThan(1e-13);
  });

  test("ends on a function that gives NaN", () => {
    expect(findRoot(() => NaN, 0, 1, -1, 1, 0)).toBeGreaterThanOrEqual(0);
  });
});
