// Removes as many knots as a tolerance allows (after Lyche and Mørken).
//
// Removing them one after another extrapolates from ever shorter spans, and piles up bounds: a
// quintic Bézier with 1,000 knots inserted would keep 331. So knots go in rounds, the least
// important first, and each round is fitted anew to the spline that was given.

import { between } from "../math/interval.js";
import { breakpoints, countOf, domainOf, firstAbove, multiplicity } from "../spline/knot-vector.js";
import { nearestIndex } from "./close-knots.js";
import { KnotRemover, type Gauge } from "./knot-remover.js";
import { Projector, type Projection } from "./projection.js";
import type { Strip } from "./strip.js";

const MAX_ROUNDS = 200;
/** Fits of one round, each without the knots that spoilt the one before. */
const MAX_RETRIES = 6;
const MAX_SPREADS = 16;
/** One knot's bound overstates what a fit loses without it, but not by more than this. */
const HOPELESS = 100;

function innerKnots(strip: Strip): number[] {
  const [lo, hi] = domainOf(strip);
  return Array.from(strip.knots.subarray(firstAbove(strip.knots, lo), firstAbove(strip.knots, hi, true)));
}

/** The cheaper half of the knots that are not known to be needed, but no two that would be hard to tell apart. */
function chooseKnots(strip: Strip, gauge: Gauge, needed: ReadonlySet<number>): number[] {
  const remover = new KnotRemover(strip, gauge);
  const knots = Array.from(breakpoints(strip).subarray(1, -1));
  const ranked = knots
    .map((u, index) => ({ index, cost: needed.has(u) ? Infinity : remover.cost(u) }))
    .filter(({ cost }) => cost <= HOPELESS * gauge.tolerance)
    .sort((a, b) => a.cost - b.cost);
  const blocked = new Uint8Array(knots.length);
  const chosen: number[] = [];
  for (const { index, cost } of ranked.slice(0, Math.ceil(ranked.length / 2))) {
    if (blocked[index]) continue;
    const radius = cost * HOPELESS < gauge.tolerance ? 1 : Math.max(strip.degree, 1);
    blocked.fill(1, Math.max(index - radius, 0), index + radius + 1);
    chosen.push(knots[index]);
  }
  return chosen.sort((a, b) => a - b);
}

/** The removed knot that is nearest to each span where the fit is too far off. */
function culprits({ strip, errors }: Projection, removed: readonly number[], tolerance: number): number[] {
  const breaks = breakpoints(strip);
  return [...errors].flatMap((error, span) =>
    error <= tolerance ? [] : removed[nearestIndex(removed, breaks[span] / 2 + breaks[span + 1] / 2)],
  );
}

function removeInRounds(given: Strip, projector: Projector, gauge: Gauge): Projection | undefined {
  const needed = new Set<number>();
  let best: Projection | undefined;
  for (let round = 0; round < MAX_ROUNDS; round++) {
    const strip = best?.strip ?? given;
    let removed = chooseKnots(strip, gauge, needed);
    if (removed.length === 0) break;
    for (let retry = 0; removed.length > 0; retry++) {
      const left = new Set(removed);
      const trial = projector.onto(innerKnots(strip).filter((u) => !left.delete(u)));
      if (trial && trial.worst <= gauge.tolerance) {
        best = trial;
        break;
      }
      // A loop keeps degree + 1 points, so it may have room for only some.
      const failed =
        retry === MAX_RETRIES ? removed : trial ? culprits(trial, removed, gauge.tolerance) : removed.slice(-1);
      for (const u of failed) needed.add(u);
      removed = removed.filter((u) => !needed.has(u));
    }
  }
  return best;
}

/**
 * Removal leaves spans from one to two times as long as each other, so most could be longer. This
 * spreads the error equally (de Boor's NEWNOT), with knots from among `allowed`.
 */
function spreadKnots({ strip, errors }: Projection, allowed: Float64Array, target: number): number[] {
  const breaks = breakpoints(strip);
  const densities = errors.map((error) => Math.min(error / target, 1e3) ** (1 / (strip.degree + 1)));
  const corners = innerKnots(strip).filter((u) => multiplicity(strip.knots, u) > 1);
  const total = densities.reduce((sum, density) => sum + density);
  const step = total / Math.ceil(total);
  const simple = new Set<number>();
  for (let span = 0, next = step; span < densities.length; next -= densities[span++]) {
    for (; next < densities[span]; next += step) {
      const index = nearestIndex(allowed, between(breaks[span], breaks[span + 1], next / densities[span]));
      if (index > 0 && index < allowed.length - 1 && multiplicity(corners, allowed[index]) === 0)
        simple.add(allowed[index]);
    }
  }
  return [...corners, ...simple].sort((a, b) => a - b);
}

export function reduceKnots(given: Strip, gauge: Gauge): Strip {
  const projector = new Projector(given, gauge);
  let best = removeInRounds(given, projector, gauge);
  if (!best) return given;
  const allowed = breakpoints(given);
  let trial: Projection | undefined = best;
  // An error far below the tolerance is rounding: what is left are the spline's real knots.
  for (let k = 0; k < MAX_SPREADS && trial && trial.worst * HOPELESS > gauge.tolerance; k++) {
    trial = projector.onto(spreadKnots(trial, allowed, gauge.tolerance * (0.85 - 0.03 * k)));
    if (trial && trial.worst <= gauge.tolerance && countOf(trial.strip) < countOf(best.strip)) best = trial;
  }
  return best.strip;
}
