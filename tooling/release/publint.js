import { readFileSync } from "node:fs";
import { publint } from "publint";
import { formatMessage } from "publint/utils";

async function faultsOf(file) {
  const tarball = new Uint8Array(readFileSync(file)).buffer;
  const { messages, pkg } = await publint({ pack: { tarball }, level: "warning" });
  return messages.map((message) => `${pkg.name}: ${formatMessage(message, pkg)}`);
}

/** Throws where a tarball's manifest and files disagree. */
export async function lintTarballs(tarballs) {
  const faults = (await Promise.all(tarballs.map(({ file }) => faultsOf(file)))).flat();
  if (faults.length > 0) throw new Error(faults.join("\n"));
}
