import { describe, expect, test } from "vitest";
import { read } from "knotwork/formats";
import { cadBytes, cadFiles, examine, FACTS } from "./cad.js";

/** Where the facts themselves are wrong, what the checker says of the right mesh. */
const DISPUTED = {
  // A hemispherical shell. Open CASCADE takes the rest of a sphere for one face, so the two volumes add up to the ball's.
  "step/catia-head-back.stp": [/^area -33\./, /^volume -97\./, /bounding box/, /points are beyond/],
  // It makes 25 solids of the 26, and has no volume for the one whose face #15243 lists an edge twice.
  "step/large-shapr3d-klicky.step": [/^volume 44\./],
  // It finds 51 faces of the 52, and lacks the area of one panel of a wing.
  "step/onshape-777.step": [/^area 3\./],
};

describe("real STEP files", () => {
  const totals = { ours: 0, theirs: 0 };

  test.each(cadFiles("step"))("%s has the shape that Open CASCADE finds", (name) => {
    const { faults, triangles } = examine(name);
    totals.ours += triangles;
    totals.theirs += FACTS[name].triangles;
    expect(faults).toEqual((DISPUTED[name] ?? []).map((fault) => expect.stringMatching(fault)));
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
