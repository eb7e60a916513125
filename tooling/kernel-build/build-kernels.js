#!/usr/bin/env node
// Turns each kernels/<name>.ts of the current package into src/generated/<name>.ts, which holds
// the WebAssembly as text and the types of its functions. Kernels share code through subfolders,
// and those of any package may import "kernel-math", which is in core-linalg's.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import asc from "assemblyscript/asc";

const FLAGS = "-O3 --noAssert --enable simd --runtime stub --use abort= --outFile kernel.wasm";
const SHARED = fileURLToPath(new URL("../../packages/core-linalg/kernels", import.meta.url));
const EXPORTED_FUNCTION = /^export function (\w+)\(([^)]*)\): (\w+)/gm;

async function compile(file) {
  let binary;
  const { error, stderr } = await asc.main([file, ...FLAGS.split(" "), "--path", SHARED], {
    writeFile(_name, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${file} does not compile:\n${stderr}`);
  return binary;
}

function signatures(source) {
  return [...source.matchAll(EXPORTED_FUNCTION)].map(([, name, parameters, result]) => {
    const typed = [...parameters.matchAll(/(\w+): \w+/g)].map((match) => `${match[1]}: number`);
    return `  ${name}: (${typed.join(", ")}) => ${result === "void" ? "void" : "number"};`;
  });
}

rmSync("src/generated", { recursive: true, force: true });
mkdirSync("src/generated", { recursive: true });
for (const name of readdirSync("kernels").filter((entry) => entry.endsWith(".ts"))) {
  const file = `kernels/${name}`;
  const binary = Buffer.from(await compile(file)).toString("base64");
  const lines = [
    `// Generated from ${file}.`,
    "export interface Functions {",
    ...signatures(readFileSync(file, "utf8")),
    "}",
    `export const binary: string = "${binary}";`,
  ];
  writeFileSync(`src/generated/${name}`, lines.join("\n") + "\n");
}
