/**
 * Drops the triangles that have two corners at one position, which opens no edge. Returns the rest, and where each
 * face's triangles start among them. With `reversed`, each triangle is wound the other way.
 */
export function withoutDegenerateTriangles(
  p: Float32Array,
  given: Uint32Array,
  givenStarts: ArrayLike<number> = [0, given.length],
  reversed = false,
): { indices: Uint32Array; starts: Uint32Array } {
  const meet = (a: number, b: number): boolean =>
    p[3 * a] === p[3 * b] && p[3 * a + 1] === p[3 * b + 1] && p[3 * a + 2] === p[3 * b + 2];
  const [indices, starts] = [new Uint32Array(given.length), new Uint32Array(givenStarts.length)];
  let count = 0;
  for (let k = 1; k < givenStarts.length; k++) {
    for (let at = givenStarts[k - 1]; at < givenStarts[k]; at += 3) {
      const a = given[at];
      const b = given[at + (reversed ? 2 : 1)];
      const c = given[at + (reversed ? 1 : 2)];
      if (meet(a, b) || meet(b, c) || meet(c, a)) continue;
      indices[count++] = a;
      indices[count++] = b;
      indices[count++] = c;
    }
    starts[k] = count;
  }
  return { indices: indices.subarray(0, count), starts };
}
