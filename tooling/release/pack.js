// npm run pack -- [packages...] [--out folder]
import { readFileSync } from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { writeTarballs } from "./tarballs.js";

async function faultsOf(file) {
  const tarball = new Uint8Array(readFileSync(file)).buffer;
  const { messages, pkg } = await publint({ pack: { tarball }, level: "warning" });
  return messages.map((message) => `${pkg.name}: ${formatMessage(message, pkg)}`);
}

try {
  const { values, positionals } = parseArgs({
    options: { out: { type: "string", default: "tarballs" } },
    allowPositionals: true,
  });
  const files = writeTarballs(positionals, path.resolve(values.out));
  const faults = (await Promise.all(files.map(faultsOf))).flat();
  if (faults.length > 0) throw new Error(faults.join("\n"));
  console.log(files.join("\n"));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
