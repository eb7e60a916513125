import type { Cost, Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries, type RowDraw } from "@breakline/evaluate";
import { optimal } from "@breakline/search";
import * as timeseries from "@breakline/timeseries";
import type { Timing } from "../harness/timing.js";
import { armaProcess, garchProcess, varProcess } from "../studies/timeseries/costs.js";

const { chainDesign, changingFactorDesign, drawVarDesign, fixedFactorDesign } = timeseries;

const thirds = (rows: number): number[] => [rows / 3, (2 * rows) / 3].map(Math.round);
const designs = {
  sparse: (rows: number) => chainDesign(rows, 20, thirds(rows), [-0.8, 0.8, -0.8]),
  "fixed factors": (rows: number) => fixedFactorDesign(rows, 20, thirds(rows), 2),
  "changing factors": (rows: number) => changingFactorDesign(rows, thirds(rows), [1, 1, 1]),
};

function varTiming(
  detector: ((series: Series) => unknown) & { readonly id: string },
  design: keyof typeof designs,
  rows: number,
): Timing {
  return {
    name: detector.id,
    design: `VAR(1), 20 columns, ${design}, 2 changes`,
    rows,
    prepare(length, random) {
      const { series } = drawVarDesign(designs[design](length), random);
      return () => detector(series);
    },
  };
}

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
  varTiming(timeseries.varFused, "sparse", 300),
  varTiming(timeseries.varTbss, "sparse", 10_000),
  varTiming(timeseries.varLowrankFixed, "fixed factors", 300),
  varTiming(timeseries.varLowrankRolling, "changing factors", 300),
  varTiming(timeseries.varLowrankDp, "changing factors", 240),
  varTiming(timeseries.varSurrogate, "changing factors", 300),
];
