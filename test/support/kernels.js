import { CORE } from "../../bindings/backend/wasm/embedded.ts";
import { GEOMETRY, MESHER } from "../../toolkit/backend/wasm/embedded.ts";

export const EMBEDDED = { core: CORE, geometry: GEOMETRY, mesher: MESHER };

/** The names of the modules that a bundle holds. */
export const kernelsIn = (code) => Object.keys(EMBEDDED).filter((name) => code.includes(EMBEDDED[name]));
