import { spawnSync } from "node:child_process";
import path from "node:path";

const BIN = path.join(import.meta.dirname, "../../../cli/bin/breakline.js");
const PRINT_PEAK =
  "data:text/javascript,process.on('exit',()=>console.error('PEAK',process.resourceUsage().maxRSS))";

export interface CommandRun {
  readonly status: number | null;
  readonly stdout: string;
  readonly stderr: string;
  /** Wall time, start-up included. */
  readonly seconds: number;
  readonly megabytes: number;
}

export function runNode(args: readonly string[], folder: string, timeout?: number): CommandRun {
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(
    process.execPath,
    ["--import", PRINT_PEAK, ...args],
    {
      cwd: folder,
      encoding: "utf8",
      maxBuffer: 2 ** 29,
      timeout,
    },
  );
  const seconds = (performance.now() - started) / 1000;
  const peak = [...stderr.matchAll(/^PEAK (\d+)$/gm)].at(-1)?.[1];
  return { status, stdout, stderr, seconds, megabytes: Math.round(Number(peak) / 1024) };
}

/** Runs the built command in `folder`. `line` is split at spaces, and `timeout` is in milliseconds. */
export function runCommand(line: string, folder: string, timeout?: number): CommandRun {
  return runNode([BIN, ...line.split(" ")], folder, timeout);
}
