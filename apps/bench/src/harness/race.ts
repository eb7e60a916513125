import type { Detection, Series } from "@breakline/core";
import { calibrate, measure, measureWarm } from "./clock.js";
import { runPeer, type Peer } from "./peer.js";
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

export function runRaces(races: readonly Race[], recordedOnly: boolean): Table {
  let machineFactor: number | undefined;
  const rows = races.flatMap((race) => {
    console.error(`Running ${race.name}`);
    const series = workload(race.workload, race.rows);
    const { seconds, result } = measure(() => race.detect(series));
    const warmSeconds = measureWarm(() => race.detect(series));
    return race.peers.map((peer) => {
      const { recordedSeconds = NaN } = peer;
      const run = recordedOnly && recordedSeconds > 0 ? undefined : runPeer(peer, series);
      const peerSeconds = run?.seconds ?? recordedSeconds * (machineFactor ??= calibrate());
      return [
        race.name,
        race.rows,
        `${peer.name} ${run?.version ?? "(recorded, scaled)"}`.replace(/ -$/, ""),
        peerSeconds,
        seconds,
        `${figure(peerSeconds / seconds)}x`,
        `${figure(peerSeconds / warmSeconds)}x`,
        result.changePoints.length,
        run ? agreement(result.changePoints, run.changePoints) : "not compared",
      ];
    });
  });
  return {
    title: "CPU seconds in the detection call, on one thread",
    header: ["workload", "rows", "peer", "peer s", "our s", "ratio", "warm", "changes", "answers"],
    rows,
  };
}
