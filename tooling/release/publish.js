// npm run release -- --registry url [--out folder] [--dry-run]
import path from "node:path";
import { parseArgs } from "node:util";
import { lintTarballs } from "./publint.js";
import { publishTarballs } from "./registry.js";
import { writeTarballs } from "./tarballs.js";

try {
  const { values } = parseArgs({
    options: {
      registry: { type: "string" },
      out: { type: "string", default: "tarballs" },
      // npm keeps this flag for itself where it stands before the "--".
      "dry-run": { type: "boolean", default: process.env.npm_config_dry_run === "true" },
    },
  });
  const { registry, "dry-run": isDryRun } = values;
  if (!/^https?:\/\//.test(registry ?? "")) {
    throw new Error("Name the registry, as in: npm run release -- --registry <its URL>");
  }
  const tarballs = writeTarballs([], path.resolve(values.out));
  await lintTarballs(tarballs);
  publishTarballs(tarballs, registry, { isDryRun });
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
