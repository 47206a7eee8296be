// The bound on the work of a search that halves Bézier pieces.
//
// Such a search closes in on a point in some hundred halvings. But where the answer is a whole curve
// across the parameters, as in a valley of equally near points or on a patch that has collapsed, it
// would have to cut all that curve into crumbs. So once its halvings are spent, it leaves the pieces
// that are nearly decided to Newton's method, and "nearly" grows fourfold at every step. That ends
// any search within about four times its halvings, while the pieces are still small enough to be quadratic.

/** For a ray on one patch. */
export const RAY_HALVINGS = 1024;
/** For a minimum. Weights 1e5 apart make slender valleys, where Newton's method is lost, but thousands of halvings are not. */
export const MINIMUM_HALVINGS = 16384;
const HALVINGS_PER_PIECE = 64;

export class Patience {
  /** A piece that is open by less than this is settled by Newton's method. */
  doubt = 0;
  /** All so far, which `reset` leaves. */
  halvings = 0;
  readonly #free: number;
  #credit: number;
  #firstDoubt = Number.EPSILON;

  constructor(free: number) {
    this.#free = this.#credit = free;
  }

  reset(firstDoubt = Number.EPSILON): void {
    this.#credit = this.#free;
    this.doubt = 0;
    this.#firstDoubt = firstDoubt;
  }

  /** A search that has many pieces to look into is not stuck. */
  allowForPiece(): void {
    this.#credit += HALVINGS_PER_PIECE;
  }

  countHalving(): void {
    this.halvings++;
    if (--this.#credit > 0) return;
    this.#credit = this.#free / 8;
    this.doubt = 4 * this.doubt || this.#firstDoubt;
  }
}
