import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { projects } from "../scripts/workspace.js";

const DEPRECATED_NAME = /@deprecated.*\*\/\s+(?:export )?(?:type |function |const )?(\w+)/g;

/** The names in the deprecated.ts that lies beside an entry's source. */
function deprecatedBeside(source) {
  const file = path.join(path.dirname(source), "deprecated.ts");
  if (!existsSync(file)) return [];
  return Array.from(readFileSync(file, "utf8").matchAll(DEPRECATED_NAME), ([, name]) => name);
}

const deprecatedByEntry = new Map(
  projects().flatMap(({ folder, manifest }) =>
    Object.entries(manifest.exports ?? {})
      .filter(([, target]) => target["breakline-source"]?.endsWith("/index.ts"))
      .map(([subpath, target]) => [
        manifest.name + subpath.slice(1),
        deprecatedBeside(path.join(folder, target["breakline-source"])),
      ]),
  ),
);

/** Deprecated names are kept for released programs. Our own code takes them from `/internal`. */
export const internalRule = {
  meta: { type: "problem", schema: [] },
  create(context) {
    function check({ source, specifiers }) {
      const deprecated = deprecatedByEntry.get(source?.value) ?? [];
      for (const node of specifiers) {
        const { name } = node.imported ?? node.local;
        if (!deprecated.includes(name)) continue;
        const message = `${name} is deprecated in ${source.value}. Import it from that package's /internal.`;
        context.report({ node, message });
      }
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check };
  },
};
