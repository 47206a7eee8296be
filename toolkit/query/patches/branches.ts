// Finds every strand in which two patches cross.
//
// Around a closed loop of intersection, some normal of one patch is parallel to some normal of the
// other (Sederberg and Meyers, 1988). So pairs of windows are halved until they are apart, or their
// cones of normals are. Such a pair holds a single curve, however small a loop it is part of, and one
// point is enough to follow it. Pairs that become flat first are where the patches are tangent.

import { cross, norm3, plus } from "../../math/vector.js";
import { isCrumb, LEAST_SINE, Marcher, SHALLOW, type Exit, type Precision } from "./march.js";
import type { Patch } from "./patch.js";
import { lengthOf, passageOf, type Strand } from "./strand.js";
import { halvePair, liesIn, MAX_VISITS, NARROW, VISITS_PER_PAIR, windowMaker, type Window } from "./window.js";

export interface Touch {
  point: number[];
  /** How far from that point the true one may be. */
  blur: number;
  coincides: boolean;
  patch: Patch;
  place: number[];
}

/** A point of contact is told from a tiny loop down to rounding. Along a line of contact that would never end, so "flat" grows. */
const VISITS_PER_DOUBLING = 50;
const FREE_VISITS = 500;
/** So many touches in one pair of patches are a line of contact, which is then followed to this many tolerances only. */
const TOUCHES_OF_LINE = 32;
const LINE_FLATNESS = 100;
/** A curve that leaves a patch at a glancing angle may come back. It is looked for this many halvings deep. */
const GLANCING_DEPTH = 16;

const AROUND = [
  [1e-3, 1e-3],
  [1e-3, -1e-3],
  [-1e-3, 1e-3],
  [-1e-3, -1e-3],
];

export class BranchSearch {
  readonly touches: Touch[] = [];
  readonly precision: Precision;
  readonly #windowOf = windowMaker();
  #credit = MAX_VISITS;

  constructor(precision: Precision) {
    this.precision = precision;
  }

  strandsOf(first: Patch, second: Patch, marcher = new Marcher(first, second, this.precision)): Strand[] {
    const { tolerance, slack, noise } = this.precision;
    const strands: Strand[] = [];
    let [visits, flat, isDone] = [0, 4 * noise, false];
    this.#credit += VISITS_PER_PAIR;

    const known = this.touches.length;
    const isAlongLine = (): boolean => this.touches.length - known > TOUCHES_OF_LINE;

    const follow = (a: Window, b: Window, leastSine = 0): boolean => {
      const seed = marcher.seed(a, b);
      if (!seed || seed.sine < leastSine) return false;
      if (strands.some((strand) => passageOf(strand, seed.point, tolerance, 4 * slack) >= 0)) return true;
      const strand = marcher.trace(seed, Math.max(Math.min(a.size, b.size) / 2, 8 * slack));
      if (lengthOf(strand) > 4 * slack) strands.push(strand);
      if (isCrumb(strand, this.precision))
        this.touches.push({ ...seed, blur: tolerance, coincides: false, patch: first });
      return true;
    };

    const visit = (a: Window, b: Window, glances: number): void => {
      if (isDone || a.isApartFrom(b, noise)) return;
      if (--this.#credit < 0)
        throw new RangeError("the surfaces nearly coincide, too closely to tell where they cross at this tolerance");
      if (++visits > FREE_VISITS && visits % VISITS_PER_DOUBLING === 0)
        flat = Math.min(2 * flat, isAlongLine() ? LINE_FLATNESS * tolerance : tolerance);
      const [small, large] = a.size < b.size ? [a, b] : [b, a];
      const isFlat = a.thickness + b.thickness <= flat;
      const isSpeck = large.size <= 8 * slack;
      const spread = (a.angle + b.angle + LEAST_SINE) / norm3(cross(a.axis, b.axis));
      const isNarrow = a.angle < NARROW && b.angle < NARROW;
      let urge = (window: Window, axis: number): number => window.turns[axis] + Math.min(a.angle, b.angle) / 4;
      if (isNarrow && spread < 0.5) {
        const skew = Math.max(a.skew, b.skew);
        if (skew >= NARROW && !isSpeck) urge = (window) => +(window.skew >= NARROW);
        else if (follow(a, b)) {
          const mayReturn = ({ point, steepness }: Exit): boolean =>
            steepness < spread + skew && !a.excludes(point, a.size / 8) && !b.excludes(point, b.size / 8);
          if (glances++ >= GLANCING_DEPTH || !marcher.exits.some(mayReturn)) return;
          urge = (window) => window.angle + window.skew;
        } else if (isSpeck || (isFlat && flat <= tolerance && small.size * skew <= flat && large.size < 4 * small.size))
          return;
        else urge = () => 1;
      } else if (isSpeck || isFlat || (isNarrow && liesIn(small, large, tolerance, noise))) {
        // A crossing may be shallower than windows this flat can show.
        if (isFlat && visits > FREE_VISITS && follow(a, b, SHALLOW)) return;
        const touch = this.#touchOf(a, b, isFlat ? Math.min(2 * flat, tolerance) : tolerance);
        if (touch) {
          touch.coincides &&= liesIn(small, large, tolerance, noise);
          this.touches.push(touch);
          // Polynomials that agree on a window agree everywhere.
          isDone = touch.coincides && liesIn(small, large, 16 * noise, noise);
        }
        if (touch || isSpeck || (isFlat && flat > tolerance)) return;
        urge = () => 1;
      }
      if (!isSpeck) halvePair(a, b, urge, (c, d) => void visit(c, d, glances));
    };

    visit(this.#windowOf(first), this.#windowOf(second), 0);
    return strands;
  }

  /** A common point of two tangent windows, by projecting to and fro. */
  #touchOf(a: Window, b: Window, reach: number): Touch | undefined {
    const isSwapped = b.size < a.size;
    const [small, large] = isSwapped ? [b, a] : [a, b];
    const [own, other] = [small.place(), large.place()];
    for (let round = 0; round < 4; round++) {
      const [point] = small.patch.derivatives(own[0], own[1]);
      const gap = large.patch.project(point, other);
      if (gap <= reach) {
        const blur = 4 * Math.min(small.size, Math.sqrt(reach) * 8) + this.precision.tolerance;
        // Patches that only abut have no common point off their borders.
        const coincides = AROUND.some((step) => {
          const [probe, foot] = [plus(own, step), [...other]];
          const miss = large.patch.project(small.patch.derivatives(probe[0], probe[1])[0], foot);
          return miss <= reach && [...probe, ...foot].every((x) => x > 1e-6 && x < 1 - 1e-6);
        });
        return { point, blur, coincides, patch: a.patch, place: isSwapped ? other : own };
      }
      small.patch.project(large.patch.derivatives(other[0], other[1])[0], own);
    }
    return undefined;
  }
}
