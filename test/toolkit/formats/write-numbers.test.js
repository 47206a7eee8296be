import { circle, Curve, flatten, line, sphere } from "knotwork";
import { meshItems, writeMeshes, writeSamples } from "knotwork/formats";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { on } from "../../support/backend.js";
import { bytesOf, textOf } from "../../support/formats.js";
import { inNode } from "../../support/process.js";
import { range } from "../../support/vectors.js";

/** Marsaglia's xorshift. */
function randomWords(count, seed) {
  const words = new Uint32Array(count);
  for (let i = 0; i < count; i++) {
    seed ^= seed << 13;
    seed ^= seed >>> 17;
    words[i] = seed ^= seed << 5;
  }
  return words;
}

/** A mesh takes any number, where a spline takes only finite ones. Its type decides how they are written. */
function meshOf(values) {
  const count = Math.ceil(values.length / 3);
  const positions = new values.constructor(3 * count);
  positions.set(values);
  const mesh = { positions, normals: new Float32Array(3 * count), uvs: new Float32Array(2 * count), indices: [] };
  return [{ name: "numbers", mesh }];
}

async function written(values) {
  const text = await textOf(writeMeshes(meshOf(values)));
  return text
    .slice("o numbers\nv ".length, text.indexOf("\nvt"))
    .split(/ |\nv /)
    .slice(0, values.length);
}

/** Each value with the three on either side of it. */
function withNeighbours(Floats, values) {
  const [Bits, cast] = Floats === Float64Array ? [BigUint64Array, BigInt] : [Uint32Array, Number];
  const bits = [...new Bits(Floats.from(values).buffer)];
  return new Floats(Bits.from(bits.flatMap((word) => range(7, (k) => word + cast(k - 3)))).buffer);
}

const EDGES = [
  ...range(2098, (i) => 2 ** (i - 1074)),
  ...range(633, (i) => [1, 2, 5, 9, 1.5, 1.25, 123.456].map((m) => Number(`${m}e${i - 324}`))).flat(),
  ...range(2000, (i) => [i * 5e-324, i * 2 ** -149, i / 8, -i / 1000, 2 ** 25 + 10 * i, 2 ** 54 + 10 * i]).flat(),
  ...range(22, (i) => Number(`1.2345678901234567e${i}`)),
  ...[-0, NaN, Infinity, -Infinity, Number.MAX_VALUE, 2 ** 49 + 0.25, 7.038531e-26],
];

/** Every other one has an exponent that is written plainly, which few of all bit patterns have. */
function randomDoubles(count) {
  const words = randomWords(2 * count, 1);
  for (let i = 1; i < words.length; i += 4) words[i] = (words[i] & 0x800fffff) | ((995 + (words[i] % 103)) << 20);
  return new Float64Array(words.buffer);
}
const randomFloats = (count) => new Float32Array(randomWords(count, 2).buffer);

test.each([
  ["at the edges", () => withNeighbours(Float64Array, EDGES)],
  ["of two million random bit patterns", () => randomDoubles(2e6)],
])("doubles %s are written as JavaScript writes them", async (_, make) => {
  const values = make();
  const texts = await written(values);
  expect(texts).toHaveLength(values.length);
  expect(texts.find((text, i) => text !== String(values[i]))).toBeUndefined();
});

const readsBack = (text, value) => Math.fround(Number(text)) === value || text === String(value);

test("a million random floats read back", async () => {
  const values = randomFloats(1e6);
  const texts = await written(values);
  expect(texts).toHaveLength(values.length);
  expect(texts.find((text, i) => !readsBack(text, values[i]))).toBeUndefined();
});

test("a float is no longer than JavaScript's shortest rounding that reads back, and as near", async () => {
  const values = Float32Array.from([...withNeighbours(Float32Array, EDGES), ...randomFloats(30_000)]);
  const wrong = (await written(values)).filter((text, i) => {
    const value = values[i];
    if (!Number.isFinite(value) || value === 0) return text !== String(value);
    let digits = 1;
    while (!readsBack(value.toPrecision(digits), value)) digits++;
    const rounded = String(Number(value.toPrecision(digits)));
    // Below a power of two, a decimal that is not the nearest of its length may be the only one to read back.
    const isPower = Number.isInteger(Math.log2(Math.abs(value)));
    const isAmbiguous = rounded === "7.038531e-26";
    return !readsBack(text, value) || !(text === rounded || isAmbiguous || (isPower && text.length < rounded.length));
  });
  expect(wrong).toEqual([]);
});

test("a short decimal that strtof and a reader of doubles take for different floats is passed over", async () => {
  expect(await written(withNeighbours(Float32Array, [7.038531e-26]))).not.toContain("7.038531e-26");
});

test("the fallback writes the same bytes", async () => {
  const source = `
    import { createHash } from "node:crypto";
    import { line, kernelStatus } from "knotwork";
    import { writeMeshes, writeSamples } from "knotwork/formats";
    ${randomWords} ${meshOf}
    const powers = Float32Array.from({ length: 277 }, (_, i) => 2 ** (i - 149));
    const ties = Float32Array.from({ length: 3000 }, (_, i) => (1 + i) * 10 ** (i % 19));
    const numbers = [new Float32Array(randomWords(1e5, 3).buffer), new Float64Array(randomWords(6e4, 4).buffer), powers, ties];
    const meshes = numbers.flatMap(meshOf);
    meshes[1].mesh.indices = randomWords(300, 5).map((word) => word % 10_000);
    const items = [{ name: '表, "🙂"', geometry: line([0, 0], [1, -2]) }];
    const writers = [writeMeshes(meshes), ...["csv", "json"].map((format) => writeSamples(items, { format, count: 4097 }))];
    const hash = createHash("sha1");
    for (const chunks of writers) for await (const chunk of chunks) hash.update(chunk);
    console.log(JSON.stringify([kernelStatus().backend, hash.digest("hex")]));`;
  const [kernel, fallback] = [inNode(source), inNode(`delete globalThis.WebAssembly; ${source}`)];
  expect([kernel[0], fallback]).toEqual(["wasm", ["ts", kernel[1]]]);
});

const BALL = [{ name: "ball", geometry: sphere() }];

test("the kernel writes a mesh's numbers", async () => {
  const chunks = writeMeshes([...meshItems(BALL, { grid: 3 })])[Symbol.asyncIterator]();
  expect((await on("wasm", () => chunks.next())).value.length).toBeGreaterThan(0);
});

test("writers that take turns, with other jobs between their chunks, do not disturb one another", async () => {
  const makers = [
    () => writeSamples(BALL, { grid: 90 }),
    () => writeSamples([{ name: "ring", geometry: circle() }], { count: 9000, format: "json" }),
    () => writeMeshes(meshItems(BALL, { grid: 70 }), { weld: true }),
    () => writeMeshes(meshItems(BALL, { grid: 71 }), { weld: true }),
  ];
  const writers = makers.map((make) => make()[Symbol.asyncIterator]());
  const chunks = makers.map(() => []);
  for (let busy = true; busy;) {
    busy = false;
    for (const [k, writer] of writers.entries()) {
      const { done, value } = await writer.next();
      if (!done) busy = chunks[k].push(value) > 0;
      flatten(circle(), { tolerance: 1e-7 });
    }
  }
  for (const [k, make] of makers.entries()) {
    expect(chunks[k].length).toBeGreaterThan(3);
    expect(Buffer.concat(chunks[k]).equals(await bytesOf(make()))).toBe(true);
  }
});

test("a long name is in every row, and makes no long chunk", async () => {
  const name = '表,"'.repeat(10_000);
  const chunks = [];
  for await (const chunk of writeSamples([{ name, geometry: line([0], [256]) }], { count: 257 })) chunks.push(chunk);
  expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThan(4e6);
  expect(Papa.parse(Buffer.concat(chunks).toString().trim()).data.slice(1)).toEqual(
    range(257, (i) => ["0", name, `${i / 256}`, `${i}`]),
  );
});

test("points as CSV and JSON are the doubles that the curve gives", async () => {
  const geometry = new Curve({ points: [...randomWords(30, 6)].map((word) => word / 7 - 3e8), dimension: 3 });
  const items = [{ name: "a", geometry }];
  const [{ parameters, points }] = JSON.parse(await textOf(writeSamples(items, { count: 2048, format: "json" })));
  expect(parameters).toEqual(range(2048, (i) => i / 2047));
  expect(points.flat()).toEqual([...geometry.evaluate(parameters)]);
  expect(await textOf(writeSamples(items, { count: 2048 }))).toBe(
    `item,name,u,x,y,z\n${points.map((point, i) => `0,a,${parameters[i]},${point}\n`).join("")}`,
  );
});

const triangle = (positions, indices = [0, 1, 2]) => ({
  name: "t",
  mesh: { ...meshOf(Float32Array.from(positions))[0].mesh, indices: Uint32Array.from(indices) },
});
const statements = async (chunks) => (await textOf(chunks)).split("\n").filter((text) => /^[vf] /.test(text));

test("welding joins equal positions across meshes, whatever the sign of a zero", async () => {
  const meshes = [triangle([0, 0, 0, 1, 0, 0, 0, 0.1, 0]), triangle([1, -0, 0, 1, 1, 0, -0, 0.1, 0])];
  expect(await statements(writeMeshes(meshes, { weld: true }))).toEqual([
    ...["v 0 0 0", "v 1 0 0", "v 0 0.1 0", "f 1/1/1 2/2/2 3/3/3"],
    ...["v 1 1 0", "f 2/4/4 4/5/5 3/6/6"],
  ]);
  expect((await statements(writeMeshes(meshes))).at(-1)).toBe("f 4/4/4 5/5/5 6/6/6");
});

test("a mesh whose arrays do not match is refused", async () => {
  await expect(textOf(writeMeshes([triangle(Array(9).fill(0), [0, 1, 3])]))).rejects.toThrow("indices[2]");
  const { mesh } = triangle(Array(9).fill(0));
  await expect(textOf(writeMeshes([{ name: "t", mesh: { ...mesh, uvs: [] } }]))).rejects.toThrow("uvs.length");
});
