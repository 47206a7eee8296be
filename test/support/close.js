import { expect } from "vitest";

export const flat = (values) => (Array.isArray(values) ? values.flat(Infinity) : values);

export function largest(values) {
  let size = 0;
  for (const value of flat(values)) size = Math.max(size, Math.abs(value));
  return size;
}

/** Compares numbers, nested or not, to an absolute tolerance. NaN is close to nothing. */
export function expectClose(actual, expected, tolerance = 1e-14) {
  const [got, wanted] = [actual, expected].map((values) => (typeof values === "number" ? [values] : flat(values)));
  expect(got.length, "length").toBe(wanted.length);
  for (let i = 0; i < got.length; i++) {
    if (Math.abs(got[i] - wanted[i]) <= tolerance) continue;
    expect.fail(`entry ${i} is ${got[i]}; expected ${wanted[i]} within ${tolerance}`);
  }
}

/** `toEqual` takes seconds on long typed arrays. */
export const expectSame = (actual, expected) => expectClose(actual, expected, 0);

export const rows = (values, width) =>
  Array.from({ length: values.length / width }, (_, i) => Array.from(values.slice(i * width, (i + 1) * width)));
