import { l2 } from "@breakline/costs";
import { optimal } from "@breakline/search";
import { createProblem, segmentOptimally } from "@breakline/search/internal";
import type { Peer } from "../harness/peer.js";
import type { Race } from "../harness/race.js";
import type { WorkloadName } from "../harness/workloads.js";

const ROWS = 50_000;
const BIC = 2 * Math.log(ROWS);

const plainPelt = (penalty: number): Peer => ({
  name: "plain PELT",
  runtime: "node",
  library: "./plain-pelt.js",
  call: `library.plainPelt(x, ${penalty})`,
  goal: 0.5,
});

function race(name: string, workload: WorkloadName, penalty: number): Race {
  return {
    name,
    ours: "`l2`",
    workload,
    rows: ROWS,
    detect: (series) => optimal(series, { cost: l2(), penalty }),
    peers: [plainPelt(penalty)],
  };
}

export const races: Race[] = [
  race("faint", "faint", BIC),
  race("drift", "drift", BIC),
  race("ties", "ties", BIC),
  race("low-penalty", "mean-10", 2),
  // With a change every few rows, describing them takes far longer than finding them.
  {
    ...race("low-penalty, search alone", "mean-10", 2),
    detect: (series) =>
      segmentOptimally(createProblem({ rows: ROWS, cost: l2().prepare(series) }), { penalty: 2 }),
  },
];
