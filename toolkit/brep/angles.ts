// How much of a turn a face needs, judged by the angles of points along its loops.

import { TURN } from "./splines.js";

/** In radians, counter-clockwise. A negative sweep runs clockwise. */
export interface AngleRange {
  from: number;
  sweep: number;
}

/** For each loop, the angle at each of its samples in order: NaN at a point on the axis. */
export type Angles = readonly (readonly number[])[];

/** If two samples are farther apart than this, the edge between them may have passed on either side of the axis. */
const LONGEST_STEP = 1.3;
const LEAST_MARGIN = 0.02;
/** The least angle that a surface leaves free. With less it could pass for closed, or a point be inverted on its wrong end. */
const LEAST_GAP = 0.3;

const wrapped = (angle: number): number => angle - TURN * Math.round(angle / TURN);
/** The same angle, from 0 up to a turn. */
export const withinTurn = (angle: number): number => angle - TURN * Math.floor(angle / TURN);

/** The range from one angle forward to another. */
export function angleRangeBetween(from: number, to: number): AngleRange {
  const sweep = withinTurn(to - from);
  // A whole turn in rounded numbers may be a little more than a turn.
  return { from, sweep: sweep < 1e-4 && !(to > from && to - from < 1) ? TURN : sweep };
}

/** The angle through which a loop goes round. */
export function winding(loop: Angles[number]): number {
  let sum = 0;
  for (let i = 0; i < loop.length; i++) sum += wrapped(loop[(i + 1) % loop.length] - loop[i]) || 0;
  return sum;
}

/** A range a little larger than what the loops cover, if they clearly leave some of the turn free. */
export function coveredRange(loops: Angles): AngleRange | undefined {
  const steps: AngleRange[] = [];
  let longest = 0;
  for (const loop of loops) {
    // Consecutive steps in one direction make one range.
    let run: AngleRange | undefined;
    for (let i = 0; i < loop.length; i++) {
      const step = wrapped(loop[(i + 1) % loop.length] - loop[i]);
      if (Math.abs(step) > longest) longest = Math.abs(step);
      if (Number.isNaN(loop[i])) run = undefined;
      else if (run && run.sweep * step >= 0) run.sweep += step;
      else steps.push((run = { from: loop[i], sweep: step || 0 }));
    }
  }
  if (longest > LONGEST_STEP || steps.length === 0) return undefined;
  let covered = -Infinity;
  for (const step of steps) {
    step.from = withinTurn(step.from + Math.min(step.sweep, 0));
    step.sweep = Math.abs(step.sweep);
    covered = Math.max(covered, step.from + step.sweep - TURN);
  }
  steps.sort((a, b) => a.from - b.from);
  let gap = 0;
  let after = 0;
  for (const { from, sweep } of steps) {
    if (from - covered > gap) after = from;
    gap = Math.max(gap, from - covered);
    covered = Math.max(covered, from + sweep);
  }
  // An edge may turn back between two samples.
  const margin = LEAST_MARGIN + longest / 4;
  return gap < LEAST_GAP + 2 * margin ? undefined : { from: after - margin, sweep: TURN - gap + 2 * margin };
}

/** ∮ u dv, with u counted within `range`. It is positive where the loops run counter-clockwise round a region in that range. */
export function areaWithin(range: AngleRange, us: Angles, vs: Angles): number {
  let area = 0;
  us.forEach((loop, k) => {
    for (let i = 0; i < loop.length; i++) {
      const next = (i + 1) % loop.length;
      const a = withinTurn(loop[i] - range.from);
      const b = withinTurn(loop[next] - range.from);
      area += ((a + b) / 2 || a || b || 0) * wrapped(vs[k][next] - vs[k][i]);
    }
  });
  return area;
}
