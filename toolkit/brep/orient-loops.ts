// Turns the loops of a face so that it lies to their left. On a closed surface nothing else says which of
// two regions is meant, yet IGES lets loops run either way. So each is turned by what it is: an outer loop
// runs counter-clockwise in (u, v), and a hole clockwise.

import type { Surface } from "../../bindings/spline/surface.js";
import { SurfaceInverter } from "../bezier/surface-inversion.js";
import { distance, dot, minus, type Vector } from "../math/vector.js";
import { TrimmedDomain } from "../region/trimmed-domain.js";
import { periodsOf } from "../spline/closure.js";
import { invertOnElementary, isElementary, periodsOfElementary, type GivenSurface } from "./basis-surface.js";
import { sizeOf } from "./splines.js";
import { reversedLoop, type Loop } from "./topology.js";
import { uvLoopsOf } from "./trimmed-face.js";
import { areaOf, planarCurves, samplesOf } from "./uv-loops.js";

export interface UnorientedLoop {
  loop: Loop;
  isOuter: boolean;
  /** Positive if it runs counter-clockwise in (u, v), and negative if clockwise, where the file's pcurves tell. */
  sense?: () => number | undefined;
}

const SAMPLES = 16;
/** As a fraction of the size. It is enough to tell the two sides of a loop apart. */
const ACCURACY = 1e-3;

export const senseOfPcurves = (pcurves: Loop): number => areaOf(samplesOf(pcurves, SAMPLES));

/** The sense of a loop in space, by whether it runs with its pcurves or against them. `pointAt` takes those into space. */
export function senseByPcurves(loop: Loop, pcurves: Loop, pointAt: (u: number, v: number) => Vector): number {
  const [points, polygon] = [samplesOf(loop, SAMPLES), samplesOf(pcurves, SAMPLES)];
  const steps = points.map((point, j) => [point, points[(j + 1) % points.length]]);
  let agreement = 0;
  // Each step of the pcurves is compared with the nearest steps in space. On a seam those run both ways, and cancel.
  for (let k = 0; k + 1 < polygon.length; k += Math.ceil(polygon.length / 8)) {
    const [here, next] = [k, k + 1].map((i) => pointAt(polygon[i][0], polygon[i][1]));
    const middle = here.map((x, c) => (x + next[c]) / 2);
    const detours = steps.map(([a, b]) => distance(a, middle) + distance(b, middle) - distance(a, b));
    const least = detours.reduce((a, b) => Math.min(a, b));
    steps.forEach(([a, b], j) => {
      if (detours[j] <= least + 1e-6 * distance(a, b)) agreement += dot(minus(b, a), minus(next, here));
    });
  }
  return areaOf(polygon) * agreement;
}

/** How a loop runs in (u, v). */
interface Course {
  area: number;
  /** How often it goes round the surface, along each axis. */
  turns: number[];
  start: Vector;
}

function courseOf(uvs: readonly Vector[], periods: Vector): Course {
  const turnsBetween = (a: Vector, b: Vector): number[] =>
    periods.map((period, axis) => period && Math.round((b[axis] - a[axis]) / period));
  const polygon = [uvs[0]];
  for (let k = 1; k <= uvs.length; k++) {
    const [uv, before] = [uvs[k % uvs.length], polygon[k - 1]];
    polygon.push(uv.map((t, axis) => t - periods[axis] * turnsBetween(before, uv)[axis]));
  }
  return { area: areaOf(polygon), turns: turnsBetween(uvs[0], polygon[uvs.length]), start: uvs[0] };
}

const isRing = ({ turns }: Course): boolean => turns.some(Boolean);

/** Positive if a loop has the face on its left, going by which loop the file calls the outer one. */
function sideOf(course: Course, isOuter: boolean, rings: readonly Course[], periods: Vector): number {
  if (!isRing(course)) return isOuter && rings.length === 0 ? course.area : -course.area;
  // Two loops round the surface have the face between them. A single one keeps the direction that the file gives it.
  const other = rings.find((ring) => ring !== course);
  if (!other) return 1;
  const { turns, start } = course;
  const axis = turns[0] ? 0 : 1;
  if (periods[1 - axis] === 0) return turns[axis] * (other.start[1 - axis] - start[1 - axis]) * (1 - 2 * axis);
  // On a torus both sides lie between them, so the first keeps its direction, and the second runs against it.
  return other === rings[0] ? -turns[axis] * other.turns[axis] : 1;
}

/**
 * On a surface without a border, writers call any loop the outer one. But a face is connected, so it lies on the side
 * of each loop where the other loops are. The rings round a torus part the surface only together, and count as one.
 */
function turnTowardEachOther(whole: Surface, inverter: SurfaceInverter, loops: Loop[], courses: Course[]): void {
  const rings = inverter.closed.every(Boolean) ? loops.flatMap((_, k) => (isRing(courses[k]) ? k : [])) : [];
  const groups = loops.flatMap((_, k) => (k === rings[0] ? [rings] : rings.includes(k) ? [] : [[k]]));
  for (const [g, group] of groups.length > 1 ? groups.entries() : []) {
    const uv = [NaN, NaN];
    inverter.invert(samplesOf(loops[groups[(g + 1) % groups.length][0]], 1)[0], 0, undefined, uv, 0);
    const members = group.map((k) => loops[k]);
    const curves = uvLoopsOf(whole, members, ACCURACY).map(planarCurves);
    const left = new TrimmedDomain(curves, whole.shape.net.axes, [false, false]);
    if (!left.contains(uv[0], uv[1])) for (const k of group) loops[k] = reversedLoop(loops[k]);
  }
}

/** `whole` gives the whole surface as a spline. It is only called for one that is bounded. */
export function orientLoops(surface: GivenSurface, whole: () => Surface, given: readonly UnorientedLoop[]): Loop[] {
  const { basis, reversed } = surface;
  const elementary = !surface.spline && isElementary(basis) ? basis : undefined;
  const isBounded = !elementary || "minor" in elementary;
  const periods = elementary ? periodsOfElementary(elementary) : given.length > 0 ? periodsOf(whole()) : [];
  const isClosed = isBounded && periods.some(Boolean);
  // A single loop on any other surface bounds one region, whichever way it runs.
  if (given.length < (isClosed ? 1 : 2)) return given.map(({ loop }) => loop);
  const inverter = isBounded ? new SurfaceInverter(whole().shape.net, ACCURACY * sizeOf(whole())) : undefined;
  const hasNoBorder =
    given.length > 1 && inverter?.polePositions.every((pole, side) => pole ?? inverter.closed[side >> 1]);
  const invert = (point: Vector, near: Vector | undefined): Vector => {
    if (elementary) return invertOnElementary(elementary, point).map((t, axis) => (reversed && axis === 0 ? -t : t));
    const uv = [NaN, NaN];
    inverter?.invert(point, 0, near, uv, 0);
    return uv;
  };
  const courses = given.map(({ loop, sense }): Course => {
    const area = hasNoBorder ? undefined : sense?.();
    if (area) return { area, turns: [0, 0], start: [] };
    const uvs: Vector[] = [];
    for (const point of samplesOf(loop, SAMPLES)) uvs.push(invert(point, uvs.at(-1)));
    return courseOf(uvs, periods);
  });
  const rings = courses.filter(isRing);
  const loops = given.map(({ loop, isOuter }, k) =>
    sideOf(courses[k], isOuter, rings, periods) < 0 ? reversedLoop(loop) : loop,
  );
  if (inverter && hasNoBorder) turnTowardEachOther(whole(), inverter, loops, courses);
  return loops;
}
