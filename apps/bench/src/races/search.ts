import { l2, meanVariance } from "@breakline/costs";
import { optimal } from "@breakline/search";
import type { Peer } from "../harness/peer.js";
import type { Race } from "../harness/race.js";

const fpopw = (recordedSeconds: number): Peer => ({
  name: "fpopw",
  runtime: "R",
  library: "fpopw",
  call: "head(Fpop(x[, 1], 2 * log(n))$t.est, -1)",
  recordedSeconds,
});

const changepoint = (call: string, recordedSeconds: number): Peer => ({
  name: "changepoint",
  runtime: "R",
  library: "changepoint",
  call: `head(${call}, method = "PELT", penalty = "Manual", class = FALSE), -1)`,
  recordedSeconds,
});

const kernelCpd = (recordedSeconds: number): Peer => ({
  name: "ruptures KernelCPD",
  runtime: "python",
  library: "ruptures",
  call: 'ruptures.KernelCPD("linear", min_size=1).fit(x).predict(pen=(x.shape[1] + 1) * numpy.log(n))[:-1]',
  recordedSeconds,
});

/** A Bayesian online detector, so it solves another problem: it is what JavaScript had before. */
const augurs: Peer = {
  name: "@bsull/augurs",
  runtime: "node",
  library: "@bsull/augurs/changepoint",
  call: "library.ChangepointDetector.normalGamma().detectChangepoints(x).indices.slice(1)",
  recordedSeconds: 0.17,
};

const squaredError: Race["detect"] = (series) =>
  optimal(series, { cost: l2(), penalty: (series.columns.length + 1) * Math.log(series.rows) });

export const races: Race[] = [
  { name: "mean-10", workload: "mean-10", rows: 1e6, detect: squaredError, peers: [fpopw(0.63)] },
  {
    name: "mean-1000",
    workload: "mean-1000",
    rows: 1e6,
    detect: squaredError,
    peers: [
      fpopw(0.44),
      changepoint("cpt.mean(x[, 1], pen.value = 2 * log(n)", 3.2),
      kernelCpd(3.02),
    ],
  },
  {
    name: "meanvar",
    workload: "meanvar",
    rows: 1e5,
    detect: (series) =>
      optimal(series, { cost: meanVariance(), penalty: 3 * Math.log(series.rows), minSize: 10 }),
    peers: [changepoint("cpt.meanvar(x[, 1], pen.value = 3 * log(n), minseglen = 10", 0.53)],
  },
  {
    name: "mean-20d",
    workload: "mean-20d",
    rows: 1e5,
    detect: squaredError,
    peers: [kernelCpd(0.68)],
  },
  {
    name: "mean-10, short",
    workload: "mean-10",
    rows: 2000,
    detect: squaredError,
    peers: [augurs],
  },
];
