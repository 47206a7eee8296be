// Where a polynomial in Bernstein form changes its sign.
//
// By Descartes' rule of signs, it does so no more often than its coefficients do. So the interval is halved until
// the coefficients of each part change sign once at most, and Newton's method then finds that one root.

import { RootSearch } from "../math/roots.js";
import { deCasteljau } from "./derivatives.js";
import { splitBezier } from "./pieces.js";

/** Roots that are closer than this count as one. It is also Newton's last step, whose square is rounding. */
const RESOLUTION = 1e-9;

const search = /* @__PURE__ */ new RootSearch();
const derivatives = /* @__PURE__ */ new Float64Array(3);

/** The signs of the numbers that exceed `noise`, with each repetition left out. */
export function alternatingSigns(numbers: readonly number[], noise: number): number[] {
  const signs: number[] = [];
  for (const x of numbers) if (Math.abs(x) > noise && Math.sign(x) !== signs.at(-1)) signs.push(Math.sign(x));
  return signs;
}

/** The parameters between 0 and 1, ascending. A coefficient within `noise` of zero has no sign. */
export function signChanges(coefficients: readonly number[], noise: number): number[] {
  const form = { p: coefficients.length - 1, q: 0, width: 1 };
  const roots: number[] = [];
  let signBefore = 0;
  const isolate = (part: number[], lo: number, hi: number): void => {
    const signs = alternatingSigns(part, noise);
    if (signs.length === 0) return;
    if (signs.length > 2 && hi - lo > RESOLUTION) {
      isolate(splitBezier(part, form, 0, 0.5), lo, (lo + hi) / 2);
      return void isolate(part, (lo + hi) / 2, hi);
    }
    // A root right between two parts shows in neither.
    if (signBefore === -signs[0]) roots.push(lo);
    signBefore = signs[signs.length - 1];
    if (signBefore === signs[0]) return;
    search.begin(0, 1, signs[0], signBefore, 0, RESOLUTION);
    do deCasteljau(part, 0, 1, form.p, search.x, derivatives, 0, 1);
    while (search.step(derivatives[0], derivatives[1]));
    roots.push(lo + (hi - lo) * search.x);
  };
  isolate(coefficients.slice(), 0, 1);
  return roots;
}
