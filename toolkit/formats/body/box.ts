/** A box in space that grows. */
export class Box {
  readonly min = [Infinity, Infinity, Infinity];
  readonly max = [-Infinity, -Infinity, -Infinity];

  /** Takes points as x, y and z in turn. */
  add(points: ArrayLike<number>): this {
    const { min, max } = this;
    for (let at = 0; at < points.length; at += 3) {
      for (let c = 0; c < 3; c++) {
        if (points[at + c] < min[c]) min[c] = points[at + c];
        if (points[at + c] > max[c]) max[c] = points[at + c];
      }
    }
    return this;
  }

  /** Takes the corners of another box, under an affine matrix. */
  addPlaced({ min, max }: Box, matrix: readonly number[]): this {
    for (let corner = 0; corner < 8 && min[0] <= max[0]; corner++) {
      const [x, y, z] = [0, 1, 2].map((c) => ((corner >> c) & 1 ? max : min)[c]);
      this.add([0, 1, 2].map((c) => matrix[c] * x + matrix[4 + c] * y + matrix[8 + c] * z + matrix[12 + c]));
    }
    return this;
  }

  get diagonal(): number {
    return Math.hypot(...this.min.map((low, c) => Math.max(this.max[c] - low, 0)));
  }

  get center(): number[] {
    return this.min.map((low, c) => low / 2 + this.max[c] / 2 || 0);
  }

  /** The largest coordinate, counted from `origin`. */
  reachFrom(origin: readonly number[]): number {
    return Math.max(0, ...origin.flatMap((x, c) => [x - this.min[c], this.max[c] - x]));
  }
}
