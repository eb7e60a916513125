// Compares each entry point's public API with its report in api/. With --write, it records it.
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync } from "node:fs";
import { rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { CompilerState, Extractor, ExtractorConfig } from "@microsoft/api-extractor";
import { publishedProjects, root } from "../scripts/workspace.js";

const REPORTS = path.join(root, "api");
const isWriting = process.argv.includes("--write");
const scratch = mkdtempSync(path.join(tmpdir(), "breakline-api-"));

const entries = publishedProjects().flatMap(({ folder, manifest }) =>
  Object.entries(manifest.exports ?? {})
    .filter(([subpath, target]) => target.types && !subpath.startsWith("./internal"))
    .map(([subpath, { types }]) => ({
      folder,
      types: path.join(folder, types),
      report: `${path.basename(folder)}${subpath.slice(1).replaceAll("/", ".")}.api.md`,
    })),
);

function configFor({ folder, types, report }) {
  const ignored = { default: { logLevel: "none" } };
  const compilerOptions = {
    target: "es2023",
    module: "nodenext",
    strict: true,
    types: [],
    skipLibCheck: true,
  };
  return ExtractorConfig.prepare({
    packageJsonFullPath: path.join(folder, "package.json"),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: types,
      compiler: { overrideTsconfig: { compilerOptions, files: [types] } },
      newlineKind: "lf",
      apiReport: {
        enabled: true,
        reportFileName: report,
        reportFolder: scratch,
        reportTempFolder: scratch,
        // A type that an export mentions is part of the API, whether or not it has a public name.
        includeForgottenExports: true,
      },
      messages: { extractorMessageReporting: ignored, tsdocMessageReporting: ignored },
    },
  });
}

// One program for all entry points is many times quicker than one each.
const compilerState = CompilerState.create(configFor(entries[0]), {
  additionalEntryPoints: entries.map(({ types }) => types),
});

function currentReport(entry) {
  const messageCallback = (message) => (message.handled = true);
  Extractor.invoke(configFor(entry), { localBuild: true, compilerState, messageCallback });
  // Comments record only whether a name is documented, which is no part of the API.
  return readFileSync(path.join(scratch, entry.report), "utf8").replace(/^ *\/\/.*\n/gm, "");
}

const current = new Map(entries.map((entry) => [entry.report, currentReport(entry)]));
rmSync(scratch, { recursive: true });

if (isWriting) {
  rmSync(REPORTS, { recursive: true, force: true });
  mkdirSync(REPORTS);
  for (const [report, text] of current) writeFileSync(path.join(REPORTS, report), text);
} else {
  const stale = [...new Set([...current.keys(), ...readdirSync(REPORTS)])].filter((report) => {
    const file = path.join(REPORTS, report);
    return !existsSync(file) || readFileSync(file, "utf8") !== current.get(report);
  });
  if (stale.length > 0) {
    console.error(`The public API differs from ${stale.map((name) => `api/${name}`).join(", ")}.`);
    console.error("If that is meant, run `npm run api` and `npm run changeset`, and commit both.");
    process.exitCode = 1;
  } else console.log(`The public API matches its ${current.size} reports.`);
}
