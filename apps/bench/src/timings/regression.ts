import type { Series } from "@breakline/core";
import { evenChanges } from "@breakline/evaluate";
import { amp, hdGlm, hdLasso, huber, lasso, linear, logistic } from "@breakline/regression";
import { poissonRegression, segd, tbfl } from "@breakline/regression";
import { optimal } from "@breakline/search";
import { timing, type Timing } from "../harness/timing.js";
import { densePlan } from "../studies/regression/amp.js";
import { lassoPlan } from "../studies/regression/costs.js";
import { drawRegression, gaussian } from "../studies/regression/designs.js";
import type { Plan } from "../studies/regression/outcomes.js";
import { shiftPlan } from "../studies/regression/segd.js";
import { alternatingPlan, growingPlan } from "../studies/regression/sparse.js";
import { drawMeans, regressionDesign } from "../studies/regression/tbfl.js";

function plannedTiming(
  name: string,
  design: string,
  rows: number,
  plan: (rows: number) => Plan,
  detect: (series: Series) => unknown,
): Timing {
  return timing(
    name,
    design,
    rows,
    (size, random) => drawRegression(plan(size)(random), random),
    detect,
  );
}

const linearPlan = (rows: number): Plan => alternatingPlan(rows, 5, [0.3, 0.7]);
const logisticPlan = (rows: number): Plan => shiftPlan("logistic", 4, rows);
const poissonPlan = (rows: number): Plan => shiftPlan("poisson", 0.2, rows);
const sparsePlan = (rows: number): Plan => lassoPlan(rows, 50, evenChanges(rows, 3));

export const timings: Timing[] = [
  plannedTiming("linear", "optimal, 5 covariates, 2 changes", 5000, linearPlan, (series) =>
    optimal(series, { cost: linear() }),
  ),
  plannedTiming("logistic", "optimal, 5 covariates, 3 changes", 500, logisticPlan, (series) =>
    optimal(series, { cost: logistic() }),
  ),
  plannedTiming(
    "poisson-regression",
    "optimal, 3 covariates, 1 change",
    500,
    poissonPlan,
    (series) => optimal(series, { cost: poissonRegression() }),
  ),
  plannedTiming("huber", "optimal, 5 covariates, 2 changes", 500, linearPlan, (series) =>
    optimal(series, { cost: huber() }),
  ),
  plannedTiming("lasso", "optimal, 50 covariates, 3 changes", 240, sparsePlan, (series) =>
    optimal(series, { cost: lasso() }),
  ),
  plannedTiming("segd", "logistic, 5 covariates, 3 changes", 1500, logisticPlan, (series) =>
    segd(series),
  ),
  plannedTiming("segd-lasso", "50 covariates, 3 changes", 1500, sparsePlan, (series) =>
    segd(series, { family: "lasso" }),
  ),
  plannedTiming(
    "hd-lasso",
    "400 covariates, 2 changes",
    200,
    (rows) => alternatingPlan(rows, 400, [0.3, 0.7]),
    (series) => hdLasso(series),
  ),
  plannedTiming(
    "hd-glm",
    "logistic, 200 covariates, 3 changes",
    1000,
    (rows) => growingPlan(rows, 200, 3),
    (series) => hdGlm(series),
  ),
  plannedTiming(
    "tbfl",
    "150 covariates, 3 changes",
    2000,
    (rows) => (random) => regressionDesign(rows, evenChanges(rows, 3), random),
    (series) => tbfl(series),
  ),
  plannedTiming(
    "amp",
    "linear, 700 covariates, 2 changes",
    700,
    (rows) => densePlan(rows, 700, [0.4, 0.6], 1, gaussian(0.1)),
    (series) => amp(series),
  ),
  {
    name: "tbfl-mean",
    design: "20 columns, 8 changes",
    rows: 5000,
    prepare(rows, random) {
      const series = drawMeans(rows, evenChanges(rows, 8), random);
      return () => tbfl(series);
    },
  },
];
