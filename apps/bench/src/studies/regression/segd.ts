import type { Detection, Series } from "@breakline/core";
import { evenChanges, randIndex } from "@breakline/evaluate";
import { logistic, poissonRegression, segd } from "@breakline/regression";
import { optimal } from "@breakline/search";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, rateOf, type Table } from "../../harness/table.js";
import { lassoPlan } from "./costs.js";
import { binary, counts, drawRegression } from "./designs.js";
import { falseAlarms, meanError, rightCount, runPlan, type Plan } from "./outcomes.js";

const ROWS = 1500;
const CORRELATION = 0.9;

/** Segments take θ, θ + δ, θ, θ − δ, where δ has equal entries and δᵀΣδ = `size`. */
export function shiftPlan(family: "logistic" | "poisson", size: number, rows = ROWS): Plan {
  const base = family === "logistic" ? [1, 1.2, -1, 0.5, -2] : [1, 1.2, -1];
  const spread = base
    .flatMap((_, i) => base.map((__, j) => CORRELATION ** Math.abs(i - j)))
    .reduce((a, b) => a + b);
  return () => ({
    rows,
    changePoints: evenChanges(rows, family === "logistic" ? 3 : 1),
    coefficients: [0, 1, 0, -1].map((sign) =>
      base.map((value) => value + sign * Math.sqrt(size / spread)),
    ),
    respond: family === "logistic" ? binary : counts,
    correlation: CORRELATION,
  });
}

const SETTINGS = [
  ["logistic", 0.36],
  ["logistic", 0.81],
  ["logistic", 1.96],
  ["poisson", 0.01],
  ["poisson", 0.05],
  ["poisson", 0.2],
] as const;

function randTable(replicates: number): Table {
  return {
    title: `Mean Rand index under BIC, ${replicates} replicates; false alarms of the default engine in ${10 * replicates}`,
    header: [
      "family",
      "size",
      "exact search",
      "refresh",
      "quasi-newton, stride 10",
      "false alarms",
    ],
    rows: SETTINGS.map(([family, size]) => {
      const plan = shiftPlan(family, size);
      const options = { family, penalty: "bic", intercept: false } as const;
      const cost = (family === "logistic" ? logistic : poissonRegression)({ intercept: false });
      const methods: ((series: Series) => Detection)[] = [
        (series) => optimal(series, { cost, penalty: "bic" }),
        (series) => segd(series, options),
        (series) => segd(series, { ...options, preset: "paper", stride: 10 }),
      ];
      const indices = methods.map((detect) =>
        estimate(
          runPlan(replicates, plan, detect).map(({ truth, found }) =>
            randIndex(truth, found, ROWS),
          ),
          3,
        ),
      );
      return [family, size, ...indices, falseAlarms(10 * replicates, plan, methods[1])];
    }),
  };
}

function lassoTable(replicates: number): Table {
  const plan = lassoPlan(260, 40, [65, 130, 195]);
  const stepping = { engine: "quasi-newton", refine: false, pilotBlocks: 2, stride: 13 } as const;
  const variants = [
    ["default", {}],
    ["quasi-newton", stepping],
    ["with exactShare 0.5", { ...stepping, exactShare: 0.5 }],
    ["with one extra epoch", { ...stepping, epochs: 1 }],
  ] as const;
  return {
    title: `The lasso on 260 rows and 40 covariates, ${replicates} replicates; quasi-newton has a start every 13 rows`,
    header: ["engine", "right count", "mean error", "false alarms"],
    rows: variants.map(([name, options]) => {
      const detect = (series: Series): Detection =>
        segd(series, { family: "lasso", intercept: false, ...options });
      const outcomes = runPlan(replicates, plan, detect);
      return [
        name,
        rightCount(outcomes),
        meanError(outcomes),
        falseAlarms(replicates, plan, detect),
      ];
    }),
  };
}

/** The design of the speed benchmark's logistic workload, on fresh seeds. */
function exactnessTable(replicates: number): Table {
  const coefficients = [1, -1, 1].map((sign) => new Float64Array(5).fill(sign));
  const design = { rows: ROWS, changePoints: [500, 1000], coefficients, respond: binary };
  const matches = replicate(replicates, (random) => {
    const series = drawRegression(design, random);
    const exact = optimal(series, { cost: logistic({ intercept: false }) });
    return segd(series, { intercept: false }).changePoints.join() === exact.changePoints.join();
  });
  return {
    title: `segd against exact search on the logistic workload, ${replicates} replicates`,
    header: ["the same change points"],
    rows: [[rateOf(matches, Boolean)]],
  };
}

export const studies: Study[] = [
  {
    name: "segd",
    summary: "The logistic and Poisson designs of Zhang and Dawn",
    replicates: 20,
    run: ({ replicates }) => [randTable(replicates)],
  },
  {
    name: "segd-lasso",
    summary: "The small lasso example of Li and Zhang",
    replicates: 20,
    run: ({ replicates }) => [lassoTable(replicates)],
  },
  {
    name: "segd-exactness",
    summary: "How often segd reaches the exact optimum",
    replicates: 40,
    run: ({ replicates }) => [exactnessTable(replicates)],
  },
];
