import type { Detection, Series } from "@breakline/core";
import { calibrate, measure, measureWarm } from "./clock.js";
import { runPeer, type Peer, type PeerRun } from "./peer.js";
import { figure, type Table } from "./table.js";
import { workload, type WorkloadName } from "./workloads.js";

/** One problem, solved by us and by peers. Export a list of them as `races` under `races/`. */
export interface Race {
  readonly name: string;
  readonly workload: WorkloadName;
  readonly rows: number;
  readonly peers: readonly Peer[];
  detect(series: Series): Pick<Detection, "changePoints">;
}

function agreement(ours: readonly number[], theirs: readonly number[]): string {
  if (ours.length !== theirs.length) return `differ: the peer has ${theirs.length}`;
  const furthest = Math.max(0, ...ours.map((index, i) => Math.abs(index - theirs[i])));
  return furthest === 0 ? "identical" : `within ${furthest} rows`;
}

export interface Outcome {
  readonly race: Race;
  readonly peer: Peer;
  /** Absent where the peer's time is a recorded one. */
  readonly run?: PeerRun;
  readonly peerSeconds: number;
  readonly seconds: number;
  readonly warmSeconds: number;
  readonly changePoints: readonly number[];
}

export function runRaces(races: readonly Race[], recordedOnly: boolean): Outcome[] {
  let machineFactor: number | undefined;
  return races.flatMap((race) => {
    console.error(`Running ${race.name}`);
    const series = workload(race.workload, race.rows);
    const { seconds, result } = measure(() => race.detect(series));
    const warmSeconds = measureWarm(() => race.detect(series));
    const { changePoints } = result;
    return race.peers.map((peer) => {
      const { recordedSeconds = NaN } = peer;
      const run = recordedOnly && recordedSeconds > 0 ? undefined : runPeer(peer, series);
      const peerSeconds = run?.seconds ?? recordedSeconds * (machineFactor ??= calibrate());
      return { race, peer, run, peerSeconds, seconds, warmSeconds, changePoints };
    });
  });
}

export function raceTable(outcomes: readonly Outcome[]): Table {
  return {
    title: "CPU seconds in the detection call, on one thread",
    header: ["workload", "rows", "peer", "peer s", "our s", "ratio", "warm", "changes", "answers"],
    rows: outcomes.map(({ race, peer, run, peerSeconds, seconds, warmSeconds, changePoints }) => [
      race.name,
      race.rows,
      `${peer.name} ${run?.version ?? "(recorded, scaled)"}`.replace(/ -$/, ""),
      peerSeconds,
      seconds,
      `${figure(peerSeconds / seconds)}x`,
      `${figure(peerSeconds / warmSeconds)}x`,
      changePoints.length,
      run ? agreement(changePoints, run.changePoints) : "not compared",
    ]),
  };
}
