// What each engine runs. It uses nothing of Node or of a page, and returns plain data for the test to judge.

import * as knotwork from "knotwork";
import { meshItems, read } from "knotwork/formats";
import { faultsIn } from "../support/exact.js";
import { cross, dot, minus, norm } from "../support/vectors.js";

function measure({ name, placements, mesh: { positions, indices } }) {
  let [volume, area] = [0, 0];
  const edges = new Set();
  for (let i = 0; i < indices.length; i += 3) {
    const [a, b, c] = [...indices.subarray(i, i + 3)].map((k) => [...positions.subarray(3 * k, 3 * k + 3)]);
    volume += dot(a, cross(b, c)) / 6;
    area += norm(cross(minus(b, a), minus(c, a))) / 2;
    edges.add(`${a} ${b}`).add(`${b} ${c}`).add(`${c} ${a}`);
  }
  const watertight = [...edges].every((edge) => edges.has(edge.split(" ").reverse().join(" ")));
  return { name, instances: placements.length, watertight, volume, area };
}

export function survey({ vectors, step, tolerance }) {
  const { items, warnings } = read(new TextEncoder().encode(step));
  const meshes = meshItems(items, { tolerance, onWarning: (message) => warnings.push(message) });
  return {
    agent: navigator.userAgent,
    status: knotwork.kernelStatus(),
    faults: vectors.map((vector) => ["wasm", "ts"].flatMap((backend) => faultsIn(knotwork, vector, backend))),
    bodies: meshes.map(measure),
    warnings,
  };
}
