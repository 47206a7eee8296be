import { closestPoints, intersectRays, tessellate } from "knotwork";
import { read } from "knotwork/formats";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { openEdges, scaled, SCALES, strays, trianglesOf } from "../support/brute.js";
import { expectClose, rows } from "../support/close.js";
import { sharedPath } from "../support/shared.js";
import { parametersIn } from "../support/splines.js";
import { cross, minus, norm, plus, times } from "../support/vectors.js";

const surfacesOf = (name) => read(readFileSync(sharedPath(name)), { name }).items.map(({ geometry }) => geometry);

test.each(["newell/teapot", "newell/teacup"].flatMap((name) => SCALES.map((scale) => [name, scale])))(
  "%s at scale %d is tessellated within the tolerance, with no sliver",
  (name, scale) => {
    const surfaces = surfacesOf(name).map((surface) => scaled(surface, scale));
    const tolerance = 5e-3 * scale;
    const mesh = tessellate(surfaces, { tolerance });
    const triangles = trianglesOf(mesh);
    expect(triangles.filter(([a, b, c]) => norm(cross(minus(b, a), minus(c, a))) === 0)).toEqual([]);
    surfaces.forEach((surface, k) => {
      const own = triangles.slice(mesh.starts[k] / 3, mesh.starts[k + 1] / 3);
      expect(strays(rows(surface.evaluate(parametersIn(surface, 100)), 3), own, tolerance)).toEqual([]);
      const centroids = own.map(([a, b, c]) => times(plus(a, plus(b, c)), 1 / 3));
      expect(
        Math.max(...closestPoints(surface, centroids, { tolerance: tolerance / 1000 }).distances),
      ).toBeLessThanOrEqual(tolerance);
    });
  },
);

test("the teapot is open only at its six rims: the pot's, the lid's, and two each of the handle and the spout", () => {
  const mesh = tessellate(surfacesOf("newell/teapot"), { tolerance: 1e-3 });
  const edges = openEdges(mesh, true).map((edge) =>
    edge.map((index) => mesh.positions.subarray(3 * index, 3 * index + 3).join()),
  );
  const next = new Map(edges);
  expect(next.size).toBe(edges.length);
  let loops = 0;
  for (const [start] of next) {
    loops++;
    for (let at = start, after; (after = next.get(at)); at = after) next.delete(at);
  }
  expect(loops).toBe(6);
});

test("rays along the teapot's axis meet its two poles", () => {
  expectClose(
    intersectRays(surfacesOf("newell/teapot"), [0, 0, 5, 0, 0, -1], [0, 0, -1, 0, 0, 1]).distances,
    [1.85, 1],
    1e-8,
  );
});
