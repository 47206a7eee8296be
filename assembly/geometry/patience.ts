// The bound on a search's work. toolkit/bezier/subdivision-budget.ts is its fallback, and gives the reasons.

export const RAY_HALVINGS = 1024;
export const MINIMUM_HALVINGS = 16384;
const HALVINGS_PER_PIECE = 64;

let credit = 0;
let step = 0;
/** A piece that is open by less than this is settled by Newton's method. */
export let doubt: f64 = 0;
let firstDoubt: f64 = 0;
let halvings = 0;

@inline
export function resetPatience(free: i32, least: f64): void {
  credit = free;
  step = free / 8;
  doubt = 0;
  firstDoubt = least;
}

@inline
export function allowForPiece(): void {
  credit += HALVINGS_PER_PIECE;
}

@inline
export function countHalving(): void {
  halvings++;
  if (--credit <= 0) {
    credit = step;
    doubt = doubt > 0 ? 4 * doubt : firstDoubt;
  }
}

/** How many there have been since it was last asked. */
export function takeHalvings(): i32 {
  const count = halvings;
  halvings = 0;
  return count;
}
