// Races one workload and prints its times as JSON. A fresh process keeps what the JIT learnt on
// one workload from helping or hindering the next.

import { main, MEASUREMENTS, variants } from "./catalogue.js";
import { jobsIn } from "./jobs/index.js";
import type { Peer } from "./peers/peer.js";
import { race, type Times, type Workload } from "./race.js";
import { byControlPoints, bySamples, firstCall } from "./scaling.js";
import { raceWorkers } from "./workers.js";
import type { Peers } from "./workloads.js";

async function loadPeers(names: string[]): Promise<Peers> {
  const peers: Peers = {};
  for (const name of names) peers[name] = ((await import(`./peers/${name}.js`)) as { peer: Peer }).peer;
  return peers;
}

function only(workload: Workload, names: string[]): Workload {
  return { ...workload, contenders: workload.contenders.filter(({ name }) => names.includes(name)) };
}

async function measure([section, name, argument]: string[]): Promise<Times> {
  if (section === "main")
    return race(await main[name].make(await loadPeers(["nurbs", "three", "verb", "rhino3dm", "b-spline"])));
  if (section === "jobs") return race(await (await jobsIn(name))[argument]());
  if (section === "measure") return (await import("./measure.js")).measurements[MEASUREMENTS[Number(name)]]();
  if (section === "drop-ins") return race((await import("./drop-ins.js")).dropIns[name]());
  if (section === "parallel") return raceWorkers(name);
  if (section === "first-call") return firstCall(Number(name));
  // The other peers are several times slower than these two in the main table.
  const peers = await loadPeers(["nurbs", "three"]);
  const names = ["wasm", "nurbs", "three"];
  if (section === "others") return race(only(variants[Number(name)].make(peers, Number(argument)), names));
  return race(only((section === "samples" ? bySamples : byControlPoints)(peers, Number(name)), names));
}

console.log(JSON.stringify(await measure(process.argv.slice(2))));
