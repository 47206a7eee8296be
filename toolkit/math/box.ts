// Boxes whose sides lie along the axes.

/** The least and the greatest corner of a box of any dimension. */
export interface Bounds {
  min: number[];
  max: number[];
}

/** Bounds in space that start empty and grow. */
export class Box implements Bounds {
  readonly min = [Infinity, Infinity, Infinity];
  readonly max = [-Infinity, -Infinity, -Infinity];

  /** Takes points as x, y and z in turn. */
  add(points: ArrayLike<number>, from = 0, to = points.length): this {
    const { min, max } = this;
    for (let at = from; at < to; at += 3) {
      for (let c = 0; c < 3; c++) {
        const x = points[at + c];
        if (x < min[c]) min[c] = x;
        if (x > max[c]) max[c] = x;
      }
    }
    return this;
  }

  /** Takes the corners of another box, under an affine matrix. */
  addPlaced({ min, max }: Bounds, matrix: readonly number[]): this {
    for (let c = 0; c < 3 && min[0] <= max[0]; c++) {
      let low = matrix[12 + c];
      let high = low;
      for (let k = 0; k < 3; k++) {
        low += Math.min(matrix[4 * k + c] * min[k], matrix[4 * k + c] * max[k]);
        high += Math.max(matrix[4 * k + c] * min[k], matrix[4 * k + c] * max[k]);
      }
      this.min[c] = Math.min(this.min[c], low);
      this.max[c] = Math.max(this.max[c], high);
    }
    return this;
  }

  get diagonal(): number {
    const { min, max } = this;
    return min[0] <= max[0] ? Math.hypot(max[0] - min[0], max[1] - min[1], max[2] - min[2]) : 0;
  }

  get center(): number[] {
    return this.min.map((low, c) => low / 2 + this.max[c] / 2 || 0);
  }

  /** The largest coordinate, counted from `origin`. */
  magnitudeFrom(origin: readonly number[]): number {
    return Math.max(0, ...origin.flatMap((x, c) => [x - this.min[c], this.max[c] - x]));
  }
}
