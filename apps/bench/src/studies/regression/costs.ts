import type { Cost, Series } from "@breakline/core";
import { huber, lasso, linear, logistic, poissonRegression } from "@breakline/regression";
import { optimal } from "@breakline/search";
import type { Study } from "../../harness/study.js";
import { between, binary, counts, gaussian, sparse } from "./designs.js";
import { falseAlarms, meanError, rightCount, runPlan, type Plan } from "./outcomes.js";

const LASSO_RANGES = [
  [-5, -2],
  [-3, 3],
  [2, 5],
  [-5, 5],
];

/** The lasso example of Li and Zhang, at any size. */
export function lassoPlan(rows: number, size: number, changePoints: readonly number[]): Plan {
  return (random) => ({
    rows,
    changePoints,
    coefficients: LASSO_RANGES.map(([low, high]) =>
      sparse(size, [0, 1, 2, 3, 4], () => between(low, high, random)),
    ),
    respond: gaussian(1),
  });
}

const poissonPlan: Plan = (random) => {
  const shift = random.normals(3);
  const coefficients = [0, 1, 0, -1].map((sign) =>
    [1, 0.3, -1].map((value, j) => value + sign * shift[j]),
  );
  return { rows: 1100, changePoints: [500, 800, 1000], coefficients, respond: counts };
};

const huberPlan: Plan = (random) => ({
  rows: 1000,
  changePoints: [400, 700],
  coefficients: [0, 5, 9].map((centre) =>
    random.normals(5).map((value, j) => value + (j < 2 ? centre : 0)),
  ),
  respond: (signal) => (random.uniform() < 0.05 ? -1 : 1) * (signal + random.normal()),
});

const examples: readonly (readonly [name: string, paperErrors: string, cost: Cost, plan: Plan])[] =
  [
    [
      "linear",
      "0, 1",
      linear({ intercept: false }),
      () => ({
        rows: 300,
        changePoints: [100, 200],
        coefficients: [[1], [-1], [0.5]],
        respond: gaussian(1),
      }),
    ],
    [
      "logistic",
      "2",
      logistic({ intercept: false }),
      (random) => ({
        rows: 500,
        changePoints: [300],
        coefficients: [0, 2].map((centre) => random.normals(4).map((value) => value + centre)),
        respond: binary,
      }),
    ],
    ["poisson-regression", "2, 5, 3", poissonRegression({ intercept: false }), poissonPlan],
    ["huber", "18, 26", huber({ intercept: false }), huberPlan],
    ["lasso", "1, 1, 1", lasso({ intercept: false }), lassoPlan(480, 50, [80, 200, 320])],
  ];

export const studies: Study[] = [
  {
    name: "regression-costs",
    summary: "The worked examples of Li and Zhang, by exact search",
    replicates: 40,
    run: ({ replicates }) => [
      {
        title: `optimal with MBIC, ${replicates} replicates; the paper shows one draw of each`,
        header: ["cost", "right count", "mean error", "paper's errors", "false alarms"],
        rows: examples.map(([name, paperErrors, cost, plan]) => {
          const detect = (series: Series): ReturnType<typeof optimal> => optimal(series, { cost });
          const outcomes = runPlan(replicates, plan, detect);
          return [
            name,
            rightCount(outcomes),
            meanError(outcomes),
            paperErrors,
            falseAlarms(replicates, plan, detect),
          ];
        }),
      },
    ],
  },
];
