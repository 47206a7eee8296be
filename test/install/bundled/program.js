// A program for Node. Its parameters are transferred, so a worker that cannot start must not lose them.

import { bezier } from "knotwork";
import { readPoints } from "knotwork/formats";
import { Pool } from "knotwork/parallel";

const us = new Float64Array(200_000).fill(readPoints("0.5,1").points[0]);
new Pool().evaluate(bezier([[0], [4]]), us, { backend: "wasm" }).then((xs) => console.log(xs[0], xs.at(-1)));
