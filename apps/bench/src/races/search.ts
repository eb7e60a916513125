import { l2, meanVariance } from "@breakline/costs";
import { optimal } from "@breakline/search";
import type { Peer } from "../harness/peer.js";
import type { Race } from "../harness/race.js";

const fpopw = (recordedSeconds: number, goal: number): Peer => ({
  name: "fpopw",
  runtime: "R",
  library: "fpopw",
  call: "head(Fpop(x[, 1], 2 * log(n))$t.est, -1)",
  recordedSeconds,
  goal,
  firstGoal: 3,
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
  {
    name: "mean-10",
    ours: "`l2`",
    isLinear: true,
    workload: "mean-10",
    rows: 1e6,
    detect: squaredError,
    peers: [fpopw(0.63, 8)],
  },
  {
    name: "mean-1000",
    ours: "`l2`",
    isLinear: true,
    workload: "mean-1000",
    rows: 1e6,
    detect: squaredError,
    peers: [
      fpopw(0.44, 5),
      changepoint("cpt.mean(x[, 1], pen.value = 2 * log(n)", 3.2),
      kernelCpd(3.02),
    ],
  },
  {
    name: "meanvar",
    ours: "`mean-variance`",
    workload: "meanvar",
    rows: 1e5,
    detect: (series) =>
      optimal(series, { cost: meanVariance(), penalty: 3 * Math.log(series.rows), minSize: 10 }),
    peers: [
      {
        ...changepoint("cpt.meanvar(x[, 1], pen.value = 3 * log(n), minseglen = 10", 0.53),
        goal: 10,
      },
    ],
  },
  {
    name: "mean-20d",
    ours: "`l2`",
    isLinear: true,
    workload: "mean-20d",
    rows: 1e5,
    detect: squaredError,
    peers: [{ ...kernelCpd(0.68), goal: 8 }],
  },
  {
    name: "mean-10, short",
    ours: "`l2`",
    workload: "mean-10",
    rows: 2000,
    detect: squaredError,
    peers: [augurs],
  },
];
