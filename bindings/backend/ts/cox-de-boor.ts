import type { Axis } from "../axis.js";

/**
 * Writes the degree + 1 basis functions of a span, or their derivatives, by the Cox-de Boor
 * recurrence: each function of one degree hands a fraction of itself to two functions of the next.
 * The last `order` steps differentiate instead, with factors of -level / length and level / length.
 */
export function coxDeBoor(
  axis: Pick<Axis, "degree" | "knots">,
  first: number,
  u: number,
  order: number,
  out: Float64Array,
  at: number,
): void {
  const { degree, knots } = axis;
  const next = first + degree + 1;
  out[at] = order > degree ? 0 : 1;
  for (let level = 1; level <= degree; level++) {
    let carry = 0;
    for (let i = 0; i < level; i++) {
      const lo = knots[next - level + i];
      const hi = knots[next + i];
      const value = out[at + i];
      let up: number;
      let down: number;
      if (level > degree - order) {
        up = (value * level) / (hi - lo);
        down = -up;
      } else if (u - lo < hi - u) {
        // The smaller fraction by division, for the reasons that `blend` gives.
        up = value * ((u - lo) / (hi - lo));
        down = value - up;
      } else {
        down = value * ((hi - u) / (hi - lo));
        up = value - down;
      }
      out[at + i] = carry + down;
      carry = up;
    }
    out[at + level] = carry;
  }
}
