// The Surfaces view. Every move of a control point meshes the surface again, into the same arrays.

import { intersectRays } from "knotwork";
import { SurfaceGeometry } from "knotwork/three";
import { BufferAttribute, BufferGeometry, Float32BufferAttribute, LineBasicMaterial, LineSegments, Mesh } from "three";
import { attempt, element, figure, input, readWeight, say, select, showWeight } from "../dom.js";
import { Handles } from "../handles.js";
import { colourByCurvature } from "./colour.js";
import { EXAMPLES, legsOf, nodesOf, withNodes, type Node } from "./net.js";
import { surfaceMaterial, TEAL, Viewer } from "./viewer.js";

const CELLS = 96;

export function startSurfaces(): void {
  const stage = element("surface-stage");
  const viewer = new Viewer(stage);
  let surface = EXAMPLES["free-form"]();
  let nodes: Node[] = [];
  let selected = 0;

  const geometry = new SurfaceGeometry(surface, CELLS, CELLS);
  const vertices = geometry.getAttribute("position").count;
  geometry.setAttribute("color", new BufferAttribute(new Float32Array(3 * vertices), 3));
  const material = surfaceMaterial();
  // The whole net is drawn faintly, and then again wherever the surface does not hide it.
  const [faint, net] = [false, true].map(
    (depthTest) =>
      new LineSegments(
        new BufferGeometry(),
        new LineBasicMaterial({
          color: 0xaab4c8,
          transparent: true,
          opacity: depthTest ? 0.6 : 0.2,
          depthTest,
          depthWrite: false,
        }),
      ),
  );
  viewer.model.add(new Mesh(geometry, material), net.add(faint));

  function colour(): void {
    const kind = select("colouring").value;
    const coloured = kind === "gaussian" || kind === "mean";
    element("legend").hidden = !coloured;
    if (material.vertexColors !== coloured) Object.assign(material, { vertexColors: coloured, needsUpdate: true });
    material.color.set(coloured ? 0xffffff : TEAL);
    if (!coloured) return;
    const full = colourByCurvature(geometry, surface, kind);
    say("legend-low", figure(-full));
    say("legend-high", figure(full));
  }

  function update(): void {
    attempt(() => {
      const start = performance.now();
      surface = withNodes(surface, nodes);
      geometry.update(surface);
      say(
        "mesh-figures",
        `${vertices.toLocaleString("en-US")} vertices with normals, in ${(performance.now() - start).toFixed(1)} ms`,
      );
      colour();
    });
    net.geometry.dispose();
    net.geometry = faint.geometry = new BufferGeometry().setAttribute(
      "position",
      new Float32BufferAttribute(legsOf(surface), 3),
    );
    net.visible = input("show-net").checked;
    choose(selected);
  }

  function choose(index: number): void {
    selected = index;
    say("net-selected", `Point ${index + 1} of ${nodes.length}`);
    showWeight("net-weight", nodes[index].weight);
    viewer.render();
  }

  function change(index: number, changes: Partial<Node>): void {
    Object.assign(nodes[index], changes);
    update();
    showHandles();
  }

  function load(): void {
    surface = EXAMPLES[select("example").value]();
    nodes = nodesOf(surface);
    selected = nodes.length >> 1;
    viewer.home();
    update();
  }

  const handles = new Handles(stage, {
    move: (index, to) => void change(index, { position: viewer.toModel(to, nodes[index].position) }),
    weigh: (index, weight) => void change(index, { weight }),
    select: choose,
  });

  function showHandles(): void {
    const shown = net.visible ? nodes : [];
    const { distances } = intersectRays(
      surface,
      shown.flatMap(() => viewer.eye.toArray()),
      shown.flatMap(({ position }) => position.clone().sub(viewer.eye).toArray()),
    );
    handles.show(
      shown.map(({ position, weight }, i) => ({
        at: viewer.toPixel(position),
        label: `Point ${i + 1}`,
        weight,
        colour: i === selected ? "var(--warm)" : "",
        selected: i === selected,
        // A corner lies on the surface, and must not hide itself.
        look: distances[i] < position.distanceTo(viewer.eye) - 1e-4 ? "behind" : "",
      })),
    );
  }

  viewer.onRender = showHandles;
  select("example").onchange = element("reset").onclick = load;
  select("colouring").onchange = input("show-net").onchange = update;
  input("net-weight").oninput = () => void change(selected, { weight: readWeight("net-weight") });
  load();
}
