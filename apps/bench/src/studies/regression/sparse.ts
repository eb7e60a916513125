import type { Detection, Series } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import { evenChanges } from "@breakline/evaluate";
import { hdGlm, hdLasso } from "@breakline/regression";
import { replicate, share, type Study } from "../../harness/study.js";
import { estimate, type Table } from "../../harness/table.js";
import { between, binary, counts, drawRegression, gaussian, sparse } from "./designs.js";
import type { RegressionDesign } from "./designs.js";
import { falseAlarms, meanError, rightCount, runPlan, type Plan } from "./outcomes.js";

/** Section 4 of Leonardi and Bühlmann: the first two covariates, then the last two, then the first again. */
export function alternatingPlan(
  rows: number,
  size: number,
  shares: readonly number[],
  correlation = 0,
): Plan {
  const [first, last] = [
    [0, 1],
    [size - 2, size - 1],
  ].map((support) => sparse(size, support, () => 1));
  const changePoints = shares.map((part) => Math.round(part * rows));
  return () => ({
    rows,
    changePoints,
    coefficients: [first, last, first],
    respond: gaussian(1),
    correlation,
  });
}

/** Section 4 of Wang, Liu, Zhang and Liu: each segment draws its own support, and is 0 off it. */
export function growingPlan(rows: number, size: number, changes: number): Plan {
  const active = (changes === 1 ? Math.ceil : Math.floor)(Math.log(size));
  const step = 10 * Math.sqrt(Math.log(size) / rows);
  return (random) => {
    const coefficients: Float64Array[] = [];
    for (let k = 0; k <= changes; k++) {
      const support = random.permutation(Math.floor(0.3 * size)).subarray(0, active);
      coefficients.push(
        sparse(size, support, (j) =>
          k === 0 ? between(0, 2, random) : coefficients[k - 1][j] + k * between(0, step, random),
        ),
      );
    }
    return { rows, changePoints: evenChanges(rows, changes), coefficients, respond: binary };
  };
}

function lassoTable(replicates: number): Table {
  const variants = [
    ["default", {}],
    ["paper, exact", { preset: "paper" }],
    ["paper, binary", { preset: "paper", search: "binary" }],
  ] as const;
  return {
    title: `hd-lasso on 200 rows and 400 covariates, ${replicates} replicates`,
    header: [
      "correlation",
      "settings",
      "right count, one change",
      "two changes",
      "mean error",
      "false alarms",
    ],
    rows: [0, 0.8].flatMap((correlation) =>
      variants.map(([name, options]) => {
        const detect = (series: Series): Detection => hdLasso(series, options);
        const plans = [[0.5], [0.3, 0.7]].map((shares) =>
          alternatingPlan(200, 400, shares, correlation),
        );
        const outcomes = plans.map((plan) => runPlan(replicates, plan, detect));
        return [
          correlation,
          name,
          ...outcomes.map(rightCount),
          meanError(outcomes.flat()),
          falseAlarms(replicates, plans[0], detect),
        ];
      }),
    ),
  };
}

/** The paper's loss: the squared error as a share of the rows, times 10,000. */
function squaredShare(rows: number): (error: number) => number {
  return (error) => 1e4 * (error / rows) ** 2;
}

function glmTable(replicates: number): Table {
  const paper = { preset: "paper" } as const;
  const [grid, split] = [
    { ...paper, search: "grid" },
    { ...paper, search: "binary" },
  ] as const;
  const cases = [
    [300, 1, "default", {}, ""],
    [300, 1, "paper, grid", grid, "100%, 1.84"],
    [300, 1, "paper, binary", split, "100%, 2.45"],
    [300, 1, "paper, binary, strict", { ...split, strictSplits: true }, "100%, 2.45"],
    [300, 1, "paper, single", { ...paper, search: "single" }, "19.2"],
    [1000, 3, "default", {}, ""],
    [1000, 3, "paper, grid", grid, "100%, 0.067"],
    [1000, 3, "paper, binary, strict", { ...split, strictSplits: true }, "95%, 0.187"],
  ] as const;
  return {
    title: `hd-glm, logistic with 200 covariates, ${replicates} replicates; MSE of the change's share of the rows, times 10,000`,
    header: ["rows", "changes", "settings", "right count", "MSE", "paper", "false alarms"],
    rows: cases.map(([rows, changes, name, options, published]) => {
      const detect = (series: Series): Detection => hdGlm(series, options);
      const outcomes = runPlan(replicates, growingPlan(rows, 200, changes), detect);
      // The paper measures false alarms on 200 rows.
      const alarms = falseAlarms(
        replicates,
        growingPlan(changes === 1 ? 200 : rows, 200, 0),
        detect,
      );
      return [
        rows,
        changes,
        name,
        rightCount(outcomes),
        meanError(outcomes, squaredShare(rows)),
        published,
        alarms,
      ];
    }),
  };
}

/** The likeliest row for change k, given the true coefficients and the true neighbouring changes. */
function oracleLocation(design: RegressionDesign, series: Series, k: number): number {
  const { changePoints, coefficients, rows } = design;
  const covariates = series.columns.map(({ values }) => values);
  const response = series.response?.[0].values ?? [];
  const lossAt = (row: number, segment: number): number => {
    const signal = sum(covariates.map((values, j) => values[row] * coefficients[segment][j]));
    return Math.log1p(Math.exp(signal)) - response[row] * signal;
  };
  let [best, least, loss] = [0, Infinity, 0];
  for (let row = changePoints[k - 1] ?? 0; row < (changePoints[k + 1] ?? rows); row++) {
    loss += lossAt(row, k) - lossAt(row, k + 1);
    if (loss < least) [best, least] = [row + 1, loss];
  }
  return best;
}

function oracleTable(replicates: number): Table {
  return {
    title: `The same MSE for an oracle that knows the coefficients, ${replicates} replicates`,
    header: ["rows", "changes", "MSE"],
    rows: [
      [300, 1],
      [1000, 3],
    ].map(([rows, changes]) => {
      const outcomes = replicate(replicates, (random) => {
        const design = growingPlan(rows, 200, changes)(random);
        const series = drawRegression(design, random);
        const truth = design.changePoints;
        return { truth, found: truth.map((_, k) => oracleLocation(design, series, k)) };
      });
      return [rows, changes, meanError(outcomes, squaredShare(rows))];
    }),
  };
}

function noSignalTable(replicates: number): Table {
  const cases = [
    ["logistic", 200, 5],
    ["logistic", 400, 40],
    ["poisson", 400, 40],
  ] as const;
  return {
    title: `hd-glm's false alarms where no covariate matters, ${replicates} replicates`,
    header: ["family", "rows", "covariates", "default", "without calibration"],
    rows: cases.map(([family, rows, size]) => {
      const plan: Plan = () => ({
        rows,
        changePoints: [],
        coefficients: [new Float64Array(size)],
        respond: family === "logistic" ? binary : counts,
      });
      return [
        family,
        rows,
        size,
        ...[true, false].map((calibrate) =>
          falseAlarms(replicates, plan, (series) => hdGlm(series, { family, calibrate })),
        ),
      ];
    }),
  };
}

function coverageTable(replicates: number): Table {
  const cases = [
    ["logistic", 500, 50, 0],
    ["logistic", 500, 50, 0.8],
    ["linear", 200, 100, 0],
    ["linear", 200, 100, 0.8],
  ] as const;
  return {
    title: `Coverage of 95% intervals for coefficients, ${replicates} replicates`,
    header: ["family", "rows", "covariates", "correlation", "zeros", "coefficients of 1"],
    rows: cases.map((settings) => {
      const [family, rows, size, correlation] = settings;
      const truth = sparse(size, [0, 1, 2], () => 1);
      const [respond, detect] = family === "linear" ? [gaussian(1), hdLasso] : [binary, hdGlm];
      const design = { rows, changePoints: [], coefficients: [truth], respond, correlation };
      const covered = replicate(replicates, (random) => {
        const { segments } = detect(drawRegression(design, random), { changes: 0, debias: "all" });
        const debiased = segments[0].parameters.debiased as readonly { interval: number[] }[];
        return debiased.map(({ interval: [low, high] }, j) => low <= truth[j] && truth[j] <= high);
      });
      // The intervals of one fit are not independent, so the error is over the fits.
      const parts = [covered.map((each) => each.slice(3)), covered.map((each) => each.slice(0, 3))];
      return [
        ...settings,
        ...parts.map((part) =>
          estimate(
            part.map((fit) => share(fit, Boolean)),
            3,
          ),
        ),
      ];
    }),
  };
}

function correlatedTable(replicates: number): Table {
  const variants = [
    ["default", {}],
    ["without calibration", { calibrate: false }],
    ["paper, grid", { preset: "paper", search: "grid" }],
  ] as const;
  const planAt =
    (rows: number, part: number): Plan =>
    (random) => ({
      ...growingPlan(rows, 200, 1)(random),
      changePoints: [Math.round(part * rows)],
      correlation: 0.8,
    });
  return {
    title: `hd-glm, logistic with 300 rows of 200 correlated covariates, ${replicates} replicates`,
    header: ["settings", "right count, change at 0.5", "at 0.7", "false alarms"],
    rows: variants.map(([name, options]) => {
      const detect = (series: Series): Detection => hdGlm(series, options);
      const right = [0.5, 0.7].map((at) =>
        rightCount(runPlan(replicates, planAt(300, at), detect)),
      );
      return [name, ...right, falseAlarms(replicates, planAt(300, 0.5), detect)];
    }),
  };
}

function levelTable(replicates: number): Table {
  return {
    title: `hd-glm's false alarms on 200 rows and 200 covariates, ${replicates} replicates`,
    header: ["settings", "false alarms"],
    rows: ([{}, { preset: "paper", search: "grid" }] as const).map((options) => [
      "preset" in options ? "paper, grid" : "default",
      falseAlarms(replicates, growingPlan(200, 200, 0), (series) => hdGlm(series, options)),
    ]),
  };
}

export const studies: Study[] = [
  {
    name: "hd-lasso",
    summary: "The designs of Leonardi and Bühlmann",
    replicates: 40,
    run: ({ replicates }) => [lassoTable(replicates)],
  },
  {
    name: "hd-glm",
    summary: "Tables 2 and 4 of Wang, Liu, Zhang and Liu",
    replicates: 20,
    run: ({ replicates }) => [
      glmTable(replicates),
      oracleTable(10 * replicates),
      noSignalTable(3 * replicates),
    ],
  },
  {
    name: "hd-glm-level",
    summary: "Table 1 of that paper: no change",
    replicates: 200,
    run: ({ replicates }) => [levelTable(replicates)],
  },
  {
    name: "hd-glm-correlated",
    summary: "Table 3 of that paper: correlated covariates",
    replicates: 40,
    run: ({ replicates }) => [correlatedTable(replicates)],
  },
  {
    name: "hd-intervals",
    summary: "The coverage of the coefficients' intervals in hd-lasso and hd-glm",
    replicates: 100,
    run: ({ replicates }) => [coverageTable(replicates)],
  },
];
