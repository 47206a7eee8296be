// Gives edges that lie along each other the same vertices, where no topology says that they are one.
//
// Borders of whole surfaces are mostly twins, with the same control points, and are paired by their
// parameters. Any other edge offers each of its vertices to the edges that pass through it, which
// works whatever their knots, degrees, weights or ends.

import { distanceToChord, type Edge, type Foot, type Station } from "./edge.js";
import type { MeshJob } from "./job.js";
import type { Points } from "./points.js";
import { coincide, type Border } from "./sheet.js";

/** Pairs the borders that are twins, and returns the rest. */
export function pairBorders(job: MeshJob, borders: readonly Border[]): Border[] {
  const { points } = job;
  const byEnds = new Map<string, { border: Border; reversed: boolean }[][]>();
  for (const border of borders) {
    if (border.collapsed) continue;
    const start = border.stations[0].point;
    const end = border.stations[border.stations.length - 1].point;
    const key = `${Math.min(start, end)} ${Math.max(start, end)}`;
    const groups = byEnds.get(key) ?? [];
    byEnds.set(key, groups);
    const joined = groups.some((group) => {
      const reversed = [false, true].find((way) => coincide(group[0].border, border, way, job.tolerances.reach));
      return reversed !== undefined && group.push({ border, reversed });
    });
    if (!joined) groups.push([{ border, reversed: false }]);
  }
  const single: Border[] = [];
  for (const group of [...byEnds.values()].flat()) {
    if (group.length === 1) single.push(group[0].border);
    // The first gathers the stations of all, and then hands them out.
    for (const other of [...group.slice(1), ...group.slice(1, -1)])
      unite(points, group[0].border, other.border, other.reversed);
  }
  return single;
}

/** Parameters of twins that differ by less than this share are the same. */
const SAME_SHARE = 1e-11;

const movedTo = ({ point, uvs, sag, pinned }: Station, t: number): Station => ({ t, point, uvs, sag, pinned });

function unite(points: Points, a: Border, b: Border, reversed: boolean): void {
  const first = a.stations;
  const second = reversed ? b.stations.toReversed() : b.stations;
  const a0 = first[0].t;
  const b0 = second[0].t;
  const aWidth = first[first.length - 1].t - a0;
  const bWidth = second[second.length - 1].t - b0;
  const slack = SAME_SHARE + 4 * Number.EPSILON * (Math.abs(a0 / aWidth) + Math.abs(b0 / bWidth));
  [a.stations, b.stations] = [[], []];
  for (let i = 0, j = 0; i < first.length && j < second.length;) {
    const own = first[i];
    const other = second[j];
    const s = (own.t - a0) / aWidth;
    const t = (other.t - b0) / bWidth;
    // An end pairs only with the other end.
    const aEnds = i === first.length - 1;
    const bEnds = j === second.length - 1;
    const same = aEnds === bEnds && Math.abs(s - t) <= slack;
    const takesOwn = same || bEnds || (!aEnds && s < t);
    if (same) points.merge(own.point, other.point);
    a.stations.push(takesOwn ? first[i++] : movedTo(other, a0 + t * aWidth));
    b.stations.push(same || !takesOwn ? second[j++] : movedTo(own, b0 + s * bWidth));
  }
  if (reversed) b.stations.reverse();
}

/** Segments to a leaf of the tree. */
const RUN = 12;

interface Run {
  min: number[];
  max: number[];
  edge: Edge | undefined;
  stations: Station[];
  /** How far the edge may stray from the chords between those. */
  margin: number;
  halves: [Run, Run] | undefined;
}

function treeOver(runs: Run[]): Run {
  if (runs.length === 1) return runs[0];
  const min = runs[0].min.slice();
  const max = runs[0].max.slice();
  for (const run of runs) {
    for (let c = 0; c < 3; c++) {
      min[c] = Math.min(min[c], run.min[c]);
      max[c] = Math.max(max[c], run.max[c]);
    }
  }
  let widest = 0;
  for (let c = 1; c < 3; c++) if (max[c] - min[c] > max[widest] - min[widest]) widest = c;
  runs.sort((a, b) => a.min[widest] + a.max[widest] - b.min[widest] - b.max[widest]);
  const half = runs.length >> 1;
  return {
    min,
    max,
    edge: undefined,
    stations: [],
    margin: 0,
    halves: [treeOver(runs.slice(0, half)), treeOver(runs.slice(half))],
  };
}

/** Edges without a known neighbour. */
export class LooseEdges {
  readonly #job: MeshJob;
  readonly #edges: readonly Edge[];
  readonly #order: Map<Edge, number>;
  readonly #tree: Run | undefined;
  /** That of each edge when it last made its offers. */
  readonly #versions: number[];
  readonly #offered = new Set<Station>();

  /** Where two lie along each other, the earlier one's vertices serve both. */
  constructor(job: MeshJob, edges: readonly Edge[]) {
    const { positions } = job.points;
    this.#job = job;
    this.#edges = edges;
    this.#versions = edges.map(() => -1);
    this.#order = new Map(edges.map((edge, k) => [edge, k]));
    const runs: Run[] = [];
    for (const edge of edges.length > 1 ? edges : []) {
      for (let from = 0; from < edge.stations.length - 1; from += RUN) {
        const stations = edge.stations.slice(from, from + RUN + 1);
        // A sag is an estimate.
        const margin = 1.25 * stations.reduce((most, { sag }) => Math.max(most, sag), 0) + 2 * job.tolerances.reach;
        const min = [Infinity, Infinity, Infinity];
        const run = { min, max: [-Infinity, -Infinity, -Infinity], edge, stations, margin, halves: undefined };
        for (const { point } of stations) {
          for (let c = 0; c < 3; c++) {
            run.min[c] = Math.min(run.min[c], positions[3 * point + c] - margin);
            run.max[c] = Math.max(run.max[c], positions[3 * point + c] + margin);
          }
        }
        runs.push(run);
      }
    }
    this.#tree = runs.length > 0 ? treeOver(runs) : undefined;
  }

  /** Finds each other edge that passes through a point, with its parameter there. */
  #passing(run: Run, own: Edge, point: number, found: Map<Edge, Foot>): void {
    const { positions } = this.#job.points;
    const { min, max, edge, halves } = run;
    for (let c = 0; c < 3; c++) if (positions[3 * point + c] < min[c] || positions[3 * point + c] > max[c]) return;
    if (halves) {
      this.#passing(halves[0], own, point, found);
      this.#passing(halves[1], own, point, found);
    } else if (edge && edge !== own) {
      const foot = this.#footOn(edge, run, point);
      if (foot && foot.distance <= (found.get(edge)?.distance ?? this.#job.tolerances.reach)) found.set(edge, foot);
    }
  }

  /** The nearest place on a run, if it may be within the reach. */
  #footOn(edge: Edge, { stations, margin }: Run, point: number): Foot | undefined {
    const { points, tolerances } = this.#job;
    const { positions } = points;
    for (const station of stations)
      if (points.distance(station.point, point) <= tolerances.reach / 16) return { t: station.t, distance: 0 };
    let best: Foot | undefined;
    for (let k = 1; k < stations.length; k++) {
      const before = stations[k - 1];
      const away = distanceToChord(positions, 3 * point, positions, 3 * before.point, 3 * stations[k].point);
      const foot = away <= margin ? edge.nearest(before, stations[k], point) : undefined;
      if (foot && !(best && best.distance <= foot.distance)) best = foot;
    }
    return best;
  }

  /** Offers each station that has not been offered. The first time, an edge drops those that an earlier edge can replace. */
  exchange(): void {
    const tree = this.#tree;
    if (!tree) return;
    const { reach, limit } = this.#job.tolerances;
    const first = this.#offered.size === 0;
    const offers: { edge: Edge; t: number; point: number }[] = [];
    const found = new Map<Edge, Foot>();
    for (let order = 0; order < this.#edges.length; order++) {
      const own = this.#edges[order];
      if (this.#versions[order] === own.version) continue;
      this.#versions[order] = own.version;
      const kept: Station[] = [];
      for (const station of own.stations) {
        if (found.size > 0) found.clear();
        if (first || !this.#offered.has(station)) this.#passing(tree, own, station.point, found);
        if (first && !station.pinned && kept.length > 0 && this.#holdsEarlier(found, order)) {
          kept[kept.length - 1].sag = Math.max(kept[kept.length - 1].sag, station.sag);
          continue;
        }
        found.forEach(({ t }, edge) => offers.push({ edge, t, point: station.point }));
        this.#offered.add(station);
        kept.push(station);
      }
      own.stations = kept;
    }
    // Vertices a hair apart would make a sliver. A trimmed face has room in its tolerance to move one.
    for (const { edge, t, point } of offers)
      this.#offered.add(edge.receive(t, point, Math.max(2 * reach, edge.fixed ? 0 : limit / 100)));
  }

  #holdsEarlier(found: Map<Edge, Foot>, order: number): boolean {
    for (const edge of found.keys()) if ((this.#order.get(edge) ?? order) < order) return true;
    return false;
  }
}
