import type { Detection, Series } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { hausdorff } from "@breakline/evaluate";
import { amp } from "@breakline/regression";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, rateOf, type Table } from "../../harness/table.js";
import { binary, drawRegression, gaussian, type Respond } from "./designs.js";
import { falseAlarms, rightCount, runPlan, type Plan } from "./outcomes.js";

type Options = NonNullable<Parameters<typeof amp>[1]>;

const relu: Respond = (signal, random) => Math.max(0, signal) + 0.3 * random.normal();

/** Normal coefficients that give the predictor this variance; those of the first two segments may be correlated. */
export function densePlan(
  rows: number,
  size: number,
  shares: readonly number[],
  variance: number,
  respond: Respond,
  correlation = 0,
): Plan {
  return (random) => {
    const draws = [0, ...shares].map(() =>
      random.normals(size).map((value) => value * Math.sqrt(variance / size)),
    );
    draws[1] = draws[1].map(
      (value, j) => correlation * draws[0][j] + Math.sqrt(1 - correlation ** 2) * value,
    );
    return {
      rows,
      changePoints: shares.map((part) => Math.round(part * rows)),
      coefficients: draws,
      respond,
    };
  };
}

function paperCase(
  family: "relu" | "logistic" | "linear",
  ratio: number,
): { plan: Plan; rows: number; options: Options } {
  const rows = ratio * (family === "linear" ? 700 : 600);
  const shared = { family, preset: "paper", minSize: Math.floor(rows / 5) } as const;
  if (family === "linear") {
    const options = {
      ...shared,
      changes: 2,
      signalVariance: 1 / ratio,
      noise: 0.1,
      correlations: [0.5, 0],
      estimator: "least-squares",
    } as const;
    return { rows, options, plan: densePlan(rows, 700, [0.4, 0.6], 1 / ratio, gaussian(0.1), 0.5) };
  }
  const signalVariance = family === "relu" ? 1 : 75;
  const options = {
    ...shared,
    maxChanges: 2,
    signalVariance,
    noise: family === "relu" ? 0.3 : undefined,
  };
  return {
    rows,
    options,
    plan: densePlan(rows, 600, [0.6], signalVariance, family === "relu" ? relu : binary),
  };
}

const PUBLISHED = [
  ["relu", 0.75, "1.10", "0.061"],
  ["relu", 1.25, "1.00", "0.018"],
  ["relu", 1.75, "1.00", "0.0054"],
  ["logistic", 1.25, "0.90", ""],
  ["logistic", 1.75, "1.20", ""],
  ["logistic", 2.25, "1.10", ""],
  ["linear", 0.5, "", "0.052"],
  ["linear", 0.75, "", "0.017"],
  ["linear", 1, "", "0.018"],
  ["linear", 1.25, "", "0.010"],
] as const;

function paperTable(replicates: number): Table {
  return {
    title: `amp as published, with the true priors, ${replicates} replicates; Hausdorff distance over the rows, capped at 0.5`,
    header: ["family", "rows a covariate", "changes found", "authors", "Hausdorff", "authors"],
    rows: PUBLISHED.map(([family, ratio, count, distance]) => {
      const { plan, rows, options } = paperCase(family, ratio);
      const outcomes = runPlan(replicates, plan, (series) => amp(series, options));
      const distances = outcomes.map(({ truth, found }) =>
        Math.min(0.5, hausdorff(truth, found) / rows),
      );
      return [
        family,
        ratio,
        estimate(outcomes.map(({ found }) => found.length)),
        count,
        estimate(distances, 4),
        distance,
      ];
    }),
  };
}

function defaultTable(replicates: number): Table {
  const cases = [
    ["linear", 300, 200, 1, gaussian(0.3)],
    ["linear", 300, 10, 9, gaussian(1)],
    ["relu", 400, 200, 1, relu],
    ["logistic", 400, 100, 25, binary],
  ] as const;
  return {
    title: `amp with no tuning, one change, ${replicates} replicates`,
    header: ["family", "rows", "covariates", "right count", "95% interval covers", "false alarms"],
    rows: cases.map(([family, rows, size, variance, respond]) => {
      const plan = densePlan(rows, size, [0.6], variance, respond);
      const covered: boolean[] = [];
      const detect = (series: Series): Detection => amp(series, { family });
      const outcomes = runPlan(replicates, plan, (series) => {
        const found = detect(series);
        const interval = found.changes.length === 1 ? found.changes[0].interval : undefined;
        if (interval) covered.push(interval[0] <= 0.6 * rows && 0.6 * rows <= interval[1]);
        return found;
      });
      return [
        family,
        rows,
        size,
        rightCount(outcomes),
        rateOf(covered, Boolean),
        falseAlarms(replicates, plan, detect),
      ];
    }),
  };
}

function evolutionTable(replicates: number): Table {
  const plan = densePlan(1500, 1000, [0.6], 1, gaussian(0.3));
  const options = {
    preset: "paper",
    changes: 1,
    signalVariance: 1,
    noise: 0.3,
    stateEvolution: true,
  } as const;
  const errors = replicate(replicates, (random, seed) => {
    const design = plan(random);
    const { segments, details } = amp(drawRegression(design, random), { ...options, seed });
    return segments.map(({ parameters: { coefficients = [] } }, k) => {
      const differences = coefficients.map((value, j) => value - design.coefficients[k][j]);
      return [dot(differences, differences), details.stateEvolution?.coefficientErrors[k] ?? NaN];
    });
  });
  return {
    title: `Squared error of the coefficients, linear with 1,500 rows and 1,000 covariates, ${replicates} replicates`,
    header: ["segment", "measured", "state evolution"],
    rows: [0, 1].map((k) => [
      k + 1,
      ...[0, 1].map((which) =>
        estimate(
          errors.map((each) => each[k][which]),
          3,
        ),
      ),
    ]),
  };
}

export const studies: Study[] = [
  {
    name: "amp",
    summary: "The designs of Arpino and others, the defaults, and state evolution",
    replicates: 10,
    run: ({ replicates }) => [
      paperTable(replicates),
      defaultTable(replicates),
      evolutionTable(Math.ceil(replicates / 3)),
    ],
  },
];
