// STEP (AP214): one product, with an open shell for each surface and a wireframe of the curves.

import type { Curve } from "../../../bindings/spline/curve.js";
import { Surface } from "../../../bindings/spline/surface.js";
import { cached } from "../../math/cached.js";
import { inUnits } from "../convert-units.js";
import { counted } from "../counted.js";
import { blaming, quoted } from "../error.js";
import type { Item } from "../model.js";
import { itemInSpace } from "../space.js";
import { millimetresOf, unitText } from "../units.js";
import { faceRecordOf, piecesOf, splineOf } from "./write-geometry.js";
import { list, real, Records, text } from "./write-records.js";

/** The units that CAD programs know: by their SI prefix, or by name. */
const PREFIXES: Partial<Record<string, string>> = { um: ".MICRO.", mm: ".MILLI.", cm: ".CENTI.", m: "$", km: ".KILO." };
const NAMES: Partial<Record<string, string>> = { in: "INCH", ft: "FOOT" };
/** The distance accuracy that the file states, in millimetres. Most CAD programs state this value. */
const UNCERTAINTY = 1e-6;

/** A file has one unit: that of the items if they share one that CAD programs know, and otherwise the millimetre. */
function inOneUnit(items: readonly Item[], warn: (message: string) => void): { units: string; items: Item[] } {
  const [first = "mm", ...others] = new Set(
    items.flatMap((item) => (millimetresOf(item) ? (unitText(item) ?? []) : [])),
  );
  const units = others.length === 0 && (first in PREFIXES || first in NAMES) ? first : "mm";
  const unknown = items.filter((item) => !millimetresOf(item)).length;
  if (unknown > 0)
    warn(`STEP must state a unit, so the coordinates of ${counted(unknown, "spline")} are taken to be in ${units}`);
  const named = items.map((item) => (millimetresOf(item) ? item : { ...item, units, unitScale: 1 }));
  return { units, items: inUnits({ format: "step", items: named, warnings: [] }, units).items };
}

function contextOf(records: Records, units: string): string {
  const size = millimetresOf({ units }) ?? 1;
  const name = NAMES[units];
  let length = records.add(`(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(${PREFIXES[units] ?? ".MILLI."},.METRE.))`);
  if (name) {
    const measure = records.add(`LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(${real(size)}),${length})`);
    const exponents = records.add("DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)");
    length = records.add(`(CONVERSION_BASED_UNIT('${name}',${measure})LENGTH_UNIT()NAMED_UNIT(${exponents}))`);
  }
  const angle = records.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
  const solidAngle = records.add("(NAMED_UNIT(*)SI_UNIT($,.STERADIAN.)SOLID_ANGLE_UNIT())");
  const uncertainty = records.add(
    `UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(${real(UNCERTAINTY / size)}),${length},'distance_accuracy_value','')`,
  );
  return records.add(
    `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${uncertainty}))\nGLOBAL_UNIT_ASSIGNED_CONTEXT((${length},${angle},${solidAngle}))REPRESENTATION_CONTEXT('','3D'))`,
  );
}

/** Returns the product's shape representation, which holds only its axes. */
function productOf(records: Records, name: string, context: string): string {
  const application = records.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
  records.add(`APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2000,${application})`);
  const discipline = records.add(`PRODUCT_CONTEXT('',${application},'mechanical')`);
  const product = records.add(`PRODUCT(${name},${name},'',(${discipline}))`);
  records.add(`PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(${product}))`);
  const formation = records.add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
  const stage = records.add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`);
  const definition = records.add(`PRODUCT_DEFINITION('design','',${formation},${stage})`);
  const shape = records.add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`);
  const axes = ["CARTESIAN_POINT('',(0.,0.,0.))", "DIRECTION('',(0.,0.,1.))", "DIRECTION('',(1.,0.,0.))"];
  const placement = records.add(`AXIS2_PLACEMENT_3D('',${axes.map((record) => records.add(record)).join(",")})`);
  const representation = records.add(`SHAPE_REPRESENTATION(${name},(${placement}),${context})`);
  records.add(`SHAPE_DEFINITION_REPRESENTATION(${shape},${representation})`);
  return representation;
}

export function* writeStep(given: readonly Item[], warn: (message: string) => void): Generator<string> {
  const { units, items } = inOneUnit(given, warn);
  const title = text(items.length === 1 ? items[0].name : "model");
  yield `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME(${title},'',(''),(''),'knotwork','knotwork','');\n`;
  yield "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;\n";
  const records = new Records();
  const context = contextOf(records, units);
  const root = productOf(records, title, context);
  const [sheets, curves]: string[][] = [[], []];
  const layers = new Map<string, string[]>();
  for (const item of items) {
    const name = text(item.name);
    const spline = itemInSpace(item) as Curve | Surface;
    for (const piece of blaming(quoted(item.name), undefined, () => piecesOf(spline))) {
      let made: string;
      if (piece instanceof Surface) {
        const shell = records.add(`OPEN_SHELL(${name},(${faceRecordOf(records, piece, name)}))`);
        sheets.push((made = records.add(`SHELL_BASED_SURFACE_MODEL(${name},(${shell}))`)));
      } else curves.push((made = splineOf(records, piece.shape.net, name)));
      if (item.layer !== undefined) cached(layers, item.layer, () => []).push(made);
    }
    yield* records.take();
  }
  const attach = (type: string, members: readonly string[]): string =>
    records.add(
      `SHAPE_REPRESENTATION_RELATIONSHIP('','',${root},${records.add(`${type}('',${list(members)},${context})`)})`,
    );
  if (sheets.length > 0) attach("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", sheets);
  if (curves.length > 0)
    attach("GEOMETRICALLY_BOUNDED_WIREFRAME_SHAPE_REPRESENTATION", [
      records.add(`GEOMETRIC_CURVE_SET('',${list(curves)})`),
    ]);
  for (const [layer, members] of layers)
    records.add(`PRESENTATION_LAYER_ASSIGNMENT(${text(layer)},'',${list(members)})`);
  yield* records.take();
  yield "ENDSEC;\nEND-ISO-10303-21;\n";
}
