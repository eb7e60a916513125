import { rbf } from "@breakline/costs";
import { changeforest, clasp, cp3o, eDivisive } from "@breakline/nonparametric";
import { optimal } from "@breakline/search";
import type { Peer } from "../harness/peer.js";
import type { Race } from "../harness/race.js";

const kernelCpd = (goal: string, recordedSeconds: number): Peer => ({
  name: "ruptures KernelCPD",
  runtime: "python",
  library: "ruptures",
  call: `ruptures.KernelCPD("rbf", min_size=2, params={"gamma": 0.1}).fit(x).predict(${goal})[:-1]`,
  recordedSeconds,
});

const ecp = (call: string, recordedSeconds: number): Peer => ({
  name: "ecp",
  runtime: "R",
  library: "ecp",
  call: `setdiff(${call}$estimates, c(1, n + 1)) - 1`,
  recordedSeconds,
});

const rustForest: Peer = {
  name: "changeforest",
  runtime: "python",
  library: "changeforest",
  call: 'changeforest.changeforest(x, "random_forest", "bs", changeforest.Control(random_forest_n_jobs=1)).split_points()',
  recordedSeconds: 15.8,
  goal: 5,
};

const claspy: Peer = {
  name: "claspy",
  runtime: "python",
  library: "claspy.segmentation",
  call: "claspy.segmentation.BinaryClaSPSegmentation(n_jobs=1).fit_predict(x[:, 0])",
  compiles: true,
};

const quietKernel = (name: string, rows: number): Race => ({
  name,
  ours: "`rbf`",
  workload: "kernel-quiet",
  rows,
  detect: (series) => optimal(series, { cost: rbf() }),
  peers: [],
});

export const races: Race[] = [
  {
    name: "kernel",
    ours: "`rbf`",
    workload: "kernel",
    rows: 20_000,
    detect: (series) => optimal(series, { cost: rbf({ gamma: 0.1 }), penalty: 5 }),
    peers: [{ ...kernelCpd("pen=5", 0.31), goal: 4 }],
  },
  {
    name: "kernel-count",
    ours: "`rbf`, 10 changes",
    workload: "kernel",
    rows: 20_000,
    detect: (series) => optimal(series, { cost: rbf({ gamma: 0.1 }), changes: 10 }),
    peers: [{ ...kernelCpd("n_bkps=10", 7.27), goal: 10 }],
  },
  {
    name: "energy",
    ours: "`e-divisive`",
    workload: "energy",
    rows: 1000,
    detect: (series) => eDivisive(series, { standardise: false }),
    peers: [
      {
        ...ecp("e.divisive(x, sig.lvl = 0.05, R = 199, min.size = 30, alpha = 1)", 14.4),
        goal: 150,
      },
    ],
  },
  {
    name: "cp3o",
    ours: "`cp3o`",
    workload: "cp3o",
    rows: 5000,
    detect: (series) =>
      cp3o(series, { divergence: "energy-window", maxChanges: 10, minSize: 30, select: "knee" }),
    peers: [{ ...ecp("e.cp3o_delta(x, K = 10, delta = 29, alpha = 1)", 9.53), goal: 20 }],
  },
  {
    name: "forest",
    ours: "`changeforest`",
    workload: "forest",
    rows: 10_000,
    detect: (series) => changeforest(series),
    peers: [rustForest],
    isSlow: true,
  },
  {
    name: "waves",
    ours: "`clasp`",
    workload: "waves",
    rows: 5000,
    detect: (series) => clasp(series),
    peers: [claspy],
  },
  quietKernel("kernel-quiet", 10_000),
  {
    ...quietKernel("kernel-quiet, long", 100_000),
    baseline: { race: "kernel-quiet", goal: 15 },
    isSlow: true,
  },
];
