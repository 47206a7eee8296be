// Stated in docs/api.md. Each is far above real use, and keeps a call inside 2 GiB of linear memory.

/** The kernel's static buffers have room for this many. */
export const MAX_DEGREE = 128;
/** Control points times ceil(dimension / 3): the kernel stores three coordinates to a point. */
export const MAX_CONTROL_POINTS = 16_777_216;
/** Numbers in one output array. */
export const MAX_OUTPUT = 1_073_741_824;
/** Numbers in the tables of one basis matrix. */
export const MAX_MATRIX = 134_217_728;
/** The product of order + 1 over the axes: a rational derivative needs all the lower ones. */
export const MAX_RATIONAL_DERIVATIVES = 4096;
/** A domain's length times a sample's index must not overflow. */
export const MAX_KNOT = 1e290;
/** Bytes in one array from `allocate`. */
export const MAX_ALLOCATION_BYTES = 1_073_741_824;
