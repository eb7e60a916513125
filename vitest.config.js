import { defineConfig } from "vitest/config";

// Tests import other packages from source, so an edit needs no rebuild.
const conditions = ["breakline-source", "node", "import", "default"];

function project(name, folder, testTimeout) {
  return {
    resolve: { conditions },
    ssr: { resolve: { conditions } },
    test: {
      name,
      include: [`{packages,apps,tooling}/*/${folder}/**/*.test.ts`],
      testTimeout,
      hookTimeout: testTimeout,
      isolate: false,
    },
  };
}

export default defineConfig({
  test: {
    reporters: ["dot"],
    // The default leaves a core idle, which on two cores doubles the time.
    maxWorkers: "100%",
    projects: [
      project("unit", "test", 60_000),
      project("conformance", "conformance", 300_000),
      project("e2e", "e2e", 120_000),
      project("install", "install", 1_200_000),
    ],
  },
});
