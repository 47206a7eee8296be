// Draws docs/figures/bracket.png: examples/bracket.step in three.js, shaded and as its triangles.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ModelLoader } from "knotwork/three/loader";
import { launch, open, serve } from "../test/support/browser.js";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Runs in the page. */
async function draw(models) {
  const THREE = await import("/node_modules/three/build/three.module.js");
  const [width, height] = [760, 500];
  const renderer = new THREE.WebGLRenderer({ antialias: true, alpha: true, preserveDrawingBuffer: true });
  renderer.setSize(2 * width, height);
  renderer.setScissorTest(true);
  const camera = new THREE.PerspectiveCamera(20, width / height, 100, 500);
  camera.position.set(118, 142, 200);
  camera.lookAt(2, 3, 0);

  for (const [panel, json] of models.entries()) {
    const model = new THREE.ObjectLoader().parse(JSON.parse(json));
    const sun = new THREE.DirectionalLight(0xffffff, 2.2);
    sun.position.set(-1, 2, 1.5);
    const scene = new THREE.Scene().add(model, sun, new THREE.HemisphereLight(0xffffff, 0x555566, 1.6));
    const ink = new THREE.LineBasicMaterial({ color: 0x14202c });
    for (const mesh of model.getObjectsByProperty("isMesh", true)) {
      Object.assign(mesh.material, { roughness: 0.45, polygonOffset: true, polygonOffsetFactor: 1 });
      if (panel === 1) mesh.add(new THREE.LineSegments(new THREE.WireframeGeometry(mesh.geometry), ink));
    }
    renderer.setViewport(panel * width, 0, width, height);
    renderer.setScissor(panel * width, 0, width, height);
    renderer.render(scene, camera);
  }
  globalThis.document.body.append(renderer.domElement);
}

const file = readFileSync(join(ROOT, "examples/bracket.step"));
const models = [];
for (const options of [{ tolerance: 0.01, edges: true }, { tolerance: 0.1 }]) {
  const model = await new ModelLoader().parse(file, { up: "z", ...options });
  model.updateMatrixWorld();
  models.push(JSON.stringify(model));
}

const [browser, server] = await Promise.all([launch(), serve(ROOT, { pages: { "/index.html": "<body>" } })]);
try {
  const { page } = await open(browser, server.url, { viewport: { width: 1700, height: 600 } });
  await page.evaluate(draw, models);
  await page.locator("canvas").screenshot({ path: join(ROOT, "docs/figures/bracket.png"), omitBackground: true });
} finally {
  server.close();
  await browser.close();
}
