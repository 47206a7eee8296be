// The bound on the work of a search that halves Bézier pieces.
//
// Such a search closes in on a point in some hundred halvings. But the answer may be a whole curve across the
// parameters, as in a valley of equally near points or on a collapsed patch, and all that curve would have
// to be cut into tiny pieces. So once the budget is spent the tolerance is relaxed: a piece that is undecided by
// less is left to Newton's method. The relaxed tolerance grows fourfold with each further eighth of the budget.
// That ends any search within about four budgets, while the pieces are still small enough to be quadratic.

/** For a ray on one patch. */
export const RAY_HALVINGS = 1024;
/** For a minimum. Weights 1e5 apart make slender valleys in which Newton's method fails, and which take thousands of halvings. */
export const MINIMUM_HALVINGS = 16384;
const HALVINGS_PER_PIECE = 64;

export class SubdivisionBudget {
  /** A piece that is undecided by less than this is left to Newton's method. It is 0 until the budget is spent. */
  relaxedTolerance = 0;
  /** The total, which `reset` does not clear. */
  halvings = 0;
  readonly #allowance: number;
  #left: number;
  #firstRelaxation = Number.EPSILON;

  constructor(allowance: number) {
    this.#allowance = this.#left = allowance;
  }

  reset(firstRelaxation = Number.EPSILON): void {
    this.#left = this.#allowance;
    this.relaxedTolerance = 0;
    this.#firstRelaxation = firstRelaxation;
  }

  /** Adds to the budget for one more piece, since a search may be long only because it has many pieces. */
  allowForPiece(): void {
    this.#left += HALVINGS_PER_PIECE;
  }

  countHalving(): void {
    this.halvings++;
    if (--this.#left > 0) return;
    this.#left = this.#allowance / 8;
    this.relaxedTolerance = 4 * this.relaxedTolerance || this.#firstRelaxation;
  }
}
