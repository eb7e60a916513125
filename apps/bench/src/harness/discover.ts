import { existsSync, readdirSync } from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

/**
 * Gathers the list named `kind` from every module under the folder of that name, so that adding a
 * measurement takes one new file. An entry's group is the first part of its module's path.
 */
export async function discover<Entry>(kind: string): Promise<{ group: string; entry: Entry }[]> {
  const folder = path.join(import.meta.dirname, "..", kind);
  if (!existsSync(folder)) return [];
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const found: { group: string; entry: Entry }[] = [];
  for (const file of files.filter((name) => name.endsWith(".js")).sort()) {
    const url = pathToFileURL(path.join(folder, file)).href;
    const exported = (await import(url)) as Record<string, Entry[] | undefined>;
    const [group] = file.split(/[\\/.]/);
    for (const entry of exported[kind] ?? []) found.push({ group, entry });
  }
  return found;
}
