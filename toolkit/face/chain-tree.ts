// Boxes over the links of a chain in the plane. Neighbours in a chain lie side by side, so the tree
// needs no sorting: node k has the children 2 k and 2 k + 1, and the leaves are the links in order.

/** Boxes that the searches may open, for each link and besides. Only a chain that is all spikes needs more. */
const WORK_PER_LINK = 24;
const SPARE_WORK = 1_000_000;
/** A visit costs about as much as opening this many. */
const VISIT = 4;

export class ChainTree {
  /** u0, u1, v0 and v1 for each node. */
  readonly #boxes: number[];
  readonly #firstLeaf: number;
  #work = 0;

  /** `end` gives a link's u and v at its start, for 0 and 1, and at its end, for 2 and 3. Each box grows by `margin`. */
  constructor(count: number, end: (link: number, c: number) => number, margin: number) {
    const firstLeaf = (this.#firstLeaf = 2 ** Math.ceil(Math.log2(Math.max(count, 1))));
    // No comparison with NaN holds, so the leaves that are left over meet nothing.
    const boxes = (this.#boxes = new Array<number>(8 * firstLeaf).fill(NaN));
    for (let link = 0; link < count; link++) {
      for (let c = 0, at = 4 * (firstLeaf + link); c < 2; c++, at += 2) {
        boxes[at] = Math.min(end(link, c), end(link, c + 2)) - margin;
        boxes[at + 1] = Math.max(end(link, c), end(link, c + 2)) + margin;
      }
    }
    for (let node = firstLeaf - 1; node > 0; node--) {
      for (let side = 0; side < 4; side++) {
        const left = boxes[8 * node + side];
        const right = boxes[8 * node + 4 + side];
        boxes[4 * node + side] = (side % 2 ? right > left : right < left) ? right : left;
      }
    }
    this.renew();
  }

  /** Searches stop early once they have used up their work. This grants it anew. */
  renew(): void {
    this.#work = WORK_PER_LINK * this.#firstLeaf + SPARE_WORK;
  }

  #meets(node: number, other: readonly number[], at: number): boolean {
    const boxes = this.#boxes;
    const own = 4 * node;
    return (
      this.#work-- > 0 &&
      boxes[own] <= other[at + 1] &&
      boxes[own + 1] >= other[at] &&
      boxes[own + 2] <= other[at + 3] &&
      boxes[own + 3] >= other[at + 2]
    );
  }

  /** Visits the links whose boxes meet `box`. */
  search(box: readonly number[], visit: (link: number) => void, node = 1): void {
    if (!this.#meets(node, box, 0)) return;
    if (node >= this.#firstLeaf) return void visit(node - this.#firstLeaf);
    this.search(box, visit, 2 * node);
    this.search(box, visit, 2 * node + 1);
  }

  /** Visits the pairs of links whose boxes meet, the earlier link first. */
  eachPair(visit: (a: number, b: number) => void, a = 1, b = 1): void {
    if (!this.#meets(a, this.#boxes, 4 * b)) return;
    if (a >= this.#firstLeaf) {
      if (a === b) return;
      this.#work -= VISIT;
      return void visit(a - this.#firstLeaf, b - this.#firstLeaf);
    }
    this.eachPair(visit, 2 * a, 2 * b);
    this.eachPair(visit, 2 * a + 1, 2 * b + 1);
    this.eachPair(visit, 2 * a, 2 * b + 1);
    if (a !== b) this.eachPair(visit, 2 * a + 1, 2 * b);
  }
}
