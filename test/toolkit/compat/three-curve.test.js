import { bezier, circle, closestPoints, Curve, hermite, interpolate, line, Surface, Volume } from "knotwork";
import { toThreeCurve } from "knotwork/three";
import { Curve as ThreeCurve, TubeGeometry, Vector2, Vector3, Vector4 } from "three";
import { describe, expect, test } from "vitest";
import { expectClose } from "../../support/close.js";

const onCircle = (angle) => [2 * Math.cos(angle), 2 * Math.sin(angle), 0];

describe("toThreeCurve", () => {
  test("measures and divides a circle exactly", () => {
    const path = toThreeCurve(circle({ radius: 2 }));
    expect(path).toBeInstanceOf(ThreeCurve);
    expect(path.getLength()).toBeCloseTo(4 * Math.PI, 8);
    path.getSpacedPoints(7).forEach((point, i) => {
      const angle = (2 * Math.PI * i) / 7;
      expectClose(point.toArray(), onCircle(angle), 1e-8);
      expectClose(path.getPointAt(i / 7).toArray(), onCircle(angle), 1e-8);
      expectClose(path.getTangentAt(i / 7).toArray(), [-Math.sin(angle), Math.cos(angle), 0], 1e-8);
    });
    expectClose(path.getPoint(path.getUtoTmapping(0, 3)).toArray(), onCircle(1.5), 1e-8);
    const { array } = new TubeGeometry(path, 8, 0.5, 4, true).attributes.position;
    for (let at = 0; at < array.length; at += 3)
      expect(Math.hypot(Math.hypot(array[at], array[at + 1]) - 2, array[at + 2])).toBeCloseTo(0.5, 6);
  });

  test("t covers any domain, and stops at the ends", () => {
    const path = toThreeCurve(bezier([[0], [0], [4]], { domain: [3, 8] }));
    expectClose(path.getLengths(2), [0, 1, 4], 1e-8);
    expect(path.getTangent(0).toArray()).toEqual([1, 0, 0]);
    expect([-1, 0.5, 2].map((t) => path.getPoint(t, new Vector2()).x)).toEqual([0, 1, 4]);
    expect(path.getPointAt(1.1).x).toBe(4);
    expect(() => path.getPoint(NaN)).toThrow(/t must be a finite number/);
  });

  test("a periodic curve goes round again, also as a clone and from JSON", () => {
    const path = toThreeCurve(
      new Curve({
        degree: 1,
        periodic: true,
        points: [
          [0, 0],
          [3, 0],
          [3, 4],
        ],
      }),
    );
    const start = path.getPoint(0);
    for (const own of [path, path.clone(), toThreeCurve(circle()).fromJSON(path.toJSON())]) {
      expect(own.getLength()).toBeCloseTo(12, 9);
      expect(own.getPoint(1)).toEqual(start);
      expectClose(
        [1.5, -0.5].flatMap((u) => own.getPointAt(u).toArray()),
        [3, 3, 0, 3, 3, 0],
        1e-9,
      );
    }
  });

  test("refuses what is no curve in space", () => {
    expect(() => toThreeCurve(bezier([[0, 0, 0, 0]]))).toThrow(/curve.dimension must be at most 3/);
    expect(() => toThreeCurve({})).toThrow(TypeError);
  });
});

describe("points as objects", () => {
  const lists = [
    [0, 1, 2],
    [3, 5, 4],
    [9, 7, 8],
  ];
  const vectors = lists.map((point) => new Vector3(...point));

  test.each([
    ["a curve", (points) => new Curve({ points })],
    ["a surface", (points) => new Surface({ points: [points, points.toReversed()] })],
    [
      "a volume",
      (points) =>
        new Volume({
          points: [
            [points, points],
            [points, points],
          ],
        }),
    ],
    ["interpolate", (points) => interpolate(points, { tangents: points.slice(1) })],
    ["hermite", (points) => hermite(points, { tangents: points })],
    ["line", ([a, b]) => line(a, b)],
    ["circle", ([center, normal]) => circle({ center, normal })],
    ["closestPoints", (points) => closestPoints(line([0, 0, 0], [9, 9, 9]), points)],
  ])("%s takes them as it takes lists", (_, make) => {
    expect(JSON.stringify(make(vectors))).toBe(JSON.stringify(make(lists)));
  });

  test("without z they are planar, and may be mixed with lists", () => {
    expect(bezier([[0, 1], { x: 2, y: 3 }, new Vector2(4, 5)]).points).toEqual([
      [0, 1],
      [2, 3],
      [4, 5],
    ]);
  });

  test("a fault is named, and a weight is never dropped", () => {
    expect(() => bezier([{ x: 0, y: 0 }, { x: 1 }])).toThrow("points[1][1] must be a finite number");
    expect(() => bezier([new Vector3(), new Vector2()])).toThrow("points[1].length must be 3");
    expect(() => bezier([new Vector4(), new Vector4(1, 1, 1, 2)])).toThrow(/w must be 1 or left out/);
  });
});
