import { spawnSync } from "node:child_process";
import path from "node:path";

export const BIN = path.join(import.meta.dirname, "../bin/breakline.js");

export function example(name) {
  return path.join(import.meta.dirname, "../../../examples", name);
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
