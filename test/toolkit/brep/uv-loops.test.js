// The `face` of an item from a CAD file: its loops in (u, v), closed along seams and poles.

import { area, closestPoints, Face } from "knotwork";
import { read } from "knotwork/formats";
import { describe, expect, test } from "vitest";
import { iges, polygon, trimmed } from "../../support/iges.js";
import { roundFace } from "../../support/round-faces.js";
import { stepOf } from "../../support/step.js";

const { PI, hypot } = Math;
const faceOf = (text) => read(text).items[0].face;
const oneFace = (make) => faceOf(stepOf((s) => s.set([make(s)])));
const expectArea = (face, expected, error = 1e-4) =>
  expect(Math.abs(area(face, { tolerance: 1e-7 * expected }) / expected - 1)).toBeLessThan(error);

/** A circle as an edge, counter-clockwise about `axis`, whose vertex lies along the unit vector x. */
function ring(s, radius, centre, axis, x) {
  const vertex = s.vertex(centre.map((value, c) => value + radius * x[c]));
  return s.edge(vertex, vertex, s.circle(radius, centre, axis, x));
}

test("a round hole in a plane is one exact circle", () => {
  const face = oneFace((s) => s.face(s.plane([0, 0, 1]), [[s.ring(5, 1)], [`-${s.ring(2, 1)}`]]));
  expect(face.loops.map((loop) => loop.map(({ degree }) => degree))).toEqual([[2], [2]]);
  for (const t of [0.1, 0.37, 0.8]) {
    const [x, y] = face.surface.point(...face.loops[1][0].point(t));
    expect(hypot(x, y)).toBeCloseTo(2, 12);
  }
  expectArea(face, 21 * PI, 1e-6);
});

test("the side of a cylinder is one loop of four lines", () => {
  const face = faceOf(stepOf((s) => s.solid(s.cylinder(2, 3))));
  expect(face.loops.map((loop) => loop.map(({ points }) => points.length))).toEqual([[2, 2, 2, 2]]);
  expectArea(face, 12 * PI, 1e-6);
});

test.each(["cone", "sphere", "torus"])("bands, caps and sectors of a %s, in any place, have their areas", (kind) => {
  for (let seed = 0; seed < 60; seed++) {
    const { text, area: expected } = roundFace(kind, seed);
    expectArea(faceOf(text), expected, 3e-4);
  }
});

describe("a ball of radius 5 that is cut at a distance of 3", () => {
  const ball = (s) => s.add(`SPHERICAL_SURFACE('',${s.frame()},5.)`);
  // The last two circles pass through the north pole, with their vertex there or opposite.
  test.each([
    [
      [0, 0, 1],
      [1, 0, 0],
    ],
    [
      [1, 0, 0],
      [0, 1, 0],
    ],
    [
      [0, -1, 0],
      [0, 0, 1],
    ],
    [
      [0.6, 0, 0.8],
      [0, 1, 0],
    ],
    [
      [0.8, 0, 0.6],
      [-0.6, 0, 0.8],
    ],
    [
      [0.8, 0, 0.6],
      [0.6, 0, -0.8],
    ],
  ])("along %j is the cap or the rest, by the loop's direction", (axis, x) => {
    const cut = (sign) =>
      oneFace((s) =>
        s.face(ball(s), [
          [
            sign +
              ring(
                s,
                4,
                axis.map((c) => 3 * c),
                axis,
                x,
              ),
          ],
        ]),
      );
    expectArea(cut(""), 20 * PI);
    expectArea(cut("-"), 80 * PI);
  });
});

test("a slanted cut through a cylinder follows its ellipse to 1e-5 of the size, in far fewer points than a polygon", () => {
  const face = oneFace((s) => {
    const vertex = s.vertex([3, 0, 9]);
    const ellipse = s.add(`ELLIPSE('',${s.frame([0, 0, 5], [-0.8, 0, 0.6], [0.6, 0, 0.8])},5.,3.)`);
    return s.face(s.add(`CYLINDRICAL_SURFACE('',${s.frame()},3.)`), [
      [s.ring(3, 0)],
      [`-${s.edge(vertex, vertex, ellipse)}`],
    ]);
  });
  const cubics = face.loops.flat().filter(({ degree }) => degree === 3);
  const uvs = cubics.flatMap((curve) => [...curve.sample(200)]);
  const points = face.surface.evaluate(uvs);
  for (let at = 0; at < points.length; at += 3)
    expect(Math.abs(0.6 * (points[at + 2] - 5) - 0.8 * points[at])).toBeLessThan(1e-5 * hypot(6, 6, 9));
  // A polygon within that distance of a circle of radius 3 has 340 corners.
  expect(cubics.reduce((sum, curve) => sum + curve.points.length, 0)).toBeLessThan(100);
  expectArea(face, 30 * PI);
});

test("a slit that joins a hole to the outer loop is no part of the loops", () => {
  const face = oneFace((s) => {
    const [outer, inner] = [5, 2].map((x) => s.vertex([x, 0, 0]));
    const slit = s.edge(outer, inner, s.line([5, 0, 0], [-1, 0, 0]));
    const [rim, hole] = [s.edge(outer, outer, s.circle(5)), s.edge(inner, inner, s.circle(2))];
    return s.face(s.plane(), [[rim, slit, `-${hole}`, `-${slit}`]]);
  });
  expect(face.loops.map(({ length }) => length)).toEqual([1, 1]);
  expectArea(face, 21 * PI, 1e-6);
});

test("a loop that crosses itself is split there, so that the face can be stored and opened again", () => {
  const bowTie = [
    [0, 0, 0],
    [4, 2, 0],
    [4, 0, 0],
    [0, 2, 0],
  ];
  const face = faceOf(iges((add) => trimmed(add, add(108, [0, 0, 1, 0, 0]), [0, polygon(add, bowTie)])));
  expectArea(Face.fromJSON(face.toJSON()), 4, 1e-6);
  expect(closestPoints(face, [2, 0, 0]).distances[0]).toBeCloseTo(2 / Math.sqrt(5), 6);
});
