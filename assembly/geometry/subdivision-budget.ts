// The bound on a search's work. toolkit/bezier/subdivision-budget.ts is its fallback, and gives the reasons.

export const RAY_HALVINGS = 1024;
export const MINIMUM_HALVINGS = 16384;
const HALVINGS_PER_PIECE = 64;

let left = 0;
let step = 0;
/** A piece that is undecided by less than this is left to Newton's method. */
export let relaxedTolerance: f64 = 0;
let firstRelaxation: f64 = 0;
let halvings = 0;

@inline
export function resetBudget(allowance: i32, least: f64): void {
  left = allowance;
  step = allowance / 8;
  relaxedTolerance = 0;
  firstRelaxation = least;
}

@inline
export function allowForPiece(): void {
  left += HALVINGS_PER_PIECE;
}

@inline
export function countHalving(): void {
  halvings++;
  if (--left <= 0) {
    left = step;
    relaxedTolerance = relaxedTolerance > 0 ? 4 * relaxedTolerance : firstRelaxation;
  }
}

/** How many there have been since it was last asked. */
export function takeHalvings(): i32 {
  const count = halvings;
  halvings = 0;
  return count;
}
