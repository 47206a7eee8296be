// exact.json holds 61 splines that were evaluated in exact rational arithmetic.

import * as knotwork from "knotwork";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { BACKENDS, on } from "../../support/backend.js";
import { expectSame } from "../../support/close.js";
import { faultsIn } from "../../support/exact.js";
import { linspace } from "../../support/vectors.js";

const vectors = JSON.parse(readFileSync(new URL("../../exact.json", import.meta.url), "utf8"));

describe.each(BACKENDS)("on %s", (backend) => {
  test.each(vectors)("$name", (vector) => {
    expect(on(backend, () => faultsIn(knotwork, vector, backend))).toEqual([]);
  });

  // The vectors' parameters are not evenly spaced, so `sample` is tied to them through `evaluate`.
  test.each(vectors.filter(({ kind }) => kind === "curve"))("sample is evaluate: $name", ({ definition }) => {
    const curve = new knotwork.Curve(definition);
    for (const derivative of [0, 1, 2, 4]) {
      const sampled = on(backend, () => curve.sample(1001, { derivative, backend }));
      expectSame(sampled, curve.evaluate(linspace(...curve.domain, 1001), { derivative, backend }));
    }
  });
});
