// The faces of a void point into it. A file says which way its shell runs with flags that writers read in opposite ways,
// so the sign of the shell's volume decides.

import { reverse } from "../edit/reparameterise.js";
import { likelyBox } from "../formats/body/mesh-body.js";
import { Mesher, type FaceInSpace } from "../mesh/mesher.js";
import { measures } from "../mesh/orient.js";
import { jobFor } from "../mesh/tessellate.js";
import { reversedLoop } from "./topology.js";

/** The tolerances that are tried, as shares of the shell's size. Only a thin void needs more than the first. */
const SHARES = [1e-2, 1e-3, 1e-4];

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Whether the faces of a closed shell point away from what it encloses. False if they cannot be meshed, which shows later. */
export function facesOutward(faces: readonly FaceInSpace[]): boolean {
  let volume = 0;
  try {
    const box = likelyBox(faces);
    for (const share of SHARES) {
      const job = jobFor(box, share);
      const { areas, volumes } = measures(new Mesher(job, faces, { seams: true, origin: box.center }).triangulate());
      volume = sum(volumes) / 6;
      // The mesh's volume is off by at most its area times the tolerance.
      if (Math.abs(volume) > job.tolerances.tolerance * sum(areas)) break;
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  return volume > 0;
}

/** The same face with the opposite normal. */
export function turnedOver({ surface, loops }: FaceInSpace): FaceInSpace {
  return { surface: reverse(surface), loops: loops.map(reversedLoop) };
}
