// Races the workload that the address names, and leaves its times on the page as JSON.

import { main } from "../catalogue.js";
import { peer as bSpline } from "../peers/b-spline.js";
import { peer as nurbs } from "../peers/nurbs.js";
import { peer as three } from "../peers/three.js";
import { race } from "../race.js";

const workload = await main[location.search.slice(1)].make({ nurbs, three, "b-spline": bSpline });
document.body.textContent = JSON.stringify(race(workload));
