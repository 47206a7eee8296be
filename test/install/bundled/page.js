// A page that uses every entry point.

import { arcLength, bezier } from "knotwork";
import interpolate from "knotwork/b-spline";
import { meshItems, read, readPoints, writeMeshes } from "knotwork/formats";
import { Pool } from "knotwork/parallel";
import { NURBSCurve } from "knotwork/three";
import { ModelLoader } from "knotwork/three/loader";
import { ref } from "vue";

async function main() {
  const curve = ref(bezier([[0], [4]])).value;
  const sheet = '{ "name": "sheet", "points": [[[0, 0], [0, 1]], [[1, 0], [1, 1]]] }';
  const { items } = read(sheet);
  // The page's address says whether its bundler finds the loader's worker.
  const model = await new ModelLoader().parse(sheet, { worker: globalThis.location.search === "?worker" });
  const chunks = await Array.fromAsync(writeMeshes(meshItems(items), { format: "glb" }));
  return {
    sample: [...curve.sample(3, { backend: "wasm" })],
    length: +arcLength(curve).toFixed(12),
    pool: (await ref(new Pool()).value.sample(curve, 1_000_001, { backend: "wasm" }))[500_000],
    three: new NURBSCurve(
      1,
      [0, 0, 1, 1],
      [
        { x: 0, y: 0 },
        { x: 4, y: 0 },
      ],
    ).getPoints(200)[100].x,
    loader: [model.children[0].name, ...model.userData.warnings],
    bSpline: interpolate(0.5, 1, [[0], [4]]),
    svg: read('<svg><path d="M0 0H4"/></svg>').items[0].geometry.points.map(([x]) => x),
    csv: [...readPoints("x;y\n1,5;2").points],
    glb: await new Blob(chunks).slice(0, 4).text(),
  };
}

main().then((result) => (globalThis.document.body.textContent = JSON.stringify(result)));
