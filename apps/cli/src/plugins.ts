import { existsSync, readFileSync, statSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { checkContract } from "@breakline/core/internal";
import { catalogue, type Catalogue } from "breakline";
import { importModule } from "./import-module.js";
import { usageError } from "./output/messages.js";

/** Packages are looked for from the working folder, where the user installed them. */
async function locate(name: string): Promise<string> {
  if (statSync(name, { throwIfNoEntry: false })?.isFile()) return pathToFileURL(name).href;
  const manifest = path.resolve(name, "package.json");
  const { resolve } = await import("import-meta-resolve");
  if (!existsSync(manifest)) return resolve(name, pathToFileURL(`${process.cwd()}/`).href);
  const own = JSON.parse(readFileSync(manifest, "utf8")) as {
    name: string;
    main?: string;
    exports?: unknown;
  };
  return resolve(
    own.exports ? own.name : `./${own.main ?? "index.js"}`,
    pathToFileURL(manifest).href,
  );
}

function hasShape(entry: unknown, method: "run" | "prepare"): boolean {
  const fields = (entry ?? {}) as Record<string, unknown>;
  return (
    typeof fields.id === "string" && typeof fields[method] === "function" && Boolean(fields.options)
  );
}

function statesContract(entry: unknown): boolean {
  return (entry as { contractVersion?: unknown } | null)?.contractVersion !== undefined;
}

function extend<Entry extends { readonly id: string }>(
  plugin: string,
  known: readonly Entry[],
  added: readonly Entry[] = [],
  method: "run" | "prepare",
): Entry[] {
  if (!Array.isArray(added) || !added.every((entry) => hasShape(entry, method))) {
    throw usageError(
      `\`plugin\`: "${plugin}" must export arrays of what defineDetector and defineCost return.`,
    );
  }
  const fresh = (added as Entry[]).filter((entry) => !known.includes(entry));
  const clash = fresh.find(({ id }) => known.some((entry) => entry.id === id));
  if (clash) throw usageError(`\`plugin\`: "${plugin}" defines ${clash.id}, but that id is taken.`);
  return [...known, ...fresh];
}

async function load(name: string): Promise<{ url: string; exported: Partial<Catalogue> }> {
  try {
    const url = await locate(name);
    const module = (await importModule(url)) as Partial<Catalogue> & {
      default?: Partial<Catalogue>;
    };
    return { url, exported: { ...module.default, ...module } };
  } catch (error) {
    const reason = error instanceof Error ? error.message.split("\n")[0] : String(error);
    throw usageError(`\`plugin\`: cannot load "${name}". ${reason}`);
  }
}

/** The catalogue with the `detectors` and `costs` that each package or file exports. */
export async function loadPlugins(
  names: readonly string[],
): Promise<{ catalogue: Catalogue; plugins: string[] }> {
  let { detectors, costs } = catalogue;
  const plugins: string[] = [];
  for (const name of names) {
    const { url, exported } = await load(name);
    if (!exported.detectors && !exported.costs) {
      throw usageError(`\`plugin\`: "${name}" exports neither "detectors" nor "costs".`);
    }
    // Before the shape is checked, because another version's may differ.
    if (Array.isArray(exported.detectors))
      exported.detectors.filter(statesContract).forEach(checkContract);
    detectors = extend(name, detectors, exported.detectors, "run");
    costs = extend(name, costs, exported.costs, "prepare");
    plugins.push(url);
  }
  return { catalogue: { detectors, costs }, plugins };
}
