import { surfaceCurvatures, type Surface } from "knotwork";
import { Color, type BufferGeometry } from "three";

/** Those of the legend in style.css. */
const [NEGATIVE, FLAT, POSITIVE] = [0x2f6fe0, 0xe8e8e4, 0xe0452f].map((hex) => new Color(hex));

/** Colours each vertex by its curvature. Returns the curvature at which the colours are full. */
export function colourByCurvature(geometry: BufferGeometry, surface: Surface, kind: "gaussian" | "mean"): number {
  const { domain } = surface;
  const uvs = new Float64Array(geometry.getAttribute("uv").array).map((t, at) => {
    const [lo, hi] = domain[at % 2];
    return lo + t * (hi - lo);
  });
  const values = surfaceCurvatures(surface, uvs)[kind];
  // The sharpest tenth is left out of the scale, or one crease would bleach the rest.
  const sizes = values.map(Math.abs).filter(Number.isFinite).sort();
  const full = sizes[Math.floor(0.9 * sizes.length)] || 1;
  const [colours, colour] = [geometry.getAttribute("color"), new Color()];
  values.forEach((value, i) => {
    const { r, g, b } = colour.lerpColors(
      FLAT,
      value < 0 ? NEGATIVE : POSITIVE,
      Math.min(Math.abs(value) / full, 1) ** 0.6,
    );
    colours.setXYZ(i, r, g, b);
  });
  colours.needsUpdate = true;
  return full;
}
