import type { Cost } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries, type RowDraw } from "@breakline/evaluate";
import { optimal } from "@breakline/search";
import * as timeseries from "@breakline/timeseries";
import type { Timing } from "../harness/timing.js";
import { armaProcess, garchProcess, varProcess } from "../studies/timeseries/costs.js";

function costTiming(
  cost: Cost,
  design: string,
  rows: number,
  process: (random: Random) => RowDraw,
): Timing {
  return {
    name: `optimal-${cost.id}`,
    design: `${design}, 1 change`,
    rows,
    prepare(length, random) {
      const series = drawSeries(length, [0.6 * length], process(random));
      return () => optimal(series, { cost });
    },
  };
}

export const timings: Timing[] = [
  costTiming(
    timeseries.ar(),
    "AR(3)",
    1000,
    armaProcess(
      [
        [0.6, -0.2, 0.1],
        [0.3, 0.4, 0.2],
      ],
      [[], []],
    ),
  ),
  costTiming(timeseries.vectorAr(), "VAR(2), 2 columns", 300, varProcess),
  costTiming(timeseries.arma(), "ARMA(1,1)", 300, armaProcess([[0.7], [-0.4]], [[0.3], [-0.3]])),
  costTiming(timeseries.garch(), "GARCH(1,1)", 400, garchProcess),
];
