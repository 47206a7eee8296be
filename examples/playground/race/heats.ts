// The work of the race. Each contender fills an array of its own, again and again.

import { Curve, Surface } from "knotwork";
import { Vector3, Vector4 } from "three";
import { NURBSCurve } from "three/addons/curves/NURBSCurve.js";
import { NURBSSurface } from "three/addons/curves/NURBSSurface.js";

export interface Heat {
  title: string;
  points: number;
  knotwork: (options: { out: Float64Array; backend: "wasm" | "ts" }) => unknown;
  three: (out: Float64Array) => void;
}

const list = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));

export function makeHeats(): Heat[] {
  const random = (): Vector4 => new Vector4(Math.random(), Math.random(), Math.random(), 0.5 + 1.5 * Math.random());
  const position = ({ x, y, z }: Vector4): number[] => [x, y, z];
  const weight = ({ w }: Vector4): number => w;
  const polygon = list(64, random);
  const net = list(32, () => list(32, random));
  const curve = new Curve({ points: polygon.map(position), weights: polygon.map(weight) });
  const surface = new Surface({
    points: net.map((row) => row.map(position)),
    weights: net.map((row) => row.map(weight)),
  });
  const theirCurve = new NURBSCurve(3, [...curve.knots], polygon);
  const theirSurface = new NURBSSurface(3, 3, [...surface.knots[0]], [...surface.knots[1]], net);
  const [count, side] = [100_000, 256];
  const us = new Float64Array(count).map(() => Math.random());
  const point = new Vector3();
  return [
    {
      title: "A NURBS curve at 100,000 evenly spaced parameters",
      points: count,
      knotwork: (options) => curve.sample(count, options),
      three(out) {
        for (let i = 0; i < count; i++) theirCurve.getPoint(i / (count - 1), point).toArray(out, 3 * i);
      },
    },
    {
      title: "The same curve at 100,000 random parameters",
      points: count,
      knotwork: (options) => curve.evaluate(us, options),
      three(out) {
        for (let i = 0; i < count; i++) theirCurve.getPoint(us[i], point).toArray(out, 3 * i);
      },
    },
    {
      title: "A NURBS surface on a grid of 256 × 256",
      points: side * side,
      knotwork: (options) => surface.grid(side, side, options),
      three(out) {
        for (let i = 0; i < side * side; i++) {
          theirSurface.getPoint(Math.floor(i / side) / (side - 1), (i % side) / (side - 1), point);
          point.toArray(out, 3 * i);
        }
      },
    },
  ];
}
