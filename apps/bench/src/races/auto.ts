import { auto } from "@breakline/auto";
import type { Race } from "../harness/race.js";

export const races: Race[] = (["mean-10", "mean-1000"] as const).map((workload) => ({
  name: `${workload}, default`,
  ours: "`auto`",
  workload,
  rows: 1e6,
  peers: [],
  baseline: { race: workload, goal: 6 },
  isLinear: true,
  isSlow: true,
  detect: (series) => auto(series),
}));
