import { computed, reactive } from "@vue/reactivity";
import fc from "fast-check";
import { plane, sphere, Surface, torus } from "knotwork";
import * as ours from "knotwork/three";
import * as THREE from "three";
import { NURBSCurve } from "three/addons/curves/NURBSCurve.js";
import { NURBSSurface } from "three/addons/curves/NURBSSurface.js";
import { NURBSVolume } from "three/addons/curves/NURBSVolume.js";
import { ParametricGeometry } from "three/addons/geometries/ParametricGeometry.js";
import { describe, expect, test } from "vitest";
import { on } from "../../support/backend.js";
import { expectClose, largest, rows } from "../../support/close.js";
import { A, ball, splines } from "../../support/splines.js";
import { range } from "../../support/vectors.js";

const { Vector2, Vector3, Vector4 } = THREE;
const SEEDED = { seed: 1, numRuns: 100 };

const numbers = (vectors) => [vectors].flat().map((vector) => vector.toArray());

function vectors(points, weights) {
  if (typeof points[0] === "number") return new Vector4(points[0], points[1], points[2], weights);
  return points.map((entry, i) => vectors(entry, weights?.[i]));
}

const open = (rank, options) =>
  splines(rank, { degrees: [1, 6 - rank], dimensions: [3, 3], ...options }).filter(
    ({ periodic }) => ![periodic].flat().includes(true),
  );

/** Ours and three's, over the domain. */
const bothCurves = ({ degree, knots, points, weights }) =>
  [ours.NURBSCurve, NURBSCurve].map(
    (Class) => new Class(degree, [...knots], vectors(points, weights), degree, points.length),
  );

const bothSurfaces = ({ degree, knots, points, weights }) =>
  [ours.NURBSSurface, NURBSSurface].map(
    (Class) => new Class(...degree, ...knots.map((list) => [...list]), vectors(points, weights)),
  );

const clamped = (spline) => [spline.knots].flat(2)[0] === [spline.domain].flat(2)[0];

function pointOf(spline, ...ts) {
  const target = new Vector3();
  expect(spline.getPoint(...ts, target)).toBeUndefined();
  return target.toArray();
}

describe("NURBSCurve", () => {
  test("points and lengths are three's, one at a time and on the kernel", () => {
    fc.assert(
      fc.property(open(1), (spline) => {
        const [mine, theirs] = bothCurves(spline);
        for (const divisions of [undefined, 2.5, 301]) {
          for (const method of ["getPoints", "getSpacedPoints"]) {
            const call = () => mine[method](divisions);
            expectClose(numbers(divisions > 300 ? on("wasm", call) : call()), numbers(theirs[method](divisions)), 1e-9);
          }
        }
        expectClose(
          on("wasm", () => mine.getLengths(500)),
          theirs.getLengths(500),
          1e-10,
        );
        expectClose(mine.getLength(), theirs.getLength(), 1e-10);
        expectClose(numbers(mine.getPointAt(0.37)), numbers(theirs.getPointAt(0.37)), 1e-9);
      }),
      SEEDED,
    );
  });

  test("outside the domain it extends the end spans, as three does", () => {
    const [mine, theirs] = [ours.NURBSCurve, NURBSCurve].map((Class) => new Class(2, range(7), vectors(A.points)));
    expectClose(numbers(mine.getPoints(300)), numbers(theirs.getPoints(300)), 1e-12);
    for (const method of ["getPoint", "getTangent"])
      for (const t of [-0.2, 0, 1.1]) expectClose(numbers(mine[method](t)), numbers(theirs[method](t)), 1e-12);
  });

  test("tangents, frames and tubes are three's", () => {
    fc.assert(
      fc.property(open(1, { breaks: false, degrees: [2, 5] }).filter(clamped), (spline) => {
        const [mine, theirs] = bothCurves(spline);
        for (const t of [0, 0.31, 1]) expectClose(numbers(mine.getTangent(t)), numbers(theirs.getTangent(t)), 1e-11);
        const frames = [on("wasm", () => mine.computeFrenetFrames(150, true)), theirs.computeFrenetFrames(150, true)];
        for (const key of ["tangents", "normals", "binormals"])
          expectClose(...frames.map((all) => numbers(all[key])), 1e-6);
        expectClose(
          ...[mine, theirs].map((curve) => new THREE.TubeGeometry(curve, 20).attributes.position.array),
          1e-5,
        );
      }),
      { ...SEEDED, numRuns: 30 },
    );
  });

  test("the tangent is that of the point, where three ignores startKnot and endKnot", () => {
    const make = (Class, ...ends) => new Class(2, range(7), vectors(A.points), ...ends);
    // A uniform quadratic starts along its first leg.
    const leg = new Vector3(1, 2, 0).normalize();
    expectClose(numbers(make(ours.NURBSCurve, 2, 4).getTangent(0)), numbers(leg));
    expect(make(NURBSCurve, 2, 4).getTangent(0).distanceTo(leg)).toBeGreaterThan(0.1);
    const backwards = make(ours.NURBSCurve, 4, 2);
    expectClose(numbers(backwards.getTangent(1).negate()), numbers(leg));
    expectClose(numbers(backwards.computeFrenetFrames(200).tangents[200].negate()), numbers(leg));
  });

  test.each([0, 1e6])("where the derivative vanishes, the tangent is its limit, %d from the origin", (offset) => {
    const points = [
      [0, 0],
      [0, 0],
      [3, 4],
      [3, 9],
      [3, 9],
    ].map(([x, y], i) => new Vector4(x + offset, y, offset, 1 + i / 3));
    const curve = new ours.NURBSCurve(3, [0, 0, 0, 0, 0.4, 1, 1, 1, 1], points);
    const { tangents } = curve.computeFrenetFrames(200);
    expectClose(numbers([curve.getTangent(0), tangents[0]]), [0.6, 0.8, 0, 0.6, 0.8, 0], 1e-9);
    expectClose(numbers([curve.getTangent(1), tangents[200]]), [0, 1, 0, 0, 1, 0], 1e-9);
    for (const point of curve.controlPoints) point.copy(points[0]);
    expectClose(numbers(curve.getTangent(0.5)), [0, 0, 0]);
  });

  test("the next call sees a change in place", () => {
    const curves = bothCurves({ ...A, weights: [1, 1, 1, 1] });
    const edits = [
      (curve) => (curve.controlPoints[1].y = -3),
      (curve) => (curve.controlPoints[2].w = 5),
      (curve) => (curve.controlPoints[0] = new Vector4(1, 1, 1, 2)),
      (curve) => (curve.knots[3] = 0.4),
      (curve) => (curve.controlPoints.push(new Vector4(9, 9, 9)), curve.knots.splice(4, 0, 1.5), curve.endKnot++),
      (curve) => Object.assign(curve, { degree: 1, knots: [0, 0, 1, 2, 3, 4, 4], startKnot: 0, endKnot: 6 }),
    ];
    for (const edit of edits) {
      const results = curves.map((curve) => {
        curve.getPoints(300);
        edit(curve);
        curve.needsUpdate = true;
        return [numbers([curve.getPoint(0.3), curve.getTangent(0.3), ...curve.getPoints(300)]), curve.getLength()];
      });
      expectClose(...results, 1e-12);
    }
  });

  test("it has three's fields, copies and JSON, and ends on its control points", () => {
    const points = [new Vector2(0.1, 0.7), new Vector3(1, 2, 3), new Vector4(0.7, 0.1, 0.3, 0.7)];
    const knots = [0.3, 0.3, 0.3, 0.9, 0.9, 0.9];
    const [mine, theirs] = [ours.NURBSCurve, NURBSCurve].map((Class) => new Class(2, knots, points));
    expect(mine).toBeInstanceOf(THREE.Curve);
    expect({ ...mine }).toEqual({ ...theirs });
    expect(mine.knots).toBe(knots);
    expect(JSON.stringify(mine)).toBe(JSON.stringify(theirs));
    for (const copy of [mine.clone(), new ours.NURBSCurve().fromJSON(theirs.toJSON())]) {
      expect(copy).toStrictEqual(mine);
      expect(copy.controlPoints[0]).not.toBe(mine.controlPoints[0]);
      expect(copy.knots).not.toBe(knots);
    }
    expect(numbers([mine.getPoint(1), mine.getPoints(300)[300]])).toEqual(Array(2).fill([0.7, 0.1, 0.3]));
  });

  test("batch methods call a subclass's getPoint", () => {
    class Raised extends ours.NURBSCurve {
      getPoint(t, target) {
        return super.getPoint(t, target).setZ(7);
      }
    }
    const curve = new Raised(2, A.knots, vectors(A.points));
    expect([curve.getPoints(300)[9].z, curve.getSpacedPoints(300)[9].z]).toEqual([7, 7]);
  });

  test.each([
    [(curve) => (curve.controlPoints[1].y = NaN), /controlPoints\[1\]\.y must be a finite number, but got NaN/],
    [(curve) => (curve.controlPoints.length = 2), /controlPoints\.length must be at least 4/],
    [(curve) => (curve.knots[3] = 3), /knots\[4\] must be at least knots\[3\]/],
    [(curve) => (curve.knots[0] = NaN), /knots\[0\] must be a finite number/],
    [(curve) => (curve.endKnot = 9), /endKnot must be an integer from 0 to 6/],
    [(curve) => (curve.degree = 1.5), /degree must be an integer/],
    [(curve) => curve.controlPoints.forEach((point) => (point.w = 0)), /zero denominator|weights/],
  ])("bad input gets an error, not NaN: %#", (edit, message) => {
    const curve = new ours.NURBSCurve(2, [...A.knots], vectors(A.points));
    expect(() => curve.getPoint(NaN)).toThrow(/t must be a finite number/);
    edit(curve);
    expect(() => curve.getPoint(0.2)).toThrow(message);
    expect(() => curve.getPoints(300)).toThrow(message);
  });
});

describe("NURBSSurface and NURBSVolume", () => {
  /** t for a share of the domain, which on unclamped knots is not the whole knot vector. */
  const inDomain = ({ knots, domain }, shares) =>
    domain.map(([lo, hi], a) => (lo + shares[a] * (hi - lo) - knots[a][0]) / (knots[a].at(-1) - knots[a][0]));
  const shares = fc.array(
    fc.integer({ min: 0, max: 97 }).map((n) => n / 97),
    { minLength: 3, maxLength: 3 },
  );

  test("a surface has three's fields and points, after a change in place too", () => {
    fc.assert(
      fc.property(open(2), shares, (spline, at) => {
        const both = bothSurfaces(spline);
        expect({ ...both[0] }).toEqual({ ...both[1] });
        expectClose(...both.map((surface) => pointOf(surface, ...inDomain(spline, at))), 1e-11);
        for (const surface of both) for (const row of surface.controlPoints) row[1].set(1, 2, 3, 0.5);
        expectClose(...both.map((surface) => pointOf(surface, ...inDomain(spline, at))), 1e-11);
      }),
      SEEDED,
    );
  });

  test("so has a volume", () => {
    fc.assert(
      fc.property(open(3, { spans: 3 }), shares, (spline, at) => {
        const { degree, knots, points, weights } = spline;
        const both = [ours.NURBSVolume, NURBSVolume].map(
          (Class) => new Class(...degree, ...knots, vectors(points, weights)),
        );
        expect({ ...both[0] }).toEqual({ ...both[1] });
        for (const volume of both) volume.controlPoints[1][1][1].x += 5;
        expectClose(...both.map((volume) => pointOf(volume, ...inDomain(spline, at))), 1e-11);
      }),
      { ...SEEDED, numRuns: 40 },
    );
  });

  test("bad input gets an error, not NaN", () => {
    const [surface] = bothSurfaces(ball());
    expect(() => pointOf(surface, 0.5, undefined)).toThrow(/t2 must be a finite number/);
    surface.controlPoints[1][2].w = Infinity;
    expect(() => pointOf(surface, 0.1, 0.4)).toThrow(/controlPoints\[1\]\[2\]\.w must be a finite number/);
    surface.controlPoints[0].length = 1;
    expect(() => pointOf(surface, 0.1, 0.4)).toThrow(/controlPoints\[0\]\.length must be at least 5/);
    expect(() => new ours.NURBSSurface(1, 1, [0, 0, 1, 1], [0, 0, 1, 1], [[]])).toThrow(/controlPoints\.length/);
  });
});

describe("SurfaceGeometry", () => {
  test("it has ParametricGeometry's vertices, with v fastest", () => {
    const [mine, theirs] = bothSurfaces(
      torus({ radius: 3 }).with({ knots: [ball().knots[0], ball().knots[0]], periodic: false }),
    );
    const expected = new ParametricGeometry((u, v, target) => theirs.getPoint(u, v, target), 7, 5);
    for (const surface of [mine, theirs]) {
      const geometry = on("wasm", () => new ours.SurfaceGeometry(surface, 7, 5));
      expect(geometry.index.count).toBe(expected.index.count);
      // three's normals come from differences.
      for (const [name, tolerance] of Object.entries({ position: 1e-5, uv: 0, normal: 1e-3 })) {
        const { array, itemSize } = expected.getAttribute(name);
        const byVertex = rows(array, itemSize);
        const transposed = range(48, (k) => byVertex[(k % 6) * 8 + Math.floor(k / 6)]);
        expectClose(geometry.getAttribute(name).array, transposed, tolerance);
      }
    }
  });

  test("a list is one geometry, whose front faces three can pick, after an update too", () => {
    const geometry = new ours.SurfaceGeometry([plane([-1, -1], [2, 0], [0, 2]), sphere({ center: [5, 0, 0] })], 64, 64);
    const mesh = new THREE.Mesh(geometry);
    const heightAt = (x) =>
      new THREE.Raycaster(new Vector3(x, 1e-3, 9), new Vector3(0, 0, -1)).intersectObject(mesh)[0].point.z;
    expectClose([heightAt(0.11), heightAt(5.001)], [0, 1], 1e-3);
    expect(geometry.groups.map(({ start, materialIndex }) => [start, materialIndex])).toEqual([
      [0, 0],
      [6 * 64 * 64, 1],
    ]);

    const { position, normal, uv } = geometry.attributes;
    const { array, version } = position;
    uv.array[0] = 0.25;
    geometry.update([sphere({ radius: 2 }), sphere({ center: [50, 0, 0], radius: 3 })]);
    expectClose([heightAt(0.001), heightAt(50.001)], [2, 3], 1e-3);
    expect(geometry.attributes.position.array).toBe(array);
    expect([position.version, normal.version, uv.array[0]]).toEqual([version + 1, version + 1, 0.25]);
    expectClose(
      normal.array.subarray(0, 300).map((x) => 2 * x),
      array.subarray(0, 300),
      1e-3,
    );
  });

  test("an update sees a NURBSSurface that was changed in place, and a clone has arrays of its own", () => {
    const [surface] = bothSurfaces(ball());
    const geometry = new ours.SurfaceGeometry(surface);
    const clone = geometry.clone();
    for (const point of surface.controlPoints.flat()) point.z *= 4;
    expect([clone.update(), geometry].map(({ attributes }) => largest(attributes.position.array))).toEqual([4, 1]);
    const loaded = new THREE.BufferGeometryLoader().parse(geometry.toJSON());
    expectClose(loaded.attributes.position.array, geometry.attributes.position.array, 0);
  });

  test.each([
    ["a point", [0, 0, 0]],
    ["a line", [0, 0, 1]],
  ])("it draws on through a surface that has collapsed to %s", (_, scale) => {
    const flat = sphere().with({
      points: sphere().points.map((row) => row.map((point) => point.map((x, c) => x * scale[c]))),
    });
    const whole = new ours.SurfaceGeometry([sphere(), sphere()]);
    const geometry = new ours.SurfaceGeometry([flat, flat]);
    expect([geometry.index.array, geometry.attributes.uv.array]).toEqual([
      whole.index.array,
      whole.attributes.uv.array,
    ]);
    const { position, normal } = geometry.update([sphere(), sphere()]).attributes;
    expect([position.array, normal.array]).toEqual([whole.attributes.position.array, whole.attributes.normal.array]);
    geometry.update([flat, sphere()]);
    expectClose(
      position.array,
      whole.attributes.position.array.map((x, i) => (i < 243 ? x * scale[i % 3] : x)),
      2e-6,
    );
    expectClose(
      normal.array,
      whole.attributes.normal.array.map((x, i) => (i < 243 ? 0 : x)),
      0,
    );
  });

  test("the part of a collapsed surface that has area keeps its normals, and other faults still throw", () => {
    const points = range(41, (i) => i).map((i) => [
      [i, 0, 0],
      [i, i > 36 ? 1 : 0, 0],
    ]);
    const { array } = new ours.SurfaceGeometry(new Surface({ points, degree: 1 }), 40, 1).attributes.normal;
    expectClose([...array.slice(0, 3), ...array.slice(-3)], [0, 0, 0, 0, 0, 1], 0);
    const pole = new Surface({
      points: points.slice(-2),
      weights: [
        [1, 1],
        [-1, -1],
      ],
    });
    expect(() => new ours.SurfaceGeometry(pole)).toThrow(/denominator|weight/);
  });

  test("an update leaves out an attribute that was deleted, in a clone too", () => {
    const geometry = new ours.SurfaceGeometry([sphere(), sphere()]).deleteAttribute("normal").deleteAttribute("uv");
    for (const each of [geometry.clone(), geometry]) {
      const { attributes } = each.update([sphere(), sphere({ radius: 2 })]);
      expect([Object.keys(attributes), largest(attributes.position.array)]).toEqual([["position"], 2]);
    }
  });

  test("it works in Vue's state, where it follows a NURBSSurface, and so does a NURBSCurve", () => {
    const path = new ours.NURBSCurve(1, [0, 0, 1, 1], [new Vector3(), new Vector3(4, 0, 0)]);
    const state = reactive({ path, surface: bothSurfaces(ball())[0], geometry: new ours.SurfaceGeometry(sphere()) });
    const top = computed(() => largest(state.geometry.clone().update(state.surface).attributes.position.array));
    const middle = computed(() => [state.path.getPoint(0.5).x, state.path.getPoints(200)[100].x]);
    expect([top.value, middle.value]).toEqual([1, [2, 2]]);
    for (const point of state.surface.controlPoints.flat()) point.z *= 4;
    state.path.controlPoints[1].x = 8;
    expect([top.value, middle.value]).toEqual([4, [4, 4]]);
    expect(largest(state.geometry.update(sphere({ radius: 3 })).attributes.position.array)).toBe(3);
    expectClose(state.path.computeFrenetFrames(200).tangents[100].toArray(), [1, 0, 0], 0);
  });

  test("bad input gets an error", () => {
    expect(() => new ours.SurfaceGeometry([sphere(), {}])).toThrow(/surfaces\[1\] must be a Surface or a NURBSSurface/);
    expect(() => new ours.SurfaceGeometry(sphere(), 0)).toThrow(/slices must be an integer of at least 1/);
    expect(() => new ours.SurfaceGeometry(sphere(), 1e6, 1e6)).toThrow(RangeError);
    expect(() => new ours.SurfaceGeometry(sphere()).update([])).toThrow(/the number of surfaces must be 1/);
  });
});
