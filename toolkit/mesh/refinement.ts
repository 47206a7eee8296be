// Refines a face's constrained Delaunay triangulation with Steiner points until each triangle is within the tolerances.
//
// The first are the corners of the cells that subdivision gives the surface, where they lie inside the face and clear
// of the trims. Then the surface is tested for flatness over each triangle's bounding box in (u, v), and a triangle
// that fails is split. An "edge" here is a half-edge of the triangulation.

import { Scratch } from "../../bindings/backend/scratch.js";
import { LEAF_CELL, VERTEX } from "../bezier/net.js";
import { dotAt } from "../math/vector.js";
import { multiplicity } from "../spline/knot-vector.js";
import { CELL_SIZE, type CellTree } from "./cell-tree.js";
import type { Chart } from "./chart.js";
import type { MeshJob } from "./job.js";
import { NO_POINT } from "./points.js";
import { SurfaceVertices } from "./surface-vertices.js";
import { GRID, UNFLIPPABLE, nextOf, NONE, previousOf, SHARED } from "./triangulation.js";
import { INSIDE, type UvTriangulation } from "./uv-triangulation.js";

/** A cell's corner that is nearer to a trim than this fraction of the cell would make slivers. */
const CLEARANCE = 0.35;
const MAX_ROUNDS = 48;
/**
 * Each round can double the triangles, so `MAX_ROUNDS` alone bounds too little. The vertices may grow to this many
 * times the estimate from the cells and the trims. The worst of real faces take seven times.
 */
const MOST_GROWTH = 32;
/** The rounds that split for the angle. Beside a fold the normals never agree, and each doubles the triangles. */
const SHADING_ROUNDS = 5;
/** A triangle is tilted if the cosine between its normal and the surface's is below this. */
const TILTED = 0.3;
/** On a flat face, a triangle with an angle whose sine is below this is a sliver. */
const SLIVER = 0.14;

const sizeScratch = /* @__PURE__ */ new Scratch();

export class Refinement {
  readonly vertices: SurfaceVertices;
  readonly #job: MeshJob;
  readonly #uv: UvTriangulation;
  readonly #chart: Chart;
  /** For each triangle, the last search that has met it. */
  readonly #visits: number[] = [];
  #search = 0;
  readonly #leastCosine: number;
  #mostVertices = Infinity;

  constructor(job: MeshJob, chart: Chart, uv: UvTriangulation) {
    this.#job = job;
    this.#chart = chart;
    this.#leastCosine = Math.cos(Math.min(job.tolerances.angle, Math.PI));
    this.#uv = uv;
    this.vertices = new SurfaceVertices(job, chart.net, chart.domain, uv);
  }

  /**
   * Whether a trim or an unflippable edge lies within the ellipse with these radii about (x, y), which is in the
   * triangle of `start`. An unflippable edge does not count if it is `ignored`, or in line with the point.
   */
  #isNearConstraint(start: number, x: number, y: number, rx: number, ry: number, ignored: number): boolean {
    const { cdt } = this.#uv;
    const { xs, ys, starts, twins, marks } = cdt;
    while (this.#visits.length < cdt.regions.length) this.#visits.push(0);
    const search = (this.#visits[(start / 3) | 0] = ++this.#search);
    for (let k = 0, queue = [start]; k < queue.length; k++) {
      const first = queue[k] - (queue[k] % 3);
      cdt.step();
      for (let edge = first; edge < first + 3; edge++) {
        const a = starts[edge];
        const b = starts[nextOf(edge)];
        const dx = (xs[b] - xs[a]) / rx;
        const dy = (ys[b] - ys[a]) / ry;
        const px = (x - xs[a]) / rx;
        const py = (y - ys[a]) / ry;
        const t = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy), 0), 1);
        if ((px - t * dx) * (px - t * dx) + (py - t * dy) * (py - t * dy) >= 1) continue;
        if (marks[edge] & SHARED || (marks[edge] & UNFLIPPABLE && cdt.side(a, b, x, y) !== 0 && edge !== ignored))
          return true;
        if (twins[edge] === NONE || this.#visits[(twins[edge] / 3) | 0] === search) continue;
        this.#visits[(twins[edge] / 3) | 0] = search;
        queue.push(twins[edge]);
      }
    }
    return false;
  }

  /** Inserts a Steiner point where `locate` has just found it. */
  #addAt(edge: number, x: number, y: number, u: number, v: number): number {
    const uv = this.#uv;
    const vertex = uv.record(uv.cdt.insertAt(edge, x, y), u, v, NO_POINT);
    this.#job.spend(1);
    if (vertex > this.#mostVertices)
      throw new RangeError("splitting its triangles brings them no nearer to its surface");
    if (x % GRID === 0 || y % GRID === 0) uv.mirror(vertex);
    return vertex;
  }

  /** Adds the corners of cells. */
  #seed({ uvs, vertexCount, cells, count }: CellTree): void {
    const uv = this.#uv;
    const { cdt } = uv;
    // For each corner, the least width and height of the cells that it belongs to.
    const sizes = sizeScratch.take(2 * vertexCount).fill(Infinity, 0, 2 * vertexCount);
    for (let at = 0; at < count * CELL_SIZE; at += CELL_SIZE) {
      for (let axis = 0; axis < 2; axis++) {
        const size = uvs[2 * cells[at + 2] + axis] - uvs[2 * cells[at] + axis];
        for (let k = at; k < at + 4; k++) sizes[2 * cells[k] + axis] = Math.min(sizes[2 * cells[k] + axis], size);
      }
    }
    const hasUntrimmedSide = uv.hasUntrimmedSide();
    const perU = (CLEARANCE * GRID) / (uv.bounds[1] - uv.bounds[0]);
    const perV = (CLEARANCE * GRID) / (uv.bounds[3] - uv.bounds[2]);
    for (let at = 0, near = 0; at < 2 * vertexCount; at += 2) {
      const x = uv.onGrid(0, uvs[at]);
      const y = uv.onGrid(1, uvs[at + 1]);
      // A point on the rectangle's side is on a trim or outside the face, unless the face reaches a seam or a pole
      // there.
      if (!hasUntrimmedSide && (x === 0 || x === GRID || y === 0 || y === GRID)) continue;
      const edge = cdt.locate(x, y, near);
      near = cdt.starts[edge];
      if (cdt.found === "vertex" || cdt.regions[(edge / 3) | 0] !== INSIDE) continue;
      if (!this.#isNearConstraint(edge, x, y, sizes[at] * perU, sizes[at + 1] * perV, edge))
        near = this.#addAt(edge, x, y, uvs[at], uvs[at + 1]);
    }
  }

  /** Evaluates the vertices that the triangulation has gained, and notes their points and poles. */
  update(): void {
    const { vertices } = this;
    const uv = this.#uv;
    const { xs } = uv.cdt;
    vertices.update();
    for (let vertex = this.#updatedCount; vertex < uv.points.length; vertex++) {
      if (uv.points[vertex] !== NO_POINT) vertices.points[vertex] = this.#job.points.root(uv.points[vertex]);
      this.#atPole.push(-1);
      if (!this.#chart.hasPoles) continue;
      const pole = uv.poleAt(vertex);
      if (pole === NO_POINT) continue;
      this.#atPole[vertex] = xs[vertex] % GRID === 0 && uv.poleOf(+(xs[vertex] > 0)) === pole ? 0 : 1;
      if (vertices.points[vertex] === NO_POINT) vertices.points[vertex] = this.#job.points.root(pole);
    }
    this.#updatedCount = uv.points.length;
  }

  #updatedCount = 0;
  /** For each vertex at a pole, the axis at whose end that lies; for any other, -1. */
  readonly #atPole: number[] = [];

  /** Adds a triangle's bounding box in (u, v). At a pole, the parameter along it is arbitrary, and is ignored. */
  #addRectangle(triangle: number, out: number[]): void {
    const { uvs, cdt } = this.#uv;
    for (let axis = 0; axis < 2; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const vertex = cdt.starts[edge];
        if (this.#atPole[vertex] === 1 - axis) continue;
        low = Math.min(low, uvs[2 * vertex + axis]);
        high = Math.max(high, uvs[2 * vertex + axis]);
      }
      if (low > high) low = high = uvs[2 * cdt.starts[3 * triangle] + axis];
      out.push(low, high);
    }
  }

  /**
   * Whether two corners of a triangle coincide in space. Comparing points would miss an edge's vertex at a pole, which
   * has another point than the pole, at the same position.
   */
  #isCollapsed(a: number, b: number, c: number): boolean {
    const uv = this.#uv;
    const isPole = (from: number, to: number): boolean => uv.poleOf(uv.sideOf(from, to)) !== NO_POINT;
    return (
      this.vertices.hasTwoAtOnePoint(a, b, c) ||
      (this.#chart.hasPoles && (isPole(a, b) || isPole(b, c) || isPole(c, a)))
    );
  }

  /** The cosine between a triangle's normal and those of its vertices. One without area has -1. */
  #normalCosine(a: number, b: number, c: number): number {
    const { vertices } = this;
    const x = vertices.squaredDistance(a, b);
    const y = vertices.squaredDistance(b, c);
    const z = vertices.squaredDistance(c, a);
    const area = Math.sqrt(4 * x * y - (x + y - z) * (x + y - z)) / 2;
    return area > 1e-6 * Math.max(x, y, z) ? vertices.signedArea(a, b, c) / area : -1;
  }

  /** Flips an edge of a triangle that is thin in (u, v) and so tilted in space, if that helps. */
  #flipTilted(triangle: number): boolean {
    const { cdt } = this.#uv;
    const { starts, twins, marks } = cdt;
    let best = NONE;
    let gain = 0.05;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      if (marks[edge] !== 0 || !cdt.canFlip(edge)) continue;
      const a = starts[edge];
      const b = cdt.endOf(edge);
      const c = starts[previousOf(edge)];
      const d = starts[previousOf(twins[edge])];
      const score = (x: number, y: number, z: number): number =>
        this.#isCollapsed(x, y, z) ? 1 : this.#normalCosine(x, y, z);
      const better = Math.min(score(c, a, d), score(d, b, c)) - Math.min(score(a, b, c), score(b, a, d));
      if (!(better > gain)) continue;
      best = edge;
      gain = better;
    }
    if (best === NONE) return false;
    const diagonal = cdt.flip(best);
    marks[diagonal] = marks[twins[diagonal]] = UNFLIPPABLE;
    return true;
  }

  /** The splittable half-edge whose ends' normals differ most, if that is by more than the angle; or `NONE`. */
  #turningEdge(triangle: number): number {
    const { cdt } = this.#uv;
    const { values } = this.vertices;
    const { angle, smallest } = this.#job.tolerances;
    let worst = NONE;
    let least = this.#leastCosine;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3 && angle < Infinity; edge++) {
      const a = cdt.starts[edge];
      const b = cdt.endOf(edge);
      const cosine = dotAt(values, VERTEX * a + 3, values, VERTEX * b + 3);
      if (cosine >= least || cdt.marks[edge] & SHARED || this.vertices.squaredDistance(a, b) < smallest * smallest)
        continue;
      // A vertex at a pole or on a crease has several normals, and the stored one may be another triangle's.
      if (this.#atPole[a] >= 0 || this.#atPole[b] >= 0 || this.isOnCrease(a) || this.isOnCrease(b)) continue;
      worst = edge;
      least = cosine;
    }
    return worst;
  }

  isOnCrease(vertex: number): boolean {
    const { uvs } = this.#uv;
    const { creases, hasCreases } = this.#chart;
    return hasCreases && multiplicity(creases[0], uvs[2 * vertex]) + multiplicity(creases[1], uvs[2 * vertex + 1]) > 0;
  }

  /** The half-edge to split so that a triangle's bounding box narrows along an axis. */
  #widestEdge(triangle: number, axis: number): number {
    const { cdt } = this.#uv;
    const { xs, ys, stretch } = cdt;
    let best = NONE;
    let most = 0;
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const a = cdt.starts[edge];
      const b = cdt.endOf(edge);
      const dx = this.#atPole[a] === 1 || this.#atPole[b] === 1 ? 0 : Math.abs(xs[a] - xs[b]);
      const dy = this.#atPole[a] === 0 || this.#atPole[b] === 0 ? 0 : stretch * Math.abs(ys[a] - ys[b]);
      const width = axis === 0 ? dx + dy / 4 : dy + dx / 4;
      if (width <= most || cdt.marks[edge] & SHARED) continue;
      best = edge;
      most = width;
    }
    return best;
  }

  #split(edge: number): boolean {
    if (edge === NONE) return false;
    const { cdt, uvs } = this.#uv;
    const a = cdt.starts[edge];
    const b = cdt.endOf(edge);
    const x = (cdt.xs[a] + cdt.xs[b]) >> 1;
    const y = (cdt.ys[a] + cdt.ys[b]) >> 1;
    const u = uvs[2 * a] / 2 + uvs[2 * b] / 2;
    const v = uvs[2 * a + 1] / 2 + uvs[2 * b + 1] / 2;
    const place = cdt.locate(x, y, a);
    const onTrim = cdt.found === "edge" && cdt.marks[place] & SHARED;
    if (cdt.found === "vertex" || onTrim || cdt.regions[(place / 3) | 0] !== INSIDE) return false;
    // Rounded to the grid, the midpoint may miss its edge. That edge must then be free to flip, or it would stay whole.
    if (cdt.found === "inside") cdt.marks[edge] = cdt.marks[cdt.twins[edge]] = cdt.marks[edge] & ~UNFLIPPABLE;
    this.#addAt(place, x, y, u, v);
    return true;
  }

  /** Adds the corners of the cells, and then splits and flips until every triangle passes. */
  refine(cells: CellTree): void {
    this.#seed(cells);
    this.#mostVertices = MOST_GROWTH * (this.#uv.vertexCount + cells.count + 16);
    for (let round = 0; round < MAX_ROUNDS && this.#runRound(cells, round);) round++;
  }

  /** Tests the triangles changed since the last round, and improves those that fail. False if none had changed. */
  #runRound(cells: CellTree, round: number): boolean {
    this.update();
    const { starts, regions, changed } = this.#uv.cdt;
    // A triangle t that needs no test of flatness is listed as ~t.
    const triangles: number[] = [];
    const rectangles: number[] = [];
    for (let triangle = changed.indexOf(true); triangle >= 0; triangle = changed.indexOf(true, triangle)) {
      changed[triangle] = false;
      if (regions[triangle] !== INSIDE) continue;
      const a = starts[3 * triangle];
      const b = starts[3 * triangle + 1];
      const c = starts[3 * triangle + 2];
      if (this.#isCollapsed(a, b, c)) continue;
      this.#addRectangle(triangle, rectangles);
      // A triangle within one cell is flat enough, since that cell has passed. The trims have been tested already, and
      // `#improve` catches a fold.
      const passes = cells.hasCellAround(rectangles, rectangles.length - 4);
      for (let k = 0; k < 4 && passes; k++) rectangles.pop();
      triangles.push(passes ? ~triangle : triangle);
    }
    if (triangles.length === 0) return false;
    const splitAxes = this.#job.testFlatness(this.#chart.net, rectangles, this.#job.tolerances.chordalTolerance);
    for (let k = 0, tested = 0; k < triangles.length; k++) {
      const splitAxis = triangles[k] < 0 ? LEAF_CELL : splitAxes[tested++];
      const triangle = Math.max(triangles[k], ~triangles[k]);
      if (!changed[triangle]) this.#improve(triangle, splitAxis, round);
    }
    return true;
  }

  /** Splits or flips a triangle that is too far from the surface, whose normals differ too much, or that is tilted. */
  #improve(triangle: number, splitAxis: number, round: number): boolean {
    const { vertices } = this;
    const { starts, changed } = this.#uv.cdt;
    const { chordalTolerance, smallest } = this.#job.tolerances;
    const a = starts[3 * triangle];
    const b = starts[3 * triangle + 1];
    const c = starts[3 * triangle + 2];
    const longest = Math.max(
      vertices.squaredDistance(a, b),
      vertices.squaredDistance(b, c),
      vertices.squaredDistance(c, a),
    );
    if (splitAxis !== LEAF_CELL && longest > (chordalTolerance * chordalTolerance) / 16)
      return this.#split(this.#widestEdge(triangle, splitAxis));
    const area = vertices.signedArea(a, b, c);
    const mayGrow = round < SHADING_ROUNDS && area * area > smallest * smallest * longest;
    if (mayGrow && this.#split(this.#turningEdge(triangle))) return true;
    // Twice the area is at most the square of the longest side, so the first test is a cheap form of the second.
    if (
      area >= TILTED * longest ||
      this.#normalCosine(a, b, c) >= TILTED ||
      this.isOnCrease(a) ||
      this.isOnCrease(b) ||
      this.isOnCrease(c)
    )
      return false;
    // A flip needs the neighbours' vertices evaluated. If this round has added any, it waits for the next.
    if (this.#updatedCount < this.#uv.points.length) return (changed[triangle] = true);
    if (this.#flipTilted(triangle)) return true;
    return (
      round < 2 * SHADING_ROUNDS &&
      longest > chordalTolerance * chordalTolerance &&
      this.#split(this.#widestEdge(triangle, round % 2))
    );
  }

  /** Inserts the circumcentres of a flat face's slivers, as in Ruppert's algorithm, except where a trim is too near. */
  removeSlivers(): void {
    const uv = this.#uv;
    const { cdt, bounds } = uv;
    const { xs, ys, starts, stretch } = cdt;
    // Three passes, since an insertion changes triangles that the pass has already visited.
    for (let step = 0, triangle = 0, left = 2 * xs.length; step < 3 && left > 0; triangle++) {
      if (triangle === cdt.regions.length) [step, triangle] = [step + 1, 0];
      if (cdt.regions[triangle] !== INSIDE || !cdt.changed[triangle]) continue;
      cdt.changed[triangle] = false;
      const a = starts[3 * triangle];
      const b = starts[3 * triangle + 1];
      const c = starts[3 * triangle + 2];
      const bx = xs[b] - xs[a];
      const by = stretch * (ys[b] - ys[a]);
      const cx = xs[c] - xs[a];
      const cy = stretch * (ys[c] - ys[a]);
      const first = bx * bx + by * by;
      const second = cx * cx + cy * cy;
      const area = 2 * (bx * cy - by * cx);
      const dx = (cy * first - by * second) / area;
      const dy = (bx * second - cx * first) / area;
      const shortest = Math.sqrt(Math.min(first, second, (bx - cx) ** 2 + (by - cy) ** 2));
      const radius = Math.hypot(dx, dy);
      if (shortest >= 2 * SLIVER * radius) continue;
      const x = Math.round(xs[a] + dx) | 0;
      const y = Math.round(ys[a] + dy / stretch) | 0;
      if (!(radius < GRID * (1 + stretch) && x > 0 && x < GRID && y > 0 && y < GRID)) continue;
      const place = cdt.locate(x, y, a);
      if (
        cdt.found === "vertex" ||
        cdt.regions[(place / 3) | 0] !== INSIDE ||
        this.#isNearConstraint(place, x, y, radius / 3, radius / 3 / stretch, NONE)
      )
        continue;
      this.#addAt(
        place,
        x,
        y,
        bounds[0] + (x / GRID) * (bounds[1] - bounds[0]),
        bounds[2] + (y / GRID) * (bounds[3] - bounds[2]),
      );
      left--;
    }
  }
}
