import { ddl, tarDp, tarFusedLasso } from "@breakline/timeseries";
import type { Timing } from "../harness/timing.js";
import { drawRule, nonlinear } from "../studies/threshold/ddl.js";
import { drawThresholds, twoLags } from "../studies/threshold/tar.js";

export const timings: Timing[] = [
  ...[tarDp, tarFusedLasso].map((detect): Timing => ({
    name: detect.id,
    design: "20 columns, order 2, 1 threshold",
    rows: 300,
    prepare(rows, random) {
      const series = drawThresholds({ ...twoLags, rows }, random);
      return () => detect(series, { order: 2, switchOn: ["z"] });
    },
  })),
  {
    name: "ddl",
    design: "3 columns, order 4, 2 changes given",
    rows: 2000,
    prepare(rows, random) {
      const series = drawRule(nonlinear, rows, [0.3 * rows, 0.7 * rows], random);
      return () => ddl(series, { order: 4, changes: 2 });
    },
  },
];
