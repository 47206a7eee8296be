import { binomial } from "../../bindings/backend/ts/rational.js";

const rows: number[][] = [];

/** Row n of Pascal's triangle. */
export function binomials(n: number): readonly number[] {
  return (rows[n] ??= Array.from({ length: n + 1 }, (_, k) => binomial(n, k)));
}
