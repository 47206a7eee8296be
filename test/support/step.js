// Writes small STEP files. Each method adds entities, and returns the reference to the last.

const real = (x) => (Number.isInteger(x) ? `${x}.` : String(x).toUpperCase());
const flag = (value) => (value ? ".T." : ".F.");
export const reals = (numbers) => `(${numbers.map(real)})`;

export class StepFile {
  #lines = [];

  add(entity) {
    return `#${this.#lines.push(`#${this.#lines.length + 1}=${entity};`)}`;
  }

  point = (p) => this.add(`CARTESIAN_POINT('',${reals(p)})`);
  direction = (d) => (d ? this.add(`DIRECTION('',${reals(d)})`) : "$");
  vector = (d, length = 1) => this.add(`VECTOR('',${this.direction(d)},${real(length)})`);
  frame = (origin = [0, 0, 0], z, x) =>
    this.add(`AXIS2_PLACEMENT_3D('',${this.point(origin)},${this.direction(z)},${this.direction(x)})`);
  axis = () => this.add(`AXIS1_PLACEMENT('',${this.point([0, 0, 0])},${this.direction([0, 0, 1])})`);
  vertex = (p) => this.add(`VERTEX_POINT('',${this.point(p)})`);
  line = (p, d, speed) => this.add(`LINE('',${this.point(p)},${this.vector(d, speed)})`);
  circle = (radius, ...frame) => this.add(`CIRCLE('',${this.frame(...frame)},${real(radius)})`);
  plane = (...frame) => this.add(`PLANE('',${this.frame(...frame)})`);
  edge = (start, end, curve, sense = true) => this.add(`EDGE_CURVE('',${start},${end},${curve},${flag(sense)})`);

  trimmed(curve, from, to, sense = true) {
    const trim = (end) => (Array.isArray(end) ? this.point(end) : `PARAMETER_VALUE(${real(end)})`);
    return this.add(`TRIMMED_CURVE('',${curve},(${trim(from)}),(${trim(to)}),${flag(sense)},.UNSPECIFIED.)`);
  }

  composite(segments, type = "COMPOSITE_CURVE") {
    const each = segments.map(([curve, sense]) =>
      this.add(`COMPOSITE_CURVE_SEGMENT(.CONTINUOUS.,${flag(sense)},${curve})`),
    );
    return this.add(`${type}('',(${each}),.F.)`);
  }

  /** A whole circle about z as an edge, counter-clockwise. */
  ring(radius, z) {
    const vertex = this.vertex([0, radius, z]);
    return this.edge(vertex, vertex, this.circle(radius, [0, 0, z]));
  }

  /** Each loop is a list of edges, with a minus before those that it runs against. */
  face(surface, loops, sense = true) {
    const bounds = loops.map((loop) => {
      const uses = loop.map((edge) =>
        this.add(`ORIENTED_EDGE('',*,*,${edge.replace("-", "")},${flag(edge[0] !== "-")})`),
      );
      return this.add(`FACE_BOUND('',${this.add(`EDGE_LOOP('',(${uses}))`)},.T.)`);
    });
    return this.add(`ADVANCED_FACE('',(${bounds}),${surface},${flag(sense)})`);
  }

  disc = (ring, z, up) => this.face(this.plane([0, 0, z]), [[up ? ring : `-${ring}`]], up);
  shell = (faces) => this.add(`CLOSED_SHELL('',(${faces}))`);
  solid = (faces, name = "") => this.add(`MANIFOLD_SOLID_BREP('${name}',${this.shell(faces)})`);
  set = (members) => this.add(`GEOMETRIC_SET('',(${members}))`);
  ball = (radius) => this.face(this.add(`SPHERICAL_SURFACE('',${this.frame()},${real(radius)})`), []);

  /** The faces of a solid about z whose side, from z = 0 to `height`, is `surface`, with no seam edge. */
  drum(surface, bottom, top, height, sense = true) {
    const [low, high] = [this.ring(bottom, 0), this.ring(top, height)];
    return [this.face(surface, [[low], [`-${high}`]], sense), this.disc(low, 0, false), this.disc(high, height, true)];
  }

  cylinder = (radius, height) =>
    this.drum(this.add(`CYLINDRICAL_SURFACE('',${this.frame()},${real(radius)})`), radius, radius, height);

  /** `length` is "mm", "m" or "in", and `angle` "radian" or "degree". */
  context({ length = "mm", angle = "radian" } = {}) {
    const converted = (name, kind, size, base) =>
      this.add(
        `(CONVERSION_BASED_UNIT('${name}',${this.add(`${kind}_MEASURE_WITH_UNIT(${kind}_MEASURE(${size}),${base})`)})${kind}_UNIT()NAMED_UNIT(*))`,
      );
    const metric = this.add(`(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(${length === "m" ? "$" : ".MILLI."},.METRE.))`);
    const radian = this.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
    const units = [
      length === "in" ? converted("INCH", "LENGTH", 25.4, metric) : metric,
      angle === "degree" ? converted("DEGREE", "PLANE_ANGLE", 0.0174532925, radian) : radian,
    ];
    const uncertainty = this.add(`UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(1.E-5),${units[0]},'','')`);
    return this.add(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${uncertainty}))GLOBAL_UNIT_ASSIGNED_CONTEXT((${units}))REPRESENTATION_CONTEXT('',''))`,
    );
  }

  product(name, items, units) {
    const formation = this.add(`PRODUCT_DEFINITION_FORMATION('','',${this.add(`PRODUCT('${name}','${name}','',())`)})`);
    const definition = this.add(`PRODUCT_DEFINITION('','',${formation},$)`);
    const origin = this.frame();
    const shape = this.add(`SHAPE_REPRESENTATION('',(${[origin, ...items]}),${this.context(units)})`);
    this.add(`SHAPE_DEFINITION_REPRESENTATION(${this.add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`)},${shape})`);
    return { definition, shape, origin };
  }

  /** Places a product in another by a relationship. `swapped` lists the assembly first, as some writers do. */
  use(assembly, part, frame, swapped = false) {
    const order = (pair) => (swapped ? pair.reverse() : pair);
    const usage = this.add(`NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',${assembly.definition},${part.definition},$)`);
    const motion = this.add(`ITEM_DEFINED_TRANSFORMATION('','',${order([part.origin, frame])})`);
    const relation = this.add(
      `(REPRESENTATION_RELATIONSHIP('','',${order([part.shape, assembly.shape])})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${motion})SHAPE_REPRESENTATION_RELATIONSHIP())`,
    );
    this.add(
      `CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relation},${this.add(`PRODUCT_DEFINITION_SHAPE('','',${usage})`)})`,
    );
    return usage;
  }

  mapped = (part, target) =>
    this.add(`MAPPED_ITEM('',${this.add(`REPRESENTATION_MAP(${part.origin},${part.shape})`)},${target})`);

  /** A surface style, of a name or of red, green and blue. */
  style(color, transparency) {
    const own = this.add(
      Array.isArray(color) ? `COLOUR_RGB('',${color.map(real)})` : `DRAUGHTING_PRE_DEFINED_COLOUR('${color}')`,
    );
    const fill = this.add(`FILL_AREA_STYLE('',(${this.add(`FILL_AREA_STYLE_COLOUR('',${own})`)}))`);
    const sides = [this.add(`SURFACE_STYLE_FILL_AREA(${fill})`)];
    if (transparency)
      sides.push(
        this.add(
          `SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,${own},(${this.add(`SURFACE_STYLE_TRANSPARENT(${transparency})`)}))`,
        ),
      );
    return this.add(
      `PRESENTATION_STYLE_ASSIGNMENT((${this.add(`SURFACE_STYLE_USAGE(.BOTH.,${this.add(`SURFACE_SIDE_STYLE('',(${sides}))`)})`)}))`,
    );
  }

  paint = (item, ...style) => this.add(`STYLED_ITEM('',(${this.style(...style)}),${item})`);

  get text() {
    const header = ["HEADER;", "FILE_DESCRIPTION((''),'2;1');", "FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));", "ENDSEC;"];
    return ["ISO-10303-21;", ...header, "DATA;", ...this.#lines, "ENDSEC;", "END-ISO-10303-21;", ""].join("\n");
  }
}

/** The text of a file with one product, whose items `make` returns. */
export function stepOf(make, units) {
  const file = new StepFile();
  file.product("part", [make(file)].flat(), units);
  return file.text;
}

/** A little of everything. */
export const SAMPLER = (() => {
  const s = new StepFile();
  const cone = s.solid(s.drum(s.add(`CONICAL_SURFACE('',${s.frame()},1.,45.)`), 1, 3, 2), "cone");
  const points = [
    [0, 0, 0],
    [1, 1.5, 0],
    [2, 0, 0.25],
  ].map(s.point);
  const spline = s.add(`B_SPLINE_CURVE_WITH_KNOTS('',2,(${points}),.UNSPECIFIED.,.F.,.F.,(3,3),(0.,1.),.UNSPECIFIED.)`);
  const wire = s.composite([
    [spline, true],
    [s.trimmed(s.circle(2), 0, 90), true],
  ]);
  const sheets = [
    s.add(`SURFACE_OF_REVOLUTION('',${spline},${s.axis()})`),
    s.add(`TOROIDAL_SURFACE('',${s.frame()},3.,1.)`),
  ];
  const part = s.product("part", [cone, s.set([wire, ...sheets])], { length: "in", angle: "degree" });
  s.use(
    s.product("top", [s.mapped(s.product("ball", [s.solid([s.ball(1)])]), s.frame([0, 9, 0]))]),
    part,
    s.frame([5, 0, 0], [0, 1, 0]),
  );
  s.paint(cone, [1, 0.5, 0]);
  return s.text;
})();
