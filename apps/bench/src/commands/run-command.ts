import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { simulate } from "@breakline/evaluate";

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

export interface RunLimits {
  /** In milliseconds. */
  readonly timeout?: number;
  /** Even on one thread, Node reads, compiles and collects on other cores. This needs Linux. */
  readonly oneCore?: boolean;
}

export function runNode(
  args: readonly string[],
  folder: string,
  { timeout, oneCore }: RunLimits = {},
): CommandRun {
  const pinning = oneCore ? ["taskset", "-c", "0"] : [];
  const [program, ...rest] = [...pinning, process.execPath, "--import", PRINT_PEAK, ...args];
  const started = performance.now();
  const { status, stdout, stderr } = spawnSync(program, rest, {
    cwd: folder,
    encoding: "utf8",
    maxBuffer: 2 ** 29,
    timeout,
  });
  const seconds = (performance.now() - started) / 1000;
  const peak = [...stderr.matchAll(/^PEAK (\d+)$/gm)].at(-1)?.[1];
  return { status, stdout, stderr, seconds, megabytes: Math.round(Number(peak) / 1024) };
}

/** Runs the built command in `folder`. `line` is split at spaces. */
export function runCommand(line: string, folder: string, limits?: RunLimits): CommandRun {
  return runNode([BIN, ...line.split(" ")], folder, limits);
}

export function inScratchFolder<Result>(work: (folder: string) => Result): Result {
  const folder = mkdtempSync(path.join(tmpdir(), "breakline-bench-"));
  try {
    return work(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Writes the scenarios' columns side by side as CSV, under the names x1, x2, … */
export function writeSimulation(
  file: string,
  scenarios: readonly string[],
  settings: NonNullable<Parameters<typeof simulate>[1]> & { rows: number },
): void {
  const columns = scenarios.flatMap((scenario) => simulate(scenario, settings).series.columns);
  const lines = Array.from({ length: settings.rows }, (_, row) =>
    columns.map(({ values }) => values[row].toFixed(4)).join(","),
  );
  writeFileSync(file, `${columns.map((_, j) => `x${j + 1}`).join(",")}\n${lines.join("\n")}\n`);
}
