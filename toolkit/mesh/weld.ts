// Numbers the distinct positions of many meshes, by a hash table with linear probing.

type Positions = Float32Array | Float64Array;

const double = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

export function hashOf(positions: Positions, at: number): number {
  let hash = 0;
  for (let c = 0; c < 3; c++) {
    // Adding 0 turns -0 into 0.
    double.setFloat64(0, positions[at + c] + 0, true);
    // Knuth's multiplier, 2^32 over the golden ratio. A product mixes bits only upward, so the shift brings the top
    // down.
    hash = Math.imul(hash ^ double.getInt32(0, true), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15) ^ double.getInt32(4, true), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}

export class Welder {
  #count = 0;
  #known = new Float64Array(0);
  /** Pairs of a position's hash and its number, which is 0 in a free slot. At most half are taken. */
  #slots = new Int32Array(0);

  /** Fills `numbers` with each position's number, counted from 1, and returns the positions that are new. */
  add(positions: Positions, numbers: Uint32Array): Positions {
    this.#reserve(this.#count + numbers.length);
    const known = this.#known;
    const slots = this.#slots;
    const mask = slots.length - 2;
    const before = this.#count;
    let count = before;
    for (let i = 0; i < numbers.length; i++) {
      const x = positions[3 * i];
      const y = positions[3 * i + 1];
      const z = positions[3 * i + 2];
      const hash = hashOf(positions, 3 * i);
      let slot = hash & mask;
      for (; slots[slot + 1] > 0; slot = (slot + 2) & mask) {
        const at = 3 * (slots[slot + 1] - 1);
        if (slots[slot] === hash && same(known[at], x) && same(known[at + 1], y) && same(known[at + 2], z)) break;
      }
      if (slots[slot + 1] === 0) {
        known[3 * count] = x;
        known[3 * count + 1] = y;
        known[3 * count + 2] = z;
        slots[slot] = hash;
        slots[slot + 1] = ++count;
      }
      numbers[i] = slots[slot + 1];
    }
    this.#count = count;
    const fresh = known.subarray(3 * before, 3 * count);
    return positions instanceof Float32Array ? new Float32Array(fresh) : fresh;
  }

  #reserve(count: number): void {
    if (3 * count <= this.#known.length) return;
    const capacity = 2 ** Math.ceil(Math.log2(count));
    const [known, slots] = [new Float64Array(3 * capacity), new Int32Array(4 * capacity)];
    const old = this.#slots;
    const mask = slots.length - 2;
    known.set(this.#known.subarray(0, 3 * this.#count));
    for (let at = 0; at < old.length; at += 2) {
      if (old[at + 1] === 0) continue;
      let slot = old[at] & mask;
      while (slots[slot + 1] > 0) slot = (slot + 2) & mask;
      slots[slot] = old[at];
      slots[slot + 1] = old[at + 1];
    }
    this.#known = known;
    this.#slots = slots;
  }
}

/** NaN is welded to NaN. If each took a slot of its own, they would make one long run to search. */
function same(a: number, b: number): boolean {
  return a === b || (a !== a && b !== b);
}
