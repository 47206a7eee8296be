// Character codes, for the readers that work on a file's bytes.

export const LF = 10;
export const CR = 13;
export const SPACE = 32;
export const PLUS = 43;
export const MINUS = 45;
export const DOT = 46;
export const ZERO = 48;

export const isDigit = (byte: number): boolean => byte >= ZERO && byte < ZERO + 10;
