// A face's loops in (u, v), from the pcurves of its coedges.
//
// A loop that is closed in space need not be closed in (u, v): it jumps where it crosses a seam or a
// pole. So the loops fall into chains that end on the border of the domain, and are closed along that
// border, as in Weiler and Atherton's polygon clipping. Going round the border, the stretches between the
// ends of chains are in and out of the face by turns. That leaves two choices, and the face is the one that
// does not run off the surface; or, on a sphere or a torus, the one to the left of the chains.

import { privateArray } from "../../bindings/backend/scratch.js";
import { Curve } from "../../bindings/spline/curve.js";
import { shapeOf } from "../../bindings/spline/definition.js";
import type { Rectangle } from "../bezier/net.js";
import type { SurfaceInverter } from "../bezier/surface-inversion.js";
import { clamp } from "../edit/knots.js";
import { reverse } from "../edit/reparameterise.js";
import { clampTo } from "../math/interval.js";
import type { Vector } from "../math/vector.js";
import { firstAbove } from "../spline/knot-vector.js";
import { boxOf } from "./mend.js";
import { layoutOf } from "./splines.js";
import { endOf, pointAlong, reversedLoop, startOf, straightCoedge, type Coedge, type Loop } from "./topology.js";

/** A gap between two pcurves is closed by moving an end if it is under this fraction of the loop, along each axis. */
const SMALL_GAP = 1e-3;

/** At least `count` points along a loop, and none at a vertex, where a pole may be. */
export function samplesOf(loop: Loop, count: number): number[][] {
  const each = Math.max(Math.ceil(count / loop.length), 2);
  return loop.flatMap((coedge) => Array.from({ length: each }, (_, k) => pointAlong(coedge, (k + 0.5) / each)));
}

/** Twice the signed area, which is positive if the corners run counter-clockwise. */
export function areaOf(polygon: readonly Vector[]): number {
  return polygon.reduce((sum, [u, v], k) => {
    const [nextU, nextV] = polygon[(k + 1) % polygon.length];
    return sum + (u - nextU) * (v + nextV - 2 * polygon[0][1]);
  }, 0);
}

const areaWithin = (loop: Loop): number =>
  areaOf(loop.flatMap((coedge) => [startOf(coedge), ...samplesOf([coedge], 4 * coedge.edge.spline.shape.net.size)]));

/** The position on a domain's border that is nearest to a point: from 0 to 4, counter-clockwise from (u0, v0), with one unit to a side. */
function borderPosition([u0, u1, v0, v1]: Rectangle, [u, v]: Vector): number {
  const [s, t] = [(u - u0) / (u1 - u0), (v - v0) / (v1 - v0)].map((x) => clampTo(x, 0, 1));
  const distances = [t, 1 - s, 1 - t, s];
  return [s, 1 + t, 3 - s, 4 - t][distances.indexOf(Math.min(...distances))] % 4;
}

/** The side, in the order of a `Rectangle`, that a coedge lies along; or -1. */
function sideOf(domain: Rectangle, { edge }: Coedge): number {
  const { points } = edge.spline.shape.net;
  return domain.findIndex((level, side) => points.every((x, at) => at % 3 !== side >> 1 || x === level));
}

/** Lines counter-clockwise round the border from one point to another. `length` is the difference of their positions. */
function alongBorder(domain: Rectangle, start: Vector, end: Vector, length: number): Coedge[] {
  const [u0, u1, v0, v1] = domain;
  const from = borderPosition(domain, start);
  const points = [start];
  for (let corner = Math.floor(from) + 1; corner < from + length; corner++)
    points.push([(corner + 1) & 2 ? u1 : u0, corner & 2 ? v1 : v0, 0]);
  return length > 0 ? points.map((point, k) => straightCoedge(point, points.at(k + 1) ?? end)) : [];
}

/** The border of a domain, counter-clockwise. */
export function borderLoop(domain: Rectangle): Loop {
  const corner = [domain[0], domain[2], 0];
  return alongBorder(domain, corner, corner, 4);
}

/** The pcurves of a loop, with its gaps closed. `undefined` stands where it jumps across a seam. */
function connected({ closed, domain }: SurfaceInverter, pcurves: Loop): (Coedge | undefined)[] {
  const { min, max } = boxOf(pcurves);
  return pcurves.flatMap((pcurve, k) => {
    const [end, next] = [endOf(pcurve), startOf(pcurves[(k + 1) % pcurves.length])];
    const endingAt = (point: Vector): Coedge[] =>
      [0, 1].every((axis) => Math.abs(point[axis] - end[axis]) <= SMALL_GAP * (max[axis] - min[axis]))
        ? [{ ...pcurve, edge: { ...pcurve.edge, [pcurve.reversed ? "start" : "end"]: point } }]
        : [pcurve, straightCoedge(end, point)];
    const jumps = [0, 1].filter(
      (axis) => closed[axis] && Math.abs(end[axis] - next[axis]) > (domain[2 * axis + 1] - domain[2 * axis]) / 2,
    );
    if (jumps.length === 0) return endingAt(next);
    const onSeam = (point: Vector, other: Vector): Vector =>
      point.map((x, axis) => (jumps.includes(axis) ? domain[2 * axis + +(x > other[axis])] : x));
    const entry = onSeam(next, end);
    const isOnSeam = jumps.every((axis) => entry[axis] === next[axis]);
    return [...endingAt(onSeam(end, next)), undefined, ...(isOnSeam ? [] : [straightCoedge(entry, next)])];
  });
}

/** One end of a chain. */
interface ChainEnd {
  position: number;
  chain: Loop;
  /** The chain leaves the border here. */
  isStart: boolean;
}

/** The length of the sides that are neither seams nor poles, from position 0 up to a position. */
function freeLengthUpTo({ closed, polePositions }: SurfaceInverter, position: number): number {
  let length = 0;
  for (let k = 0; k < position; k++) {
    const side = [2, 1, 3, 0][k % 4];
    if (!closed[side >> 1] && !polePositions[side]) length += Math.min(position - k, 1);
  }
  return length;
}

/**
 * 0 if the face holds the stretches of the border that start at the even `ends`, and 1 if at the odd. Without any ends,
 * 0 stands for the whole border, and 1 for none of it.
 */
function parityOfFace(inverter: SurfaceInverter, ends: ChainEnd[], onBorder: Loop, closedArea: number): number {
  const { domain } = inverter;
  const positions = ends.map(({ position }) => position);
  // A face meets a free side just where one of its edges lies along it. These are the lengths that speak against each choice.
  const against = [ends.length === 0 ? freeLengthUpTo(inverter, 4) : 0, 0];
  positions.forEach((position, k) => {
    against[k % 2] +=
      freeLengthUpTo(inverter, positions.at(k + 1) ?? positions[0] + 4) - freeLengthUpTo(inverter, position);
  });
  for (const coedge of onBorder) {
    const side = sideOf(domain, coedge);
    if (inverter.closed[side >> 1] || inverter.polePositions[side]) continue;
    const along = 1 - (side >> 1);
    const length = Math.abs(startOf(coedge)[along] - endOf(coedge)[along]) / inverter.period(along);
    const parity =
      ends.length === 0 ? 0 : (firstAbove(positions, borderPosition(domain, pointAlong(coedge, 0.5))) + 1) % 2;
    against[parity] -= length;
    against[1 - parity] += length;
  }
  if (Math.min(...against) < Math.max(...against) / 10) return +(against[1] < against[0]);
  if (ends.length === 0) return +(closedArea > 0);
  // With the face on its left, a chain that arrives at the border goes on counter-clockwise.
  const votes = [0, 0];
  ends.forEach(({ chain, isStart }, k) => (votes[(k + +isStart) % 2] += boxOf(chain).diagonal));
  return +(votes[1] > votes[0]);
}

/** The loops that the chains make with the stretches of the border that have this parity. */
function closedAlongBorder(domain: Rectangle, ends: readonly ChainEnd[], parity: number): Loop[] {
  const pointOf = ({ chain, isStart }: ChainEnd): Vector =>
    isStart ? startOf(chain[0]) : endOf(chain[chain.length - 1]);
  // The sum of the indices of its two ends, so that either gives the other.
  const endsOfChain = new Map<Loop, number>();
  ends.forEach(({ chain }, k) => endsOfChain.set(chain, (endsOfChain.get(chain) ?? 0) + k));
  const stretchFrom = (k: number): Loop => {
    const next = ends[(k + 1) % ends.length];
    const length = next.position - ends[k].position + (k + 1 < ends.length ? 0 : 4);
    return alongBorder(domain, pointOf(ends[k]), pointOf(next), length);
  };
  const done = new Set<Loop>();
  const loops: Loop[] = [];
  for (let first = parity; first < ends.length; first += 2) {
    const parts: Loop[] = [];
    for (let k = first; ;) {
      // Only chains that cross each other arrive at the far end of a stretch.
      const isForward = k % 2 === parity;
      const next = (k + (isForward ? 1 : ends.length - 1)) % ends.length;
      const { chain, isStart } = ends[next];
      if (done.has(chain)) break;
      done.add(chain);
      parts.push(isForward ? stretchFrom(k) : reversedLoop(stretchFrom(next)), isStart ? chain : reversedLoop(chain));
      k = (endsOfChain.get(chain) ?? 0) - next;
    }
    if (parts.length > 0) loops.push(parts.flat());
  }
  return loops;
}

/** Closed loops in the domain, with the face on their left. `loops` are the pcurves of the loops in space, less the seam edges. */
export function closeInDomain(inverter: SurfaceInverter, loops: readonly Loop[]): Loop[] {
  const { domain } = inverter;
  const mayJump = inverter.closed.includes(true) || inverter.polePositions.some(Boolean);
  const [closedLoops, ends, onBorder]: [Loop[], ChainEnd[], Coedge[]] = [[], [], []];
  for (const loop of loops) {
    const chains: Coedge[][] = [[]];
    for (const coedge of connected(inverter, loop)) {
      const isOnBorder = coedge && mayJump && sideOf(domain, coedge) >= 0;
      if (isOnBorder) onBorder.push(coedge);
      if (!coedge || isOnBorder) chains.push([]);
      else chains[chains.length - 1].push(coedge);
    }
    const last = chains.pop() ?? [];
    if (chains.length === 0) closedLoops.push(last);
    else chains[0] = [...last, ...chains[0]];
    for (const chain of chains.filter(({ length }) => length > 0)) {
      ends.push({ position: borderPosition(domain, startOf(chain[0])), chain, isStart: true });
      ends.push({ position: borderPosition(domain, endOf(chain[chain.length - 1])), chain, isStart: false });
    }
  }
  ends.sort((a, b) => a.position - b.position);
  const areas = closedLoops.map(areaWithin);
  const closedArea = areas.reduce((sum, area) => sum + area, 0);
  const parity = mayJump ? parityOfFace(inverter, ends, onBorder, closedArea) : 1;
  const outer = ends.length > 0 ? closedAlongBorder(domain, ends, parity) : parity === 0 ? [borderLoop(domain)] : [];
  // A face is connected, so a closed loop is a hole unless nothing else bounds the face.
  const largest =
    outer.length > 0 ? -1 : areas.reduce((best, area, k) => (Math.abs(area) > Math.abs(areas[best]) ? k : best), 0);
  return [...outer, ...closedLoops.map((loop, k) => (areas[k] > 0 === (k === largest) ? loop : reversedLoop(loop)))];
}

/** A coedge in the plane z = 0 as a curve in two dimensions, the right way round, and ending on its vertices. */
function planarCurve(coedge: Coedge): Curve {
  const { spline } = coedge.edge;
  const { knots, degree } = spline.shape.net.axes[0];
  const clamped = knots[0] === knots[degree] && knots.at(-1) === knots.at(-1 - degree) ? spline : clamp(spline);
  const directed = coedge.reversed ? reverse(clamped) : clamped;
  const { points, weights, size } = directed.shape.net;
  const flat = privateArray(2 * size);
  for (let at = 2; at < flat.length - 2; at++) flat[at] = points[at + (at >> 1)];
  for (let c = 0; c < 2; c++) {
    flat[c] = startOf(coedge)[c];
    flat[flat.length - 2 + c] = endOf(coedge)[c];
  }
  return new Curve(shapeOf(layoutOf(directed), 2, flat, weights) as never);
}

export const planarCurves = (loop: Loop): Curve[] => loop.map(planarCurve);
