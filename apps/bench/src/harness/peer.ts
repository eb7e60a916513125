import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import type { Series } from "@breakline/core";
import { RUNS } from "./clock.js";

/** Another library, run as a black box. */
export interface Peer {
  readonly name: string;
  readonly runtime: "R" | "python" | "node";
  /** The package to load. */
  readonly library: string;
  /**
   * An expression for its change points, in our convention. `x` is the matrix of the data, with any
   * response as its first column, and `n` is its number of rows.
   */
  readonly call: string;
  /** Its CPU time on the reference machine, for when it is not installed. */
  readonly recordedSeconds?: number;
  /** Whether it compiles itself on its first call, which is then repeated however long it takes. */
  readonly compiles?: boolean;
  /** How many times as fast we mean to be: in the median call, and in the first. */
  readonly goal?: number;
  readonly firstGoal?: number;
}

export interface PeerRun {
  readonly version: string;
  readonly seconds: number;
  readonly changePoints: readonly number[];
}

/** A peer's call this long is not repeated, since its first is no slower than the rest. */
const LONG_PEER_SECONDS = 2;

/** The exit status by which a driver says that the library is not installed. */
const ABSENT = 3;

const drivers = {
  R: ["Rscript", "driver.R"],
  python: [process.env.PYTHON ?? "python3", "driver.py"],
  node: [process.execPath, "driver.js"],
};

/** Undefined where the peer or its runtime is not installed, or fails. */
export function runPeer(peer: Peer, series: Series): PeerRun | undefined {
  const folder = mkdtempSync(path.join(tmpdir(), "breakline-bench-"));
  try {
    const file = path.join(folder, "columns.f64");
    const columns = [...(series.response ?? []), ...series.columns];
    for (const { values } of columns) appendFileSync(file, new Uint8Array(values.buffer));

    const [command, script] = drivers[peer.runtime];
    const driver = path.join(import.meta.dirname, "../../peers", script);
    const longRun = peer.compiles ? 1e6 : LONG_PEER_SECONDS;
    const settings = [series.rows, columns.length, RUNS, longRun].map(String);
    const { error, status, stdout, stderr } = spawnSync(
      command,
      [driver, peer.library, file, ...settings],
      {
        input: peer.call,
        encoding: "utf8",
        env: { ...process.env, OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
      },
    );
    if (status === ABSENT || (error && "code" in error && error.code === "ENOENT"))
      return undefined;
    if (status !== 0) {
      // One broken peer should not cost the minutes that the other races took.
      console.error(`${peer.name} failed:\n${stderr.slice(-1000)}`);
      process.exitCode = 1;
      return undefined;
    }
    const [version, ...figures] = stdout
      .slice(stdout.lastIndexOf("RESULT") + 6)
      .trim()
      .split(/\s+/);
    const [seconds, ...changePoints] = figures.map(Number);
    return { version, seconds, changePoints };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
