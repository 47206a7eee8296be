// Small vector arithmetic on plain arrays, independent of the library's.

export const minus = (a, b) => a.map((x, c) => x - b[c]);
export const plus = (a, b) => a.map((x, c) => x + b[c]);
export const times = (a, factor) => a.map((x) => x * factor);
export const dot = (a, b) => a.reduce((sum, x, c) => sum + x * b[c], 0);
export const norm = (a) => Math.hypot(...a);
export const distance = (a, b) => norm(minus(a, b));
export const unit = (a) => times(a, 1 / norm(a));
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
export const range = (count, make = (i) => i) => Array.from({ length: count }, (_, i) => make(i));
export const linspace = (lo, hi, count) =>
  range(count, (i) => (i === count - 1 ? hi : lo + ((hi - lo) * i) / (count - 1)));
