// Short names for arithmetic on vectors of two doubles, so that the kernels read like formulas.

@inline
export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

@inline
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

@inline
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

@inline
export function div(a: v128, b: v128): v128 {
  return f64x2.div(a, b);
}

/** a * b + c in two roundings: a fused one is relaxed SIMD, whose results vary by machine. */
@inline
export function mulAdd(a: v128, b: v128, c: v128): v128 {
  return add(mul(a, b), c);
}

@inline
export function splat(x: f64): v128 {
  return f64x2.splat(x);
}

const ONES = memory.data<f64>([1, 1], 16);

/** For use ahead of a loop. V8 would rebuild a constant from four instructions at every step. */
@inline
export function ones(): v128 {
  return v128.load(ONES);
}

@inline
export function loadSplat(at: usize): v128 {
  return v128.load64_splat(at);
}

@inline
export function loadPair(first: usize, second: usize): v128 {
  return v128.load64_lane(second, v128.load64_zero(first), 1);
}

@inline
export function storePair(first: usize, second: usize, pair: v128): void {
  v128.store64_lane(first, pair, 0);
  v128.store64_lane(second, pair, 1);
}

/** (a[0], b[0]) */
@inline
export function firsts(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 0, 2);
}

/** (a[1], b[1]) */
@inline
export function seconds(a: v128, b: v128): v128 {
  return v128.shuffle<f64>(a, b, 1, 3);
}

// The same for vectors of four floats.

@inline
export function add4(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

@inline
export function sub4(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

@inline
export function mul4(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** Four doubles, each rounded once, as one vector of floats. */
@inline
export function demote(low: v128, high: v128): v128 {
  return firsts(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high));
}

@inline
export function f64At(array: usize, index: i32): f64 {
  return load<f64>(array + <usize>index * 8);
}

@inline
export function i32At(array: usize, index: i32): i32 {
  return load<i32>(array + <usize>index * 4);
}

@inline
export function setI32(array: usize, index: i32, value: i32): void {
  store<i32>(array + <usize>index * 4, value);
}

/** The sum of both lanes. */
@inline
export function sumLanes(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

@inline
export function firstLane(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}
