// Derivatives of a rational spline C = A / w from those of its homogeneous form (A, w).
//
// Leibniz's rule on A = w C gives w C⁽ᵐ⁾ = A⁽ᵐ⁾ - Σ binomial(m, l) w⁽ˡ⁾ C⁽ᵐ⁻ˡ⁾ over 0 < l ≤ m
// (Piegl and Tiller, The NURBS Book, sections 4.3 and 4.5). With several axes, m and l have one
// order for each.

/** The number of orders m from all zeros up to `orders`. They are numbered last axis fastest. */
export function planeCount(orders: readonly number[]): number {
  let count = 1;
  for (let a = 0; a < orders.length; a++) count *= orders[a] + 1;
  return count;
}

/** Writes the orders that a plane's number stands for. */
export function planeOrders(orders: readonly number[], plane: number, out: number[]): void {
  for (let a = orders.length - 1; a >= 0; a--) {
    out[a] = plane % (orders[a] + 1);
    plane = (plane - out[a]) / (orders[a] + 1);
  }
}

export function binomial(n: number, k: number): number {
  let product = 1;
  for (let i = 0; i < Math.min(k, n - k); i++) product = (product * (n - i)) / (i + 1);
  return product;
}

const m = [0, 0, 0];
const l = [0, 0, 0];

/** `planes` holds (A, w) for every order up to `orders`. Each A is overwritten with C. */
export function projectDerivatives(planes: Float64Array, dimension: number, orders: readonly number[]): void {
  const width = dimension + 1;
  const count = planeCount(orders);
  for (let plane = 0; plane < count; plane++) {
    const at = plane * width;
    if (plane > 0) planeOrders(orders, plane, m);
    for (let lower = 1; lower <= plane; lower++) {
      let factor = planes[lower * width + dimension];
      if (factor === 0) continue;
      planeOrders(orders, lower, l);
      for (let a = 0; a < orders.length; a++) factor *= l[a] <= m[a] ? binomial(m[a], l[a]) : 0;
      if (factor === 0) continue;
      for (let c = 0; c < dimension; c++) planes[at + c] -= factor * planes[at - lower * width + c];
    }
    for (let c = 0; c < dimension; c++) planes[at + c] /= planes[dimension];
  }
}
