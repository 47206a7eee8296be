import { describe, expect, test } from "vitest";
import { read } from "knotwork/formats";
import { cadBytes, cadFiles, examine, FACTS } from "./cad.js";

describe("real STEP files", () => {
  const totals = { ours: 0, theirs: 0 };

  test.each(cadFiles("step"))("%s has the shape that Open CASCADE finds", (name) => {
    const { faults, triangles } = examine(name);
    totals.ours += triangles;
    totals.theirs += FACTS[name].triangles;
    expect(faults).toEqual([]);
  });

  test("they take at most 1.5 times its triangles", () => {
    expect(totals.ours).toBeLessThanOrEqual(1.5 * totals.theirs);
  });

  test.each([
    ["catia-s1-external.stp", /external references are not supported.*"TAIL\.stp"/],
    ["nist-ftc08-tessellated.stp", /TESSELLATED_SOLID \(tessellated shapes are not supported\)/],
  ])("%s is told what it holds that is not supported", (name, warning) => {
    expect(read(cadBytes(`step/${name}`)).warnings.join("\n")).toMatch(warning);
  });
});
