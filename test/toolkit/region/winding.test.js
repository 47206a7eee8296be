import { describe, expect, test } from "vitest";
import { circle } from "../../../toolkit/index.ts";
import { arcsOfLoop, arcsOfPolygon } from "../../../toolkit/region/arcs.ts";
import { windingNumber } from "../../../toolkit/region/winding.ts";

const rectangle = (u0, u1, v0, v1) =>
  arcsOfPolygon([
    [u0, v0],
    [u1, v0],
    [u1, v1],
    [u0, v1],
  ]);

describe("windingNumber", () => {
  test("is exact beside a circle, also on the line through the ends of its arcs", () => {
    const arcs = arcsOfLoop([circle({ center: [0, 0], radius: 1 })]);
    for (let k = 0; k < 24; k++) {
      const at = (r) => windingNumber(arcs, r * Math.cos((k * Math.PI) / 12), r * Math.sin((k * Math.PI) / 12));
      expect([at(0), at(1 - 1e-12), at(1 + 1e-12)]).toEqual([1, 1, 0]);
    }
  });

  test("adds up loops, each with the sign of its direction", () => {
    expect(windingNumber([...rectangle(0, 4, 0, 4), ...rectangle(1, 3, 1, 3)], 2, 2)).toBe(2);
    expect(windingNumber(rectangle(4, 0, 0, 4), 2, 2)).toBe(-1);
  });

  test("counts the copies of a point on a closed surface", () => {
    const arcs = rectangle(0.8, 1.2, 2.9, 3.1);
    expect(windingNumber(arcs, 0.1, 0.05)).toBe(0);
    expect(windingNumber(arcs, 0.1, 0.05, 1, 1)).toBe(1);
    expect(windingNumber(arcs, 0.1, 0.5, 1, 1)).toBe(0);
  });
});
