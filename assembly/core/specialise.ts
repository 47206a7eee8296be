// Compiles a loop once for each shape of point and each small number of terms.
//
// Two habits of the hot loops come from reading V8's machine code. They are `do ... while`, since
// V8 hoists invariants only out of code that is sure to run. And they give offsets to splat loads
// as immediates, since Binaryen folds an added constant only into a plain load.

import { Output, Shape } from "./output";

/** Stands for a number of terms that has no unrolled loop. */
export const ANY: i32 = 0;

// AssemblyScript has no constant type arguments, so these types stand for constants. Passing plain
// constants to an inlined function fails: Binaryen merges the look-alike branches again.
export class Planar {}
export class Spatial {}
export class Rational {}
export class Linear {}
export class Quadratic {}
export class Cubic {}
export class AnyDegree {}

@inline
export function shapeOf<S>(): Shape {
  return idof<S>() == idof<Planar>() ? Shape.Planar : idof<S>() == idof<Spatial>() ? Shape.Spatial : Shape.Rational;
}

@inline
export function termsOf<D>(): i32 {
  return idof<D>() == idof<Cubic>() ? 4 : idof<D>() == idof<Quadratic>() ? 3 : idof<D>() == idof<Linear>() ? 2 : ANY;
}

/** Calls the copy of `loop.run` that was compiled for this output and these terms. `count` > 0. */
export function specialise<Loop>(loop: Loop, terms: i32, output: Output, count: i32): void {
  if (output.shape == Shape.Rational) unroll<Loop, Rational>(loop, terms, output, count);
  else if (output.shape == Shape.Spatial) unroll<Loop, Spatial>(loop, terms, output, count);
  else unroll<Loop, Planar>(loop, terms, output, count);
}

/**
 * For a loop that takes two samples at a time, from `loop.first` on. An odd last sample has a call
 * of its own, with a stride of 0, so that nothing is written past it and the loop needs no test.
 */
export function specialiseInPairs<Loop>(loop: Loop, terms: i32, output: Output, count: i32): void {
  const stride = output.stride;
  if (count > 1) specialise(loop, terms, output, count & ~1);
  if (count & 1) {
    loop.first += count - 1;
    output.at += <usize>(count - 1) * stride;
    output.stride = 0;
    specialise(loop, terms, output, 2);
    output.stride = stride;
  }
}

function unroll<Loop, S>(loop: Loop, terms: i32, output: Output, count: i32): void {
  if (terms == 4) run<Loop, S, Cubic>(loop, output, count);
  else if (terms == 3) run<Loop, S, Quadratic>(loop, output, count);
  else if (terms == 2) run<Loop, S, Linear>(loop, output, count);
  else run<Loop, S, AnyDegree>(loop, output, count);
}

function run<Loop, S, D>(loop: Loop, output: Output, count: i32): void {
  loop.run(shapeOf<S>(), termsOf<D>(), output, count);
}

/** The arguments of a loop. Kernels never call each other's loops, so one copy of each serves. */
@inline
export function argumentsOf<Loop>(): Loop {
  return changetype<Loop>(memory.data(offsetof<Loop>(), 8));
}
