// npm run new-detector <name>: copies template/ to packages/<name>, under the new name.
import { execSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { format, resolveConfig } from "prettier";
import ts from "typescript";
import { catalogue } from "../../packages/breakline/dist/index.js";
import { readManifest, root } from "../scripts/workspace.js";

const TEMPLATE = path.join(import.meta.dirname, "template");

function camelCase(id) {
  return id.replace(/-(.)/g, (_, letter) => letter.toUpperCase());
}

/** Whether the template could not call its detector this: a keyword, or a name that it uses. */
function isTakenName(name) {
  const token = ts.createScanner(ts.ScriptTarget.Latest, true, undefined, name).scan();
  const isReserved =
    token >= ts.SyntaxKind.FirstReservedWord && token <= ts.SyntaxKind.LastFutureReservedWord;
  return isReserved || ["await", "detectors", "it", "expect", "option", "run"].includes(name);
}

function faultOf(id) {
  if (!/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/.test(id)) {
    return "Give a name in kebab-case, as in: npm run new-detector level-shift";
  }
  if (existsSync(path.join(root, "packages", id))) return `packages/${id} already exists.`;
  if (catalogue.detectors.some((known) => known.id === id || known.aliases?.includes(id))) {
    return `There is already a method called ${id}.`;
  }
  if (isTakenName(camelCase(id))) return `"${id}" cannot name a function here. Choose another.`;
  return undefined;
}

async function copyTemplate(id) {
  const rename = (text) =>
    text.replaceAll("my-detector", id).replaceAll("myDetector", camelCase(id));
  const files = readdirSync(TEMPLATE, { recursive: true }).filter((file) => path.extname(file));
  for (const file of files) {
    const filepath = path.join(root, "packages", id, rename(file));
    const text = rename(readFileSync(path.join(TEMPLATE, file), "utf8"));
    mkdirSync(path.dirname(filepath), { recursive: true });
    // A longer name moves the line breaks.
    writeFileSync(filepath, await format(text, { ...(await resolveConfig(filepath)), filepath }));
  }
  const changeset = `---\n"@breakline/${id}": minor\n---\n\nThe detector ${id}.\n`;
  writeFileSync(path.join(root, ".changeset", `${id}.md`), changeset);
}

const [id = ""] = process.argv.slice(2);
const fault = faultOf(id);
if (fault) {
  console.error(fault);
  process.exit(2);
}
await copyTemplate(id);
const inRoot = { cwd: root, stdio: ["ignore", process.stderr, process.stderr] };
execSync(`npx --yes ${readManifest(root).packageManager} install --no-frozen-lockfile`, inRoot);
execSync("npm run api", inRoot);
console.log(`Created packages/${id}. Test it, and run it:

  npm test -- packages/${id}
  npm start -- detect examples/us-jobs.csv --plugin packages/${id} --method ${id}`);
