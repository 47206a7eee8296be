import { arcLength, circle, sphere, tessellate, type Curve } from "knotwork";
import { Pool } from "knotwork/parallel";
import type { ModelLoaderOptions } from "knotwork/three/loader";
import { reactive, ref } from "vue";

const state = reactive({ surfaces: [sphere()], pool: new Pool() });
export const curve: Curve = ref(circle()).value;
export const pool: Pool = state.pool;
export const length: number = arcLength(curve);
export const options: ModelLoaderOptions = { worker: true, units: "mm" };
export const positions = tessellate(state.surfaces).positions;
