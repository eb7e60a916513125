// Node takes about a millisecond to load a module, and the catalogue has hundreds, so what every
// run needs is bundled. Other dependencies stay packages: import them with import() where used.
import { copyFileSync, readFileSync, rmSync } from "node:fs";
import { build } from "esbuild";

const BUNDLED = [
  "breakline",
  "@breakline/core",
  "@breakline/core-stats",
  "@breakline/history",
  "@breakline/io",
  "@breakline/report",
  "commander",
];
const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));

const settings = {
  outdir: "dist",
  bundle: true,
  // Less text is quicker to parse. Names stay, for the sake of stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  sourcemap: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: [
    ...Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    // It loads a native module and fonts from its own folder.
    "@breakline/report/png",
    // The command never calls detectAsync, but splitting would still write its worker.
    "*/worker-script.js",
  ],
  // CommonJS dependencies need `require` for Node's own modules.
  banner: {
    js: 'import { createRequire as createBundleRequire } from "node:module"; const require = createBundleRequire(import.meta.url);',
  },
  logLevel: "warning",
};

/** Splitting keeps all that an index exports in one chunk, so only a second bundle loads later. */
const analysisApart = {
  name: "analysis-apart",
  setup({ onResolve }) {
    onResolve({ filter: /\/explain\/analysis\.js$/ }, () => ({
      path: "./analysis.js",
      external: true,
    }));
  },
};

rmSync("dist", { recursive: true, force: true });
await build({
  ...settings,
  entryPoints: ["src/main.ts", "src/library.ts"],
  splitting: true,
  plugins: [analysisApart],
});
await build({ ...settings, entryPoints: ["src/explain/analysis.ts"] });
copyFileSync(new URL(import.meta.resolve("@breakline/web/index.html")), "dist/web.html");
