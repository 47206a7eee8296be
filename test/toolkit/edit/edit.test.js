// Every edit leaves the shape as it was.

import fc from "fast-check";
import * as knotwork from "knotwork";
import { Matrix4, PerspectiveCamera, Vector3 } from "three";
import verb from "verb-nurbs/build/js/verb.es.js";
import { describe, expect, test } from "vitest";
import { expectClose, largest, rows } from "../../support/close.js";
import { A, ball, domainsOf, forAll, Q, seeded, splines, SQUARE } from "../../support/splines.js";
import { distance, linspace, range } from "../../support/vectors.js";

const { antiderivative, bezier, clamp, Curve, elevateDegree, hodograph, insertKnot, isocurve, join, refineKnots } =
  knotwork;
const { removeKnot, removeKnots, reverse, split, subrange, toBeziers, transform, withDomain } = knotwork;

const onAxis = (value, axis) => (Array.isArray(value) ? value[axis] : value);
const knotsOf = (spline, axis) => (spline instanceof Curve ? spline.knots : spline.knots[axis]);

/** Random parameters, which miss the knots: at a break the two sides differ. */
function probes(spline) {
  const random = seeded(5);
  return range(40, () => domainsOf(spline).map(([lo, hi]) => lo + random() * (hi - lo)));
}

function expectSameShape(edited, original, map = (parameters) => parameters, tolerance = 2e-13) {
  const parameters = probes(edited);
  expectClose(edited.evaluate(parameters.flat()), original.evaluate(parameters.map(map).flat()), tolerance);
}

describe.each([1, 2, 3])("with %i axes", (rank) => {
  /** `check` gets a spline, an axis, and a source of parameters along it: a third of them knots. */
  const always = (check, options) =>
    forAll(
      [splines(rank, options), fc.nat(rank - 1), fc.nat()],
      (spline, axis, seed) => {
        const random = seeded(seed);
        const [lo, hi] = domainsOf(spline)[axis];
        const inner = knotsOf(spline, axis).filter((u) => u > lo && u < hi);
        const pick = () =>
          inner.length > 0 && random() < 0.33
            ? inner[Math.floor(random() * inner.length)]
            : lo + (0.01 + 0.98 * random()) * (hi - lo);
        check(spline, axis, pick, [lo, hi]);
      },
      [200, 50, 10][rank - 1],
    );

  test("insertKnot and refineKnots, which removeKnot undoes", () => {
    always((spline, axis, pick, [lo]) => {
      const u = pick();
      const room = (knot) => onAxis(spline.degree, axis) + 1 - knotsOf(spline, axis).filter((x) => x === knot).length;
      const times = Math.min(room(u), 2);
      const finer = insertKnot(spline, u, { times, axis });
      expectSameShape(finer, spline);
      expect(knotsOf(finer, axis)).toEqual([...knotsOf(spline, axis), ...Array(times).fill(u)].sort((a, b) => a - b));
      expectSameShape(
        refineKnots(
          spline,
          [...new Set([pick(), pick(), lo, pick()])].filter((x) => room(x) > 0),
          { axis },
        ),
        spline,
      );
      const undone = removeKnot(finer, u, { times, axis });
      expectSameShape(undone, spline, undefined, 1e-9);
      // A loop keeps degree + 1 points.
      if (onAxis(spline.degree, axis) < 6) expect(knotsOf(undone, axis)).toEqual(knotsOf(spline, axis));
    });
  });

  test("removeKnots stays within its tolerance", () => {
    always((spline, axis) => {
      for (const tolerance of [0.02, 0.3, 2]) {
        const coarser = removeKnots(spline, { tolerance, axis });
        const parameters = probes(spline);
        expect(
          Math.max(...parameters.map((at) => distance(coarser.point(...at), spline.point(...at)))),
        ).toBeLessThanOrEqual(tolerance);
      }
    });
  });

  test("elevateDegree", () => {
    always((spline, axis) => {
      const higher = elevateDegree(spline, { by: 2, axis });
      expect([onAxis(higher.degree, axis), higher.periodic]).toEqual([
        onAxis(spline.degree, axis) + 2,
        spline.periodic,
      ]);
      expectSameShape(higher, spline);
    });
  });

  test("clamp, split, subrange and toBeziers keep the parameterisation", () => {
    always((spline, axis, pick, [lo, hi]) => {
      const u = pick();
      const halves = split(spline, u, { axis });
      expect(halves.map((half) => domainsOf(half)[axis])).toEqual([
        [lo, u],
        [u, hi],
      ]);
      const pieces = toBeziers(spline, { axis });
      for (const piece of pieces) expect(new Set(knotsOf(piece, axis)).size).toBe(2);
      const part = subrange(spline, u, onAxis(spline.periodic, axis) ? u + 0.9 * (hi - lo) : (u + hi) / 2, { axis });
      for (const edited of [clamp(spline, { axis }), ...halves, part, ...pieces]) expectSameShape(edited, spline);
    });
  });

  test("join undoes split, across degrees", () => {
    always(
      (spline, axis, pick) => {
        const [first, second] = split(spline, pick(), { axis });
        expectSameShape(join([first, elevateDegree(second, { axis: 0 })], { axis }), spline);
      },
      { breaks: false, degrees: [1, 3] },
    );
  });

  test("reverse and withDomain", () => {
    always((spline, axis, _, [lo, hi]) => {
      expect(reverse(spline, { axis }).domain).toEqual(spline.domain);
      expectSameShape(reverse(spline, { axis }), spline, (at) => at.with(axis, lo + hi - at[axis]));
      expectSameShape(
        withDomain(spline, [3, 5], { axis }),
        spline,
        (at) => at.with(axis, lo + ((at[axis] - 3) / 2) * (hi - lo)),
        1e-12,
      );
    });
  });

  test("hodograph is the derivative, and undoes antiderivative", () => {
    always(
      (spline, axis) => {
        const parameters = probes(spline).flat();
        const expected = spline.evaluate(parameters, {
          derivative: rank === 1 ? 2 : range(rank, (a) => (a === axis ? 2 : 0)),
        });
        expectClose(
          hodograph(spline, { order: 2, axis }).evaluate(parameters),
          expected,
          1e-12 * (1 + largest(expected)),
        );
        expectSameShape(hodograph(antiderivative(spline, { axis }), { axis }), spline, undefined, 1e-12);
      },
      { rational: false },
    );
  });
});

test("isocurves lie on their surface", () => {
  forAll([splines(2)], (surface) => {
    for (const [u, v] of [...probes(surface).slice(0, 3), surface.domain.map(([lo]) => lo)]) {
      expectClose(isocurve(surface, { u }).point(v), surface.point(u, v));
      expectClose(isocurve(surface, { v }).point(u), surface.point(u, v));
    }
  });
});

test("the ends of rational pieces meet bit for bit", () => {
  forAll([splines(1, { rational: true, breaks: false, degrees: [1, 5] })], (given) => {
    const curve = clamp(given);
    const [lo, hi] = curve.domain;
    for (const pieces of [toBeziers(curve), split(curve, 0.3 * lo + 0.7 * hi), [elevateDegree(curve)]]) {
      const starts = [...pieces.map(({ points }) => points[0]), curve.points.at(-1)];
      expect(starts).toEqual([curve.points[0], ...pieces.map(({ points }) => points.at(-1))]);
    }
  });
});

test("textbook results", () => {
  const curve = new Curve(A);
  expect(insertKnot(curve, 1).points).toEqual([
    [0, 0],
    [1, 2],
    [2, 2],
    [3, 2],
    [6, 1],
  ]);
  expectClose(elevateDegree(bezier([[0], [3], [0]])).points, [0, 2, 2, 0]);
  expectClose(antiderivative(bezier([[0], [2]]), { start: [5] }).point(0.5), [5.25]);
  expect(toBeziers(ball())).toHaveLength(8);
  expect(removeKnot(curve, 1).knots).toEqual(A.knots);
  expect(removeKnots(refineKnots(curve, [0.1, 0.5, 0.5, 1.7])).knots).toEqual(A.knots);
  expect(join([curve, reverse(curve)]).domain).toEqual([0, 4]);
});

test("refinement and elevation agree with verb", () => {
  const open = splines(1, { rational: true, breaks: false, degrees: [2, 5], dimensions: [3, 3] }).map((curve) =>
    withDomain(clamp(curve), [0, 1]),
  );
  const toVerb = ({ degree, knots, points, weights }) => ({
    degree,
    knots: [...knots],
    controlPoints: points.map((point, i) => [...point, 1].map((x) => x * weights[i])),
  });
  forAll(
    [open],
    (curve) => {
      const { Modify } = verb.eval;
      expectClose(
        toVerb(refineKnots(curve, [0.21, 0.73])).controlPoints,
        Modify.curveKnotRefine(toVerb(curve), [0.21, 0.73]).controlPoints,
        1e-12,
      );
      const [span] = toBeziers(curve);
      expectClose(
        toVerb(elevateDegree(span)).controlPoints,
        Modify.curveElevateDegree(toVerb(span), curve.degree + 1).controlPoints,
        1e-12,
      );
    },
    40,
  );
});

test("transform agrees with three, projections included", () => {
  const turn = new Matrix4().makeRotationAxis(new Vector3(1, 2, 2).normalize(), 0.7).setPosition(1, 2, -9);
  const view = new PerspectiveCamera(50, 1.5, 1, 20).projectionMatrix.clone().multiply(turn);
  for (const curve of [new Curve(Q), bezier(range(5, (i) => [i, Math.sin(i), 1 - i]))]) {
    for (const matrix of [turn, view]) {
      const expected = linspace(0, 1, 9).map((u) => new Vector3(...curve.point(u)).applyMatrix4(matrix).toArray());
      expectClose(transform(curve, matrix.elements).sample(9), expected);
    }
  }
  expect(transform(bezier(SQUARE), turn).weights).toBeUndefined();
  expect(transform(bezier(SQUARE), [0, 1, -1, 0, 5, 6]).points).toEqual(rows([5, 6, 5, 8, 3, 8, 3, 6], 2));
});

test("100,000 control points are edited in one sweep", () => {
  const curve = new Curve({
    points: Float64Array.from({ length: 100_000 }, (_, i) => Math.sin(i / 5000)),
    dimension: 1,
  });
  expectSameShape(elevateDegree(refineKnots(curve, linspace(0.0000013, 0.9999, 100_000))), curve);
  expect(removeKnots(curve, { tolerance: 1e-3 }).points.length).toBeLessThan(1000);
});

test.each([
  [() => insertKnot(new Curve(A), 3), "u must be in the domain [0, 2]"],
  [() => insertKnot(new Curve(A), 1, { times: 3 }), "the multiplicity of the knot 1 must be at most 3"],
  [() => insertKnot(new Curve(A), 1, { axis: 1 }), "axis must be an integer from 0 to 0"],
  [() => insertKnot(new Curve(A), 1, { time: 1 }), 'options must be among times, axis, but got "time"'],
  [() => insertKnot(A, 1), "spline must be a Curve or a Surface or a Volume"],
  [() => split(new Curve(A), 2), "strictly inside the domain"],
  [() => subrange(new Curve(A), 1, 1), "to must be greater than from"],
  [() => removeKnot(new Curve(A), 0.5), "u must be a knot"],
  [() => join([new Curve(A), new Curve(A)]), "the gap between splines[0] and splines[1]"],
  [() => hodograph(new Curve(Q)), "must be polynomial"],
  [() => elevateDegree(new Curve(A), { by: 127 }), "by must be an integer from 0 to 126"],
  [() => transform(new Curve(A), [1, 2, 3]), "matrix.length must be 9 or 6 or 4 or 16"],
  [() => transform(new Curve(A), [1, 0, 1, 0, 1, 0, 0, 0, 0]), "sends number 0 to infinity"],
])("bad input: $1", (work, message) => {
  expect(work).toThrow(message);
});
