// Finds every branch in which two patches cross.
//
// Around a closed loop of intersection, some normal of one patch is parallel to some normal of the
// other (Sederberg and Meyers, 1988). So pairs of subpatches are halved until they are apart, or their
// cones of normals are. Such a pair holds a single curve, however small a loop it is part of, and one
// point is enough to follow it. Pairs that become flat first are where the patches are tangent.

import type { Piece } from "../../bezier/pieces.js";
import { cross, norm3, plus } from "../../math/vector.js";
import { lengthOf, locateOn, type Branch } from "./branch.js";
import { isSpurious, LEAST_SINE, Marcher, SHALLOW, type Exit, type Precision } from "./march.js";
import { pointAt, project } from "./patch.js";
import { halvePair, liesIn, MAX_VISITS, NARROW, VISITS_PER_PAIR, wholeSubpatches, type Subpatch } from "./subpatch.js";

/** A point where two patches are tangent or coincide. `patch` is the first of the two, and `uv` is on it. */
export interface Touch {
  point: number[];
  /** How far from that point the true one may be. */
  uncertainty: number;
  coincides: boolean;
  patch: Piece;
  uv: number[];
}

/**
 * At first subpatches count as flat only at the size of rounding, which tells a point of tangency from a tiny loop. Along
 * a line of tangency that would never end. So after the free visits, the thickness that counts as flat keeps doubling.
 */
const VISITS_PER_DOUBLING = 50;
const FREE_VISITS = 500;
/** More touches than this in one pair of patches are a line of tangency. Flat may then grow to `LINE_FLATNESS` tolerances. */
const TOUCHES_OF_LINE = 32;
const LINE_FLATNESS = 100;
/** A curve that leaves a patch at a glancing angle may come back. It is looked for this many halvings deep. */
const GLANCING_DEPTH = 16;

/** The step in u and in v from a touch, at which the patches are tried for coincidence. */
const PROBE = 1e-3;

export class BranchSearch {
  readonly touches: Touch[] = [];
  readonly precision: Precision;
  readonly #subpatchOf = wholeSubpatches();
  #visitsLeft = MAX_VISITS;

  constructor(precision: Precision) {
    this.precision = precision;
  }

  branchesOf(first: Piece, second: Piece, marcher = new Marcher(first, second, this.precision)): Branch[] {
    const { tolerance, slack, noise } = this.precision;
    const branches: Branch[] = [];
    let [visits, flatness, isDone] = [0, 4 * noise, false];
    this.#visitsLeft += VISITS_PER_PAIR;

    const known = this.touches.length;
    const isAlongLine = (): boolean => this.touches.length - known > TOUCHES_OF_LINE;

    /** Marches from a seed in the pair, unless a known branch passes through it. False if there is no seed. */
    const follow = (a: Subpatch, b: Subpatch, leastSine = 0): boolean => {
      const seed = marcher.seed(a, b);
      if (!seed || seed.sine < leastSine) return false;
      if (branches.some((branch) => locateOn(branch, seed.point, tolerance, 4 * slack) >= 0)) return true;
      const branch = marcher.trace(seed, Math.max(Math.min(a.size, b.size) / 2, 8 * slack));
      if (lengthOf(branch) > 4 * slack) branches.push(branch);
      if (isSpurious(branch, this.precision))
        this.touches.push({ point: seed.point, uncertainty: tolerance, coincides: false, patch: first, uv: seed.uvs });
      return true;
    };

    const visit = (a: Subpatch, b: Subpatch, glances: number): void => {
      if (isDone || a.isApartFrom(b, noise)) return;
      if (--this.#visitsLeft < 0)
        throw new RangeError("the surfaces nearly coincide, too closely to tell where they cross at this tolerance");
      if (++visits > FREE_VISITS && visits % VISITS_PER_DOUBLING === 0)
        flatness = Math.min(2 * flatness, isAlongLine() ? LINE_FLATNESS * tolerance : tolerance);
      const [small, large] = a.size < b.size ? [a, b] : [b, a];
      const isFlat = a.thickness + b.thickness <= flatness;
      const isTiny = large.size <= 8 * slack;
      // Under 1, the cones of normals are about apart.
      const spread = (a.angle + b.angle + LEAST_SINE) / norm3(cross(a.axis, b.axis));
      const isNarrow = a.angle < NARROW && b.angle < NARROW;
      let priority = (subpatch: Subpatch, axis: number): number =>
        subpatch.turns[axis] + Math.min(a.angle, b.angle) / 4;
      if (isNarrow && spread < 0.5) {
        const skew = Math.max(a.skew, b.skew);
        // Between flat parallelograms of about one size, Newton's method finds a crossing if there is one.
        const seedWouldShow =
          isFlat && flatness <= tolerance && small.size * skew <= flatness && large.size < 4 * small.size;
        if (skew >= NARROW && !isTiny) priority = (subpatch) => +(subpatch.skew >= NARROW);
        else if (follow(a, b)) {
          const mayReturn = ({ point, steepness }: Exit): boolean =>
            steepness < spread + skew && !a.excludes(point, a.size / 8) && !b.excludes(point, b.size / 8);
          if (glances++ >= GLANCING_DEPTH || !marcher.exits.some(mayReturn)) return;
          priority = (subpatch) => subpatch.angle + subpatch.skew;
        } else if (isTiny || seedWouldShow) return;
        else priority = () => 1;
      } else if (isTiny || isFlat || (isNarrow && liesIn(small, large, tolerance, noise))) {
        // A crossing may be shallower than subpatches this flat can show.
        if (isFlat && visits > FREE_VISITS && follow(a, b, SHALLOW)) return;
        const touch = this.#touchOf(a, b, isFlat ? Math.min(2 * flatness, tolerance) : tolerance);
        if (touch) {
          touch.coincides &&= liesIn(small, large, tolerance, noise);
          this.touches.push(touch);
          // Polynomials that agree on a subpatch agree everywhere.
          isDone = touch.coincides && liesIn(small, large, 16 * noise, noise);
        }
        if (touch || isTiny || (isFlat && flatness > tolerance)) return;
        priority = () => 1;
      }
      if (!isTiny) halvePair(a, b, priority, (c, d) => void visit(c, d, glances));
    };

    visit(this.#subpatchOf(first), this.#subpatchOf(second), 0);
    return branches;
  }

  /** A common point of two tangent subpatches, by alternating projections. */
  #touchOf(a: Subpatch, b: Subpatch, maxGap: number): Touch | undefined {
    const isSwapped = b.size < a.size;
    const [small, large] = isSwapped ? [b, a] : [a, b];
    const [onSmall, onLarge] = [small.uvAt(), large.uvAt()];
    for (let round = 0; round < 4; round++) {
      const point = pointAt(small.patch, onSmall);
      if (project(large.patch, point, onLarge) <= maxGap) {
        const uncertainty = 4 * Math.min(small.size, Math.sqrt(maxGap) * 8) + this.precision.tolerance;
        // Patches that only abut have no common point off their borders.
        const coincides = [0, 1, 2, 3].some((k) => {
          const [probe, foot] = [plus(onSmall, [k & 2 ? -PROBE : PROBE, k & 1 ? -PROBE : PROBE]), [...onLarge]];
          const gap = project(large.patch, pointAt(small.patch, probe), foot);
          return gap <= maxGap && [...probe, ...foot].every((x) => x > 1e-6 && x < 1 - 1e-6);
        });
        return { point, uncertainty, coincides, patch: a.patch, uv: isSwapped ? onLarge : onSmall };
      }
      project(small.patch, pointAt(large.patch, onLarge), onSmall);
    }
    return undefined;
  }
}
