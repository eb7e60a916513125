import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";
import tseslint from "typescript-eslint";
import { internalRule } from "./tooling/config/internal-rule.js";
import { layerRule } from "./tooling/config/layer-rule.js";
import { nodeOnly } from "./tooling/config/layers.js";

export default defineConfig(
  globalIgnores(["**/dist/", "**/generated/", "**/.turbo/", "standalone/"]),
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    plugins: { breakline: { rules: { layers: layerRule, internal: internalRule } } },
    rules: { "breakline/layers": "error", "breakline/internal": "error", eqeqeq: "error" },
  },
  { files: ["**/*.ts"], extends: [tseslint.configs.recommended] },
  {
    files: ["{packages,apps}/*/src/**/*.ts"],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: {
      parserOptions: { project: "./tsconfig.json", tsconfigRootDir: import.meta.dirname },
    },
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/no-non-null-assertion": "error",
      "@typescript-eslint/switch-exhaustiveness-check": "error",
    },
  },
  {
    files: ["packages/*/src/**/*.ts"],
    ignores: nodeOnly.map((folder) => `packages/${folder}/**`),
    rules: {
      "no-console": "error",
      "no-restricted-globals": ["error", "process", "Buffer"],
      "no-restricted-properties": [
        "error",
        { object: "Math", property: "random", message: "Use createRandom with a seed." },
      ],
    },
  },
  // AssemblyScript has no strict equality for numbers, and its 64-bit literals are exact.
  { files: ["**/kernels/**"], rules: { eqeqeq: "off", "no-loss-of-precision": "off" } },
);
