// Sews edges that lie along each other, where no topology says that they are one. Each vertex is inserted into the
// other edges that pass through it, which works whatever their knots, degrees, weights or ends.

import { Box } from "../math/box.js";
import { buildTree, searchOverlaps, type BoxTree } from "../math/box-tree.js";
import type { EdgeVertex, Foot, MeshEdge } from "./edge.js";
import type { MeshJob } from "./job.js";

/** The number of segments in a leaf of the box tree. */
const CHAIN_LENGTH = 12;

/** Thousands of edges may meet in a point, so only this many insertions are searched for a harmless duplicate. */
const MOST_COMPARED = 32;

/**
 * Sewing n edges that lie along each other takes n² tests of a vertex against a chain. So there may be this many tests,
 * and this many more for each vertex. After that the rest stay unsewn, and their body is open.
 */
const FREE_TRIES = 2 ** 25;
const TRIES_PER_VERTEX = 64;
/** Storing an insertion and carrying it out costs as much as this many tests. */
const TRIES_PER_INSERTION = 8;

/** Consecutive segments of an edge. */
interface Chain {
  box: Box;
  edge: MeshEdge;
  /** The edge's index in the list. */
  order: number;
  vertices: EdgeVertex[];
  /** How far from the chain's chords a point may be and still lie on the edge. */
  margin: number;
}

interface Insertion extends Foot {
  chain: Chain;
  point: number;
}

/** Edges without a known neighbour. */
export class LooseEdges {
  readonly #job: MeshJob;
  readonly #edges: readonly MeshEdge[];
  readonly #tree: BoxTree<Chain> | undefined;
  /** Each edge's `version` when it was last sewn, or -1. */
  readonly #versions: Int32Array;
  #triesLeft = FREE_TRIES;

  /** Where two lie along each other, the earlier one's vertices serve both. */
  constructor(job: MeshJob, edges: readonly MeshEdge[]) {
    this.#job = job;
    this.#edges = edges.length > 1 ? edges : [];
    this.#versions = new Int32Array(edges.length).fill(-1);
    const chains: Chain[] = [];
    this.#edges.forEach((edge, order) => {
      for (let from = 0; from < edge.vertices.length - 1; from += CHAIN_LENGTH)
        chains.push(this.#chainOf(edge, order, from));
    });
    if (chains.length > 0) this.#tree = buildTree(chains, ({ box }) => box);
  }

  #chainOf(edge: MeshEdge, order: number, from: number): Chain {
    const { points, tolerances } = this.#job;
    const vertices = edge.vertices.slice(from, from + CHAIN_LENGTH + 1);
    let sag = 0;
    for (const vertex of vertices) sag = Math.max(sag, vertex.sag);
    // A sag is an estimate.
    const margin = 1.25 * sag + 2 * tolerances.sewingTolerance;
    const box = new Box();
    for (const { point } of vertices) {
      for (let c = 0; c < 3; c++) {
        box.min[c] = Math.min(box.min[c], points.positions[3 * point + c] - margin);
        box.max[c] = Math.max(box.max[c], points.positions[3 * point + c] + margin);
      }
    }
    return { box, edge, order, vertices, margin };
  }

  /** The nearest point of a chain. Undefined if that cannot be within the sewing tolerance. */
  #footOn({ edge, vertices, margin }: Chain, point: number): Foot | undefined {
    const { points, tolerances } = this.#job;
    // Nothing is gained by looking for a nearer point than this.
    const exact = tolerances.sewingTolerance / 16;
    let best: Foot | undefined;
    for (let k = 1; k < vertices.length; k++) {
      const before = vertices[k - 1];
      const after = vertices[k];
      if (!(points.distanceToChord(point, before.point, after.point) <= margin)) continue;
      for (let end = k - 1; end <= k; end++) {
        const vertex = vertices[end];
        // A corner that both edges have needs no insertion.
        if (vertex.point === point && vertex.pinned) return undefined;
        if (points.distance(vertex.point, point) <= exact) return { t: vertex.t, distance: 0 };
      }
      const foot = edge.nearest(before, after, point);
      if (foot.distance <= exact) return foot;
      if (!(best && best.distance <= foot.distance)) best = foot;
    }
    return best;
  }

  /**
   * Adds an insertion for each other edge that passes through a point. But if the point `isReplaceable` and lies on an
   * earlier edge, it adds none and returns false: that edge's vertices will serve both.
   */
  #findInsertions(order: number, point: number, isReplaceable: boolean, insertions: Insertion[]): boolean {
    const { points, tolerances } = this.#job;
    const position = points.positionOf(point);
    const start = insertions.length;
    if (!this.#tree || this.#triesLeft < 0) return true;
    this.#triesLeft += TRIES_PER_VERTEX;
    return !searchOverlaps(this.#tree, { min: position, max: position }, (chain) => {
      if (chain.order === order) return false;
      const foot = this.#footOn(chain, point);
      this.#triesLeft--;
      if (!foot || !(foot.distance <= tolerances.sewingTolerance)) return false;
      this.#triesLeft -= TRIES_PER_INSERTION;
      if (isReplaceable && chain.order < order) {
        insertions.splice(start);
        return true;
      }
      // An edge gets the point once, in its nearest chain.
      let k = Math.max(start, insertions.length - MOST_COMPARED);
      while (k < insertions.length && insertions[k].chain.order !== chain.order) k++;
      if (k === insertions.length) insertions.push({ t: foot.t, distance: foot.distance, chain, point });
      else if (foot.distance <= insertions[k].distance)
        insertions[k] = { t: foot.t, distance: foot.distance, chain, point };
      return false;
    });
  }

  /** Sews the vertices added since the last call. On the first, an edge drops those that an earlier edge replaces. */
  sew(): void {
    const { sewingTolerance, chordalTolerance } = this.#job.tolerances;
    const insertions: Insertion[] = [];
    for (let order = 0; order < this.#edges.length; order++) {
      const edge = this.#edges[order];
      if (this.#versions[order] === edge.version) continue;
      const isFirst = this.#versions[order] < 0;
      this.#versions[order] = edge.version;
      const kept: EdgeVertex[] = [];
      for (const vertex of edge.vertices) {
        const isReplaceable = isFirst && !vertex.pinned && kept.length > 0;
        vertex.sewn ||= this.#findInsertions(order, vertex.point, isReplaceable, insertions);
        if (vertex.sewn) kept.push(vertex);
        else kept[kept.length - 1].sag = Math.max(kept[kept.length - 1].sag, vertex.sag);
      }
      edge.vertices = kept;
    }
    // Two vertices very near each other would make a sliver. A trimmed face has tolerance to spare for merging them.
    for (const { chain, t, point } of insertions) {
      const close = Math.max(2 * sewingTolerance, chain.edge.fixed ? 0 : chordalTolerance / 100);
      chain.edge.insertPoint(t, point, close).sewn = true;
    }
  }
}
