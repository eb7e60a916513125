import { linear, segd } from "@breakline/regression";
import { optimal } from "@breakline/search";
import type { Peer } from "../harness/peer.js";
import type { Race } from "../harness/race.js";

const fastcpd = (family: string, recordedSeconds: number, goal: number): Peer => ({
  name: `fastcpd.${family} (inexact)`,
  runtime: "R",
  library: "fastcpd",
  call: `fastcpd.${family}(x, cp_only = TRUE, r.progress = FALSE)@cp_set`,
  recordedSeconds,
  goal,
});

export const races: Race[] = [
  {
    name: "lm",
    ours: "`linear`",
    workload: "lm",
    rows: 5000,
    detect: (series) => optimal(series, { cost: linear({ intercept: false }) }),
    peers: [fastcpd("lm", 0.43, 10)],
  },
  {
    name: "logistic",
    ours: "`segd`",
    workload: "logistic",
    rows: 1500,
    detect: (series) => segd(series, { family: "logistic", intercept: false }),
    peers: [fastcpd("binomial", 0.032, 2)],
  },
  {
    name: "lasso",
    ours: "`segd`",
    workload: "lasso",
    rows: 1500,
    detect: (series) => segd(series, { family: "lasso", intercept: false }),
    peers: [fastcpd("lasso", 56, 100)],
  },
];
