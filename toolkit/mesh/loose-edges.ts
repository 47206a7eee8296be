// Sews edges that lie along each other, where no topology says that they are one. Each offers its
// vertices to the edges that pass through them, which works whatever their knots, degrees, weights or ends.

import { Box } from "../math/box.js";
import { buildTree, searchOverlaps, type BoxTree } from "../math/box-tree.js";
import { distanceToChord, type EdgeVertex, type Foot, type MeshEdge } from "./edge.js";
import type { MeshJob } from "./job.js";

/** Segments to a leaf of the tree. */
const RUN = 12;

/** Where thousands of edges meet in a point, only this many offers are searched for one to the same edge. A second does no harm. */
const MOST_COMPARED = 32;

/**
 * Each of n edges that lie along each other meets all the others. So the runs that are tried may be this many, and
 * this many more for each station that is offered. After that the rest stay unsewn, and their body is open.
 */
const FREE_TRIES = 2 ** 25;
const TRIES_PER_STATION = 64;
/** An offer is kept and then placed, which costs as much as this many tries. */
const TRIES_PER_OFFER = 8;

/** Some segments of an edge. */
interface Run {
  box: Box;
  edge: MeshEdge;
  /** The edge's place in the list. */
  order: number;
  stations: EdgeVertex[];
  /** How far the edge may stray from the chords between those. */
  margin: number;
}

interface Offer extends Foot {
  run: Run;
  point: number;
}

/** Edges without a known neighbour. */
export class LooseEdges {
  readonly #job: MeshJob;
  readonly #edges: readonly MeshEdge[];
  readonly #tree: BoxTree<Run> | undefined;
  /** That of each edge when it last made its offers. */
  readonly #versions: Int32Array;
  #triesLeft = FREE_TRIES;

  /** Where two lie along each other, the earlier one's vertices serve both. */
  constructor(job: MeshJob, edges: readonly MeshEdge[]) {
    this.#job = job;
    this.#edges = edges.length > 1 ? edges : [];
    this.#versions = new Int32Array(edges.length).fill(-1);
    const runs: Run[] = [];
    this.#edges.forEach((edge, order) => {
      for (let from = 0; from < edge.vertices.length - 1; from += RUN) runs.push(this.#runOf(edge, order, from));
    });
    if (runs.length > 0) this.#tree = buildTree(runs, ({ box }) => box);
  }

  #runOf(edge: MeshEdge, order: number, from: number): Run {
    const { points, tolerances } = this.#job;
    const stations = edge.vertices.slice(from, from + RUN + 1);
    let sag = 0;
    for (const station of stations) sag = Math.max(sag, station.sag);
    // A sag is an estimate.
    const margin = 1.25 * sag + 2 * tolerances.sewingTolerance;
    const box = new Box();
    for (const { point } of stations) {
      for (let c = 0; c < 3; c++) {
        box.min[c] = Math.min(box.min[c], points.positions[3 * point + c] - margin);
        box.max[c] = Math.max(box.max[c], points.positions[3 * point + c] + margin);
      }
    }
    return { box, edge, order, stations, margin };
  }

  /** The nearest place on a run, if it may be within the reach. */
  #footOn({ edge, stations, margin }: Run, point: number): Foot | undefined {
    const { points, tolerances } = this.#job;
    for (const station of stations) {
      // A corner that both edges have needs no offer.
      if (station.point === point && station.pinned) return undefined;
      if (points.distance(station.point, point) <= tolerances.sewingTolerance / 16)
        return { t: station.t, distance: 0 };
    }
    let best: Foot | undefined;
    for (let k = 1; k < stations.length; k++) {
      const before = stations[k - 1];
      const away = distanceToChord(points.positions, 3 * point, 3 * before.point, 3 * stations[k].point);
      const foot = away <= margin ? edge.nearest(before, stations[k], point) : undefined;
      if (foot && !(best && best.distance <= foot.distance)) best = foot;
    }
    return best;
  }

  /** Adds an offer to each other edge that passes through a point. If the point `yields` to an earlier one, it makes none, and returns false. */
  #offer(order: number, point: number, yields: boolean, offers: Offer[]): boolean {
    const { points, tolerances } = this.#job;
    const position = [points.positions[3 * point], points.positions[3 * point + 1], points.positions[3 * point + 2]];
    const start = offers.length;
    if (!this.#tree || this.#triesLeft < 0) return true;
    this.#triesLeft += TRIES_PER_STATION;
    return !searchOverlaps(this.#tree, { min: position, max: position }, (run) => {
      if (run.order === order) return false;
      const foot = this.#footOn(run, point);
      this.#triesLeft--;
      if (!foot || !(foot.distance <= tolerances.sewingTolerance)) return false;
      this.#triesLeft -= TRIES_PER_OFFER;
      if (yields && run.order < order) {
        offers.splice(start);
        return true;
      }
      // An edge gets one offer, on its nearest run.
      let k = Math.max(start, offers.length - MOST_COMPARED);
      while (k < offers.length && offers[k].run.order !== run.order) k++;
      if (k === offers.length) offers.push({ t: foot.t, distance: foot.distance, run, point });
      else if (foot.distance <= offers[k].distance) offers[k] = { t: foot.t, distance: foot.distance, run, point };
      return false;
    });
  }

  /** Offers each station that has not been offered. The first time, an edge drops those that an earlier edge can replace. */
  sew(): void {
    const { sewingTolerance: reach, chordalTolerance: limit } = this.#job.tolerances;
    const offers: Offer[] = [];
    for (let order = 0; order < this.#edges.length; order++) {
      const own = this.#edges[order];
      if (this.#versions[order] === own.version) continue;
      const isFirst = this.#versions[order] < 0;
      this.#versions[order] = own.version;
      const kept: EdgeVertex[] = [];
      for (const station of own.vertices) {
        const yields = isFirst && !station.pinned && kept.length > 0;
        station.sewn ||= this.#offer(order, station.point, yields, offers);
        if (station.sewn) kept.push(station);
        else kept[kept.length - 1].sag = Math.max(kept[kept.length - 1].sag, station.sag);
      }
      own.vertices = kept;
    }
    // Vertices a hair apart would make a sliver. A trimmed face has room in its tolerance to move one.
    for (const { run, t, point } of offers)
      run.edge.insertPoint(t, point, Math.max(2 * reach, run.edge.fixed ? 0 : limit / 100)).sewn = true;
  }
}
