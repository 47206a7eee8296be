// The boundary representation under the items of a CAD file. It is not public, so these tests run on the source.

import { describe, expect, test } from "vitest";
import { pointOnBasisCurve } from "../../../toolkit/brep/basis-curve.ts";
import { invertOnElementary, pointOnBasisSurface } from "../../../toolkit/brep/basis-surface.ts";
import { endOf, startOf } from "../../../toolkit/brep/topology.ts";
import { reversedBrep, transformBrep } from "../../../toolkit/brep/transform-body.ts";
import { signedVolume } from "../../../toolkit/brep/volume.ts";
import { linkedLoops, linkedShells } from "../../../toolkit/brep/indexing.ts";
import { brepFaceOf } from "../../../toolkit/formats/body/boundary.ts";
import { readCad } from "../../../toolkit/formats/read/cad-file.ts";
import { expectClose } from "../../support/close.js";
import { circle, composite, iges, polygon, tetrahedron, trimmed } from "../../support/iges.js";
import { stepOf } from "../../support/step.js";
import { cross, dot, minus } from "../../support/vectors.js";

const { PI } = Math;
const brepOf = (text) => brepFaceOf(readCad(text).items[0]).brep;
const kindsOf = ({ bases }) => bases.map(({ kind }) => kind);

/** For each edge, the faces that share it. */
function facesAround({ edges, coedges }) {
  return Array.from(edges.coedges, (first) => {
    const faces = [coedges.faces[first]];
    for (let k = coedges.partners[first]; k !== first; k = coedges.partners[k]) faces.push(coedges.faces[k]);
    return faces.sort();
  });
}

const volumeOf = (brep) => signedVolume(linkedShells(brep).flatMap(({ faces }) => faces));

/** Loops are connected, splines lie on their bases, and `reversed` says how their normals compare. */
function expectSound(brep) {
  const { edges, faces } = brep;
  edges.bases.forEach((basis, k) => {
    for (const end of [0, 1]) {
      const point = edges.splines[k].point(edges.splines[k].domain[end]);
      expectClose(pointOnBasisCurve(basis, edges.ranges[2 * k + end]), point, 1e-12);
      expectClose(brep.vertices.subarray(3 * edges.vertices[2 * k + end]).slice(0, 3), point, 1e-12);
    }
  });
  faces.bases.forEach((basis, face) => {
    for (const loop of linkedLoops({ brep, face }))
      loop.forEach((coedge, k) => expect(startOf(coedge)).toBe(endOf(loop.at(k - 1))));
    const spline = faces.splines[face];
    const [s, t] = spline.domain.map(([lo, hi]) => lo + 0.43 * (hi - lo));
    const [u, v] = invertOnElementary(basis, spline.point(s, t));
    const point = pointOnBasisSurface(basis, u, v);
    expectClose(point, spline.point(s, t), 1e-12);
    const [alongU, alongV] = [pointOnBasisSurface(basis, u + 1e-6, v), pointOnBasisSurface(basis, u, v + 1e-6)];
    expect(dot(cross(minus(alongU, point), minus(alongV, point)), spline.normal(s, t)) < 0).toBe(
      faces.reversed[face] === 1,
    );
  });
}

test("a cylinder keeps the kinds of its surfaces and curves, and which faces share each edge", () => {
  const brep = brepOf(stepOf((s) => s.solid(s.cylinder(2, 3))));
  expect(kindsOf(brep.faces)).toEqual(["cylinder", "plane", "plane"]);
  expect([brep.faces.bases[0].radius, [...brep.faces.reversed]]).toEqual([2, [0, 1, 0]]);
  expect([kindsOf(brep.edges), brep.edges.bases.map(({ a }) => a)]).toEqual([
    ["circle", "circle"],
    [2, 2],
  ]);
  expect(facesAround(brep)).toEqual([
    [0, 1],
    [0, 2],
  ]);
  expect(volumeOf(brep)).toBeCloseTo(12 * PI, 3);
  expectSound(brep);
});

test("a tetrahedron of IGES has 4 vertices, 6 lines and 4 planes, and each edge runs both ways", () => {
  const brep = brepOf(iges((add) => tetrahedron(add, 3)));
  expect([brep.vertices.length / 3, kindsOf(brep.edges), kindsOf(brep.faces)]).toEqual([
    4,
    Array(6).fill("line"),
    Array(4).fill("plane"),
  ]);
  const { partners, reversed } = brep.coedges;
  expect(Array.from(partners, (partner, k) => reversed[partner] + reversed[k])).toEqual(Array(12).fill(1));
  expect(volumeOf(brep)).toBeCloseTo(4.5, 9);
  expectSound(brep);
});

describe.each([true, false])("a void whose faces the file gives outward: %s", (outward) => {
  const hollow = (outer, inner, height) =>
    stepOf((s) => {
      const [hole, core] = [s.cylinder(outer, height), s.cylinder(inner, height)];
      const oriented = (faces, sense) =>
        faces.map((face) => s.add(`ORIENTED_FACE('',*,${face},${sense ? ".T." : ".F."})`));
      const shell = s.shell([...oriented(hole, outward), ...(inner ? oriented(core, !outward) : [])]);
      return s.add(`BREP_WITH_VOIDS('',${s.shell([s.ball(9)])},(${shell}))`);
    });

  test.each([
    [2, 1, 3],
    [2, 1.998, 3],
    [5, 1, 0.005],
  ])("is a shell of its own that faces inward, between the radii %d and %d and %d high", (outer, inner, height) => {
    const brep = brepOf(hollow(outer, inner, height));
    expect([[...brep.shells.faceStarts], [...brep.shells.voids]]).toEqual([
      [0, 1, 7],
      [0, 1],
    ]);
    expect([...brep.faces.reversed]).toEqual([0, 1, 0, 1, 0, 1, 0]);
    expectSound(brep);
  });
});

describe("a swept surface that is an elementary one is kept as that", () => {
  const XZ = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0];
  const arc = (add, x, from, to) =>
    add(100, [0, x, 0, x + Math.cos(from), Math.sin(from), x + Math.cos(to), Math.sin(to)], { matrix: add(124, XZ) });
  const revolved = (profile) => iges((add) => add(120, [add(110, [0, 0, 0, 0, 0, 1]), profile(add), 0, 2]));

  test.each([
    [{ kind: "cylinder", radius: 2 }, (add) => add(110, [2, 0, 0, 2, 0, 3])],
    [{ kind: "cylinder", radius: 2 }, (add) => add(110, [0, 2, 3, 0, 2, 0])],
    [{ kind: "cone", slope: 0.5 }, (add) => add(110, [1, 0, 0, 2, 0, 2])],
    [{ kind: "cone", slope: -0.5 }, (add) => add(110, [-1, 0, 2, -2, 0, 0])],
    [{ kind: "plane" }, (add) => add(110, [1, 0, 4, 3, 0, 4])],
    [{ kind: "plane" }, (add) => add(110, [3, 0, 4, 1, 0, 4])],
    [{ kind: "sphere", minor: 1 }, (add) => arc(add, 0, -1, 1)],
    [{ kind: "sphere", minor: 1 }, (add) => arc(add, 0, 2, 4)],
    [{ kind: "torus", major: 3, minor: 1 }, (add) => arc(add, 3, 0, 2)],
    [{ kind: "torus", major: 3, minor: 1 }, (add) => arc(add, -3, 1, 5)],
  ])("a revolution as %j", (expected, profile) => {
    const brep = brepOf(revolved(profile));
    expect(brep.faces.bases[0]).toMatchObject(expected);
    expectSound(brep);
  });

  test.each([4, -4])("an extrusion of a circle by %d as a cylinder", (height) => {
    const brep = brepOf(iges((add) => add(122, [circle(add, 0, 0, 0, 2), 2, 0, height])));
    expect(brep.faces.bases[0]).toMatchObject({ kind: "cylinder", radius: 2 });
    expectSound(brep);
  });

  test("but a hyperboloid and a leaning cylinder are not", () => {
    expect(kindsOf(brepOf(revolved((add) => add(110, [1, -1, 0, 1, 1, 2]))).faces)).toEqual(["revolution"]);
    expect(kindsOf(brepOf(iges((add) => add(122, [circle(add, 0, 0, 0, 2), 3, 0, 4]))).faces)).toEqual(["extrusion"]);
  });
});

describe("sewing loose faces", () => {
  const planar = (add, normal, level, boundary) => trimmed(add, add(108, [normal, level, 0]), [0, boundary]);
  /** The unit cube, with its top raised by `gap`. */
  const cube = (gap, resolution) =>
    iges(
      (add) => {
        for (const [axis, side] of [0, 1, 2].flatMap((axis) => [
          [axis, 0],
          [axis, 1],
        ])) {
          const level = side + (axis === 2 ? side * gap : 0);
          const corners = [
            [0, 0],
            [1, 0],
            [1, 1],
            [0, 1],
          ].map((corner) => corner.toSpliced(axis, 0, level));
          planar(add, [0, 0].toSpliced(axis, 0, 1), level, polygon(add, corners));
        }
      },
      { resolution },
    );
  const freeEdges = (brep) => facesAround(brep).filter((faces) => faces.length === 1).length;

  test("gives a cube 8 vertices and 12 edges", () => {
    const brep = brepOf(cube(0, 1e-6));
    expect([brep.vertices.length / 3, brep.edges.bases.length, freeEdges(brep)]).toEqual([8, 12, 0]);
    expectSound(brep);
  });

  test("closes a gap within the file's resolution, and no wider one", () => {
    expect([freeEdges(brepOf(cube(2e-5, 5e-5))), freeEdges(brepOf(cube(2e-5, 1e-5)))]).toEqual([0, 8]);
  });

  test("does not trust a resolution that is coarse for the body", () => {
    expect(freeEdges(brepOf(cube(1e-3, 0.1)))).toBe(8);
  });

  test("joins one curve under other parameters, and not two curves between the same ends", () => {
    const upper = (add, entry) => add(100, [0, 0, 0, 1, 0, -1, 0], entry);
    const points = [-1, 0, 0, -1, 1, 0, 0, 1, 0, 1, 1, 0, 1, 0, 0];
    const weights = [1, Math.SQRT1_2, 1, Math.SQRT1_2, 1];
    const text = iges((add) => {
      planar(add, [0, 0, 1], 0, composite(add, [upper(add), add(100, [0, 0, 0, -1, 0, 1, 0])]));
      const backwards = add(126, [4, 2, 0, 0, 0, 0, [0, 0, 0, 0.2, 0.2, 1, 1, 1], weights, points, 0, 1]);
      const sides = [
        [1, 0, 0, 0, 5, 0],
        [0, 5, 0, -1, 0, 0],
      ].map((ends) => add(110, ends));
      planar(add, [0, 0, 1], 0, composite(add, [backwards, ...sides]));
    });
    const brep = brepOf(text);
    expect(facesAround(brep)).toEqual([[0, 1], [0], [1], [1]]);
    expectSound(brep);
  });
});

test("a mirrored and scaled body keeps its kinds, and faces outward again once it is reversed", () => {
  const brep = brepOf(stepOf((s) => s.solid(s.drum(s.add(`CONICAL_SURFACE('',${s.frame()},1.,${PI / 4})`), 1, 3, 2))));
  const mirrored = transformBrep(brep, [0, 2, 0, 0, 2, 0, 0, 0, 0, 0, 2, 0, 5, 6, 7, 1]);
  expect([kindsOf(mirrored.faces), mirrored.edges.bases.map(({ a }) => a)]).toEqual([
    ["cone", "plane", "plane"],
    [2, 6],
  ]);
  const volume = (8 * 26 * PI) / 3;
  expectClose([volumeOf(mirrored), volumeOf(reversedBrep(mirrored))], [-volume, volume], 1e-4 * volume);
  [mirrored, reversedBrep(mirrored)].forEach(expectSound);
});
