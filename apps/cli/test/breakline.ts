import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Readable } from "node:stream";
import { onTestFinished } from "vitest";
import { run } from "../src/run.js";

/** Runs the program in this process. `args` is split at spaces unless it is an array. */
export async function breakline(args, { stdin = undefined, live = false } = {}) {
  const result = { code: 0, stdout: "", stderr: "" };
  const channel = (name) => ({
    write: (text) => (result[name] += text),
    isLive: live,
    hasColour: live,
    width: 80,
  });
  result.code = await run(Array.isArray(args) ? args : args.split(" "), {
    out: channel("stdout"),
    err: channel("stderr"),
    stdin: () => (stdin === undefined ? undefined : Readable.from([stdin])),
  });
  return result;
}

/** A folder with these files, removed after the test. Returns a function from a name to its path. */
export function scratch(files = {}) {
  const folder = mkdtempSync(path.join(tmpdir(), "breakline-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries(files)) writeFileSync(path.join(folder, name), text);
  return (name = "") => path.join(folder, name);
}

/** Forty days whose level steps from about 10 to about 20 on 21 January, at index 20. */
export function stepCsv(header = "date,sales") {
  const rows = Array.from({ length: 40 }, (_, i) => {
    const date = new Date(Date.UTC(2020, 0, 1 + i)).toISOString().slice(0, 10);
    return `${date},${(i < 20 ? 10 : 20) + ((i * 7) % 5) / 4 - 0.5}\n`;
  });
  return `${header}\n${rows.join("")}`;
}
