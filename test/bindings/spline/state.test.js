// Vue wraps what it holds in proxies, through which private fields cannot be read.

import { computed, reactive, readonly, ref } from "@vue/reactivity";
import { arcLength, Basis, bezier, circle, line, plane, reverse, sphere, tessellate, Volume } from "knotwork";
import { Pool } from "knotwork/parallel";
import { expect, onTestFinished, test } from "vitest";
import { expectClose, expectSame } from "../../support/close.js";

const square = () => plane([0, 0, 0], [2, 0, 0], [0, 2, 0]);

test.each([ref, (value) => reactive({ value }), (value) => readonly({ value })])(
  "splines work in state: %#",
  (hold) => {
    const held = (value) => hold(value).value;
    expectSame(held(circle()).point(0), [1, 0]);
    expectSame(held(square()).point(0.5, 1), [1, 2, 0]);
    const volume = new Volume({ points: [0, 1, 2, 3, 4, 5, 6, 7], size: [2, 2, 2], dimension: 1 });
    expectSame(held(volume).point(0.5, 0.5, 0.5), [3.5]);
    const matrix = held(held(new Basis({ count: 2 })).matrix(3));
    expectSame(matrix.apply(held([[0], [4]])), [0, 2, 4]);
    expect(arcLength(held(circle()))).toBeCloseTo(2 * Math.PI, 9);
    expectSame(reverse(held(line([0], [4]))).point(0), [4]);
    expect(Math.max(...tessellate(held([sphere(), square()])).positions)).toBe(2);
  },
);

test("what is computed from a spline follows its replacement, and its points", () => {
  const points = reactive([[0], [4]]);
  const curve = ref(bezier(points));
  const [middle, live] = [computed(() => curve.value.point(0.5)), computed(() => bezier(points).point(0.5))];
  expect([middle.value, live.value]).toEqual([[2], [2]]);
  points[1][0] = 8;
  curve.value = curve.value.with({ points });
  expect([middle.value, live.value]).toEqual([[4], [4]]);
});

test("a pool in state takes lists and options from state", async () => {
  const state = reactive({
    pool: new Pool({ workers: 1 }),
    surfaces: [square()],
    axes: [[0.5], 1],
    options: { derivative: [1, 0] },
  });
  onTestFinished(() => state.pool.close());
  expectClose((await state.pool.grid(state.surfaces, state.axes, state.options))[0], [2, 0, 0], 1e-15);
  expectSame(await state.pool.evaluate(state.surfaces[0], reactive([0.5, 1])), [1, 2, 0]);
});
