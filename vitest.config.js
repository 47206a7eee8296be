import { defineConfig } from "vitest/config";

// Tests import the package by its name, and so run on the build in dist/, as a user's program does.
const project = (name, include) => ({
  test: { name, include: [include], testTimeout: 120_000, server: { deps: { external: [/\/dist\//] } } },
});

export default defineConfig({
  test: {
    // By default one core is kept free, which on two would halve the pace.
    maxWorkers: "100%",
    projects: [
      project("unit", "test/{bindings,toolkit,package}/**/*.test.js"),
      project("files", "test/files/*.test.js"),
      project("browser", "test/browser/*.test.js"),
      project("engines", "test/engines/*.test.js"),
    ],
  },
});
