export default {
  // Relative paths, so that the built site works from any folder of any host.
  base: "./",
  // three.js alone is past the default limit.
  build: { outDir: "../../out/playground", emptyOutDir: true, chunkSizeWarningLimit: 1000 },
};
