import { optimal } from "@breakline/search";
import { ar, varTbss } from "@breakline/timeseries";
import type { Race } from "../harness/race.js";

export const races: Race[] = [
  {
    name: "ar3",
    ours: "`ar`",
    workload: "ar3",
    rows: 5000,
    detect: (series) => optimal(series, { cost: ar({ order: 3, intercept: false }) }),
    peers: [
      {
        name: "fastcpd (inexact)",
        runtime: "R",
        library: "fastcpd",
        call: "fastcpd.ar(x[, 1], 3, cp_only = TRUE, r.progress = FALSE)@cp_set",
        recordedSeconds: 0.43,
        goal: 10,
      },
    ],
  },
  {
    name: "var",
    ours: "`var-tbss`",
    workload: "var",
    rows: 4000,
    detect: (series) => varTbss(series),
    peers: [
      {
        name: "VARDetect",
        runtime: "R",
        library: "VARDetect",
        call: 'tbss(x, method = "sparse", q = 1)$cp - 1',
        recordedSeconds: 34.2,
        goal: 100,
      },
    ],
  },
];
