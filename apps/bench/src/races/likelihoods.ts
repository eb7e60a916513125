import type { Cost } from "@breakline/core";
import { binomial, exponential, meanVariance, negativeBinomial } from "@breakline/costs";
import { poisson, trend, variance } from "@breakline/costs";
import { optimal } from "@breakline/search";
import type { Peer } from "../harness/peer.js";
import type { Race } from "../harness/race.js";
import type { WorkloadName } from "../harness/workloads.js";

const ROWS = 1e6;

/** Its costs are half of ours, and so are its penalties. */
function dust(settings: string, recordedSeconds?: number, goal?: number): Peer {
  const call = `head(dust.1D(${settings})$changepoints, -1)`;
  return { name: "DUST", runtime: "R", library: "dust", call, recordedSeconds, goal };
}

/** `logRows` is the penalty, in units of ln(rows). */
function race(workload: WorkloadName, cost: Cost, logRows: number, ...peers: Peer[]): Race {
  // DUST lets a variance rest on one row. The nearest that ours comes is two.
  const minSize = cost.id === "variance" ? 2 : undefined;
  return {
    name: workload,
    ours: `\`${cost.id}\``,
    workload,
    rows: ROWS,
    peers,
    isLinear: true,
    detect: (series) => optimal(series, { cost, minSize, penalty: logRows * Math.log(ROWS) }),
  };
}

const COUNTS = 'x[, 1], log(n), "poisson"';
const SPREADS = 'x[, 1] - mean(x), 1.5 * log(n), "variance"';

export const races: Race[] = [
  race("counts-10", poisson(), 2, dust(COUNTS, 1.01, 3)),
  race("counts-1000", poisson(), 2, dust(COUNTS, 0.39, 3)),
  race("spread-10", variance(), 3, dust(SPREADS, 0.89, 3)),
  race("spread-1000", variance(), 3, dust(SPREADS, 0.41, 3)),
  race("waits", exponential(), 2, dust('x[, 1], log(n), "exp"')),
  race("successes", binomial(), 2, dust('x[, 1] / 20, log(n) / 20, "binom"')),
  race("bursts", negativeBinomial({ dispersion: 1 }), 2, dust('x[, 1], log(n), "negbin"')),
  { ...race("meanvar", meanVariance(), 3), name: "meanvar, long" },
  { ...race("mean-1000", trend(), 3), name: "trend-1000", isSlow: true },
];
