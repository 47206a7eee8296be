// The mesher takes a face to lie left of its loops, where the surface leaves that in doubt. IGES
// trims run either way, so each is turned by what it is: an outer loop, or a hole.

import type { Surface } from "../../bindings/spline/surface.js";
import { Box } from "../math/box.js";
import { coordinatesIn, type Frame } from "../math/frame.js";
import { distance, dot, minus } from "../math/vector.js";
import { parametersOn } from "../mesh/project-face.js";
import { pointAlong } from "./mend.js";
import { reversedLoop, type Loop } from "./topology.js";

/** For each axis of a surface, its period if its ends meet, or else 0. */
export function periodsOf(surface: Surface): number[] {
  const { axes, points } = surface.shape.net;
  const slack = 1e-4 * new Box().add(points).diagonal;
  return axes.map(({ lo, hi }, axis) => {
    const other = 0.43 * axes[1 - axis].lo + 0.57 * axes[1 - axis].hi;
    const at = (t: number): number[] => (axis === 0 ? surface.point(t, other) : surface.point(other, t));
    return distance(at(lo), at(hi)) <= slack ? hi - lo : 0;
  });
}

/** At least `count` points along a loop, none at a vertex, where a pole may be. */
function samplesOf(loop: Loop, count: number): number[][] {
  const each = Math.max(Math.ceil(count / loop.length), 2);
  return loop.flatMap((use) => Array.from({ length: each }, (_, k) => pointAlong(use, (k + 0.5) / each)));
}

/** Twice the signed area. */
function areaOf(polygon: number[][]): number {
  return polygon.reduce((sum, [u, v], k) => {
    const [nextU, nextV] = polygon[(k + 1) % polygon.length];
    return sum + (u - nextU) * (v + nextV - 2 * polygon[0][1]);
  }, 0);
}

export const areaIn = (frame: Frame, loop: Loop): number =>
  areaOf(samplesOf(loop, 16).map((point) => coordinatesIn(frame, point)));

export const areaOfTwin = (twin: Loop): number => areaOf(samplesOf(twin, 16));

/** Positive if a loop runs counter-clockwise, going by its twin in (u, v), which `pointAt` takes into space. */
export function senseByTwin(loop: Loop, twin: Loop, pointAt: (uv: number[]) => number[]): number {
  const [own, polygon] = [samplesOf(loop, 16), samplesOf(twin, 16)];
  const stride = Math.ceil(polygon.length / 8);
  let agreement = 0;
  // On a seam the loop runs both ways, and those votes cancel.
  for (let k = 0; k + 1 < polygon.length; k += stride) {
    const [here, next] = [pointAt(polygon[k]), pointAt(polygon[k + 1])];
    const middle = here.map((x, c) => (x + next[c]) / 2);
    const steps = own.map((point, j) => [point, own[(j + 1) % own.length]]);
    const gaps = steps.map(([a, b]) => distance(a, middle) + distance(b, middle) - distance(a, b));
    const least = gaps.reduce((a, b) => Math.min(a, b));
    steps.forEach(([a, b], j) => {
      if (gaps[j] <= least + 1e-6 * distance(a, b)) agreement += dot(minus(b, a), minus(next, here));
    });
  }
  return areaOf(polygon) * agreement;
}

/** A loop's course in (u, v): its area, or if it goes round the surface, how often along each axis; and where it is. */
function courseOf(surface: Surface, periods: number[], loop: Loop): { area: number; turns: number[]; at: number[] } {
  const parameters = parametersOn(surface, samplesOf(loop, 16));
  const polygon = [[parameters[0], parameters[1]]];
  for (let k = 2; k <= parameters.length; k += 2) {
    polygon.push(
      polygon[polygon.length - 1].map((before, axis) => {
        const t = parameters[(k + axis) % parameters.length];
        return periods[axis] ? t - periods[axis] * Math.round((t - before) / periods[axis]) : t;
      }),
    );
  }
  const turns = periods.map(
    (period, axis) => period && (polygon[polygon.length - 1][axis] - polygon[0][axis]) / period,
  );
  return { area: areaOf(polygon), turns: turns.map(Math.round), at: polygon[0] };
}

export interface Trim {
  loop: Loop;

  isOuter: boolean;
  /** Positive if it is known to run counter-clockwise, and negative if clockwise. */
  sense?: number;
}

/** The loops, with the face on their left. */
export function directed(surface: Surface, periods: number[], trims: readonly Trim[]): Loop[] {
  const courses = trims.map(({ loop, sense }) =>
    sense ? { area: sense, turns: [0, 0], at: [] } : courseOf(surface, periods, loop),
  );
  const rings = courses.filter(({ turns }) => turns.some(Boolean));
  return trims.map(({ loop, isOuter }, k) => {
    const { area, turns, at } = courses[k];
    let sense = isOuter && rings.length === 0 ? area : -area;
    if (turns.some(Boolean)) {
      // Two loops that go round the surface have the face between them. One alone has only its own word.
      const other = rings.find((ring) => ring !== courses[k]);
      const axis = turns[0] ? 0 : 1;
      const isTube = periods[1 - axis] > 0;
      sense = other && !isTube ? turns[axis] * (other.at[1 - axis] - at[1 - axis]) * (1 - 2 * axis) : 1;
      if (other && isTube && other === rings[0]) sense = -turns[axis] * other.turns[axis];
    }
    return sense < 0 ? reversedLoop(loop) : loop;
  });
}
