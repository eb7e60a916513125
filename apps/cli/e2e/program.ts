import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import path from "node:path";

export const BIN = path.join(import.meta.dirname, "../bin/breakline.js");

export function example(name) {
  return path.join(import.meta.dirname, "../../../examples", name);
}

/** The code blocks of one language on a page of the docs. */
export function blocksOf(page, language) {
  const text = readFileSync(path.join(import.meta.dirname, "../../../docs", page), "utf8");
  const pattern = new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\`$`, "gms");
  return Array.from(text.matchAll(pattern), ([, code]) => code);
}

/** Runs the built program in a process of its own. */
export function program(args, { input = "", env = {} } = {}) {
  const plain = { ...process.env, NO_COLOR: "", FORCE_COLOR: "" };
  return spawnSync(process.execPath, [BIN, ...args], {
    input,
    env: { ...plain, ...env },
    encoding: "utf8",
  });
}
