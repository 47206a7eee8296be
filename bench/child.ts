// Races one workload and prints its times as JSON. A fresh process keeps what the JIT learnt on
// one workload from helping or hindering the next.

import { main, variants } from "./catalogue.js";
import type { Peer } from "./peers/peer.js";
import { race, type Workload } from "./race.js";
import type { Peers } from "./workloads.js";

async function loadPeers(names: string[]): Promise<Peers> {
  const peers: Peers = {};
  for (const name of names) peers[name] = ((await import(`./peers/${name}.js`)) as { peer: Peer }).peer;
  return peers;
}

function only(workload: Workload, names: string[]): Workload {
  return { ...workload, contenders: workload.contenders.filter(({ name }) => names.includes(name)) };
}

const [section, name, argument] = process.argv.slice(2);
let workload: Workload;
if (section === "main") {
  workload = await main[name].make(await loadPeers(["nurbs", "three", "verb", "rhino3dm", "b-spline"]));
} else {
  // The other peers are several times slower than these two in the main table.
  const peers = await loadPeers(["nurbs", "three"]);
  workload = only(variants[Number(name)].make(peers, Number(argument)), ["wasm", "nurbs", "three"]);
}
console.log(JSON.stringify(race(workload)));
