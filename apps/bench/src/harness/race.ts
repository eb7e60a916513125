import { execFileSync } from "node:child_process";
import path from "node:path";
import { serialize } from "node:v8";
import type { Detection, Series } from "@breakline/core";
import { median } from "@breakline/core-stats";
import { calibrate, measure } from "./clock.js";
import { runPeer, type Peer, type PeerRun } from "./peer.js";
import { workload, type WorkloadName } from "./workloads.js";

/** A first call happens once in a process, so its median takes several. */
const PROCESSES = 3;
const PASSES_TIMED = 20;

/** One problem, solved by us and by peers. Export a list of them as `races` under `races/`. */
export interface Race {
  readonly name: string;
  /** Our method or cost, in Markdown. */
  readonly ours: string;
  readonly workload: WorkloadName;
  readonly rows: number;
  readonly peers: readonly Peer[];
  /** Another race of ours, and the most times as long as that one that this should take. */
  readonly baseline?: { readonly race: string; readonly goal: number };
  /** Whether its time is about linear in the rows, so that one pass over the data is its limit. */
  readonly isLinear?: boolean;
  /** A call takes seconds, so one process is enough, and warming up changes nothing. */
  readonly isSlow?: boolean;
  detect(series: Series): Pick<Detection, "changePoints">;
}

export interface OwnRun {
  readonly seconds: number;
  readonly firstSeconds: number;
  readonly warmSeconds: number;
  readonly changePoints: readonly number[];
}

export interface PeerOutcome {
  readonly peer: Peer;
  /** Absent where the peer's time is a recorded one. */
  readonly run?: PeerRun;
  readonly seconds: number;
}

export interface Outcome extends OwnRun {
  readonly race: Race;
  readonly peers: readonly PeerOutcome[];
  /** What it takes to read each value once. */
  readonly passSeconds: number;
}

function runOurs({ name, isSlow }: Race, series: Series): OwnRun {
  const script = path.join(import.meta.dirname, "race-one.js");
  const settings = { input: serialize(series), encoding: "utf8" } as const;
  const runs = Array.from({ length: isSlow ? 1 : PROCESSES }, (_, i) => {
    const output = execFileSync(process.execPath, [script, name, String(i === 0)], settings);
    return JSON.parse(output) as OwnRun;
  });
  return {
    ...runs[0],
    seconds: median(runs.map(({ seconds }) => seconds)),
    firstSeconds: median(runs.map(({ firstSeconds }) => firstSeconds)),
  };
}

function sumAndSquares(values: Float64Array): number {
  let sum = 0;
  let squares = 0;
  for (let row = 0; row < values.length; row++) {
    sum += values[row];
    squares += values[row] * values[row];
  }
  return sum + squares;
}

function timePass({ columns, response = [] }: Series): number {
  const read = Array.from({ length: PASSES_TIMED }, () => [...columns, ...response]).flat();
  return measure(() => read.map(({ values }) => sumAndSquares(values))).seconds / PASSES_TIMED;
}

export function runRaces(races: readonly Race[], recordedOnly: boolean): Outcome[] {
  let machineFactor: number | undefined;
  return races.map((race) => {
    console.error(`Running ${race.name}`);
    const series = workload(race.workload, race.rows);
    const ours = runOurs(race, series);
    const peers = race.peers.flatMap((peer): PeerOutcome[] => {
      const { recordedSeconds } = peer;
      const run = recordedOnly && recordedSeconds ? undefined : runPeer(peer, series);
      if (run) return [{ peer, run, seconds: run.seconds }];
      if (!recordedSeconds) console.error(`${peer.name} did not run, and has no recorded time.`);
      return recordedSeconds
        ? [{ peer, seconds: recordedSeconds * (machineFactor ??= calibrate()) }]
        : [];
    });
    return { ...ours, race, peers, passSeconds: timePass(series) };
  });
}
