// A bump allocator. What lies below `kept` is cache and outlives a call; the rest is scratch.

/** Throws in the bindings, and so never returns. */
@external("env", "outOfRoom")
declare function outOfRoom(): void;

const PAGE: u64 = 65536;
const CACHE_LINE: u64 = 64;

let kept: usize = 0;
let top: usize = 0;

/** Empties the cache. From now on it starts at `base`, or right after the static data. */
export function clearCache(base: usize): void {
  kept = top = (max(base, __heap_base) + 63) & ~63;
}

export function cacheEnd(): usize {
  return kept;
}

/** Turns all that has been allocated into cache. */
export function keep(): void {
  kept = top;
}

export function releaseScratch(): void {
  top = kept;
}

export function allocate(count: i32, size: i32): usize {
  const start = top;
  const end = (<u64>start + <u64>count * <u64>size + CACHE_LINE - 1) & ~(CACHE_LINE - 1);
  // Two spare cache lines, since vector loops may read a little past the end of an array.
  const missing = <i64>((end + 2 * CACHE_LINE + PAGE - 1) / PAGE) - memory.size();
  // Each growth costs a system call and new views in the bindings, so take a megabyte more.
  if (missing > 0 && (missing > 32768 || memory.grow(<i32>missing + 16) < 0)) outOfRoom();
  top = <usize>end;
  return start;
}

@inline
export function allocateStruct<T>(): T {
  return changetype<T>(allocate(1, <i32>offsetof<T>()));
}
