// Stated in docs/formats.md. The limits on the geometry of a CAD file are in brep/limits.ts.

/** V8's longest string is just under twice this. */
export const MAX_FILE_BYTES = 268_435_456;
/** Layers of gzip and ZIP around one file. An archive can hold itself. */
export const MAX_PACKED_DEPTH = 4;
/** Files in a ZIP archive, or members of a gzip file. */
export const MAX_PACKED_FILES = 65_536;
/** Curves and surfaces in one file, and elements or entities once its references are expanded. */
export const MAX_ITEMS = 1_000_000;
/** Control points in one file. */
export const MAX_FILE_POINTS = 16_777_216;
/** Elements inside elements, or blocks inside blocks. */
export const MAX_NESTING = 256;
/** Characters that XML entities may add to a file. */
export const MAX_ENTITY_CHARACTERS = 4_194_304;
/** Sampled points, or vertices of grids, in one output. */
export const MAX_OUTPUT_POINTS = 268_435_456;
/** Vertices along each side of one surface's grid, which is held in memory. */
export const MAX_MESH_GRID = 4096;
/** Triangles of bodies in an OBJ or STL, where each is written once for every placement. */
export const MAX_PLACED_TRIANGLES = 134_217_728;
/** A GLB is assembled in memory, twice over. */
export const MAX_GLB_BYTES = 1_073_741_824;
