// npm run pack -- [packages...] [--out folder]
import path from "node:path";
import { parseArgs } from "node:util";
import { lintTarballs } from "./publint.js";
import { writeTarballs } from "./tarballs.js";

try {
  const { values, positionals } = parseArgs({
    options: { out: { type: "string", default: "tarballs" } },
    allowPositionals: true,
  });
  const tarballs = writeTarballs(positionals, path.resolve(values.out));
  await lintTarballs(tarballs);
  console.log(tarballs.map(({ file }) => file).join("\n"));
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
