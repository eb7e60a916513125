import type { Series } from "@breakline/core";
import { fromRows } from "@breakline/core-linalg";
import { cholesky, solveLowerTransposed } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { drawSeries, evenChanges } from "@breakline/evaluate";
import { tbfl } from "@breakline/regression";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, type Table } from "../../harness/table.js";
import { between, drawRegression, gaussian, sparse, type RegressionDesign } from "./designs.js";
import { alarmRate, meanError, rightCount, type Outcome } from "./outcomes.js";

type Draw = (changePoints: readonly number[], random: Random) => Series;
type Options = Parameters<typeof tbfl>[1];

const COLUMNS = 20;

/** Scenario A: two nonzero means in each segment, of alternating sign. */
export function drawMeans(rows: number, changePoints: readonly number[], random: Random): Series {
  const means = [0, ...changePoints].map((_, k) =>
    sparse(
      COLUMNS,
      random.permutation(COLUMNS).subarray(0, 2),
      () => (k % 2 ? 1 : -1) * between(0.5, 1, random),
    ),
  );
  return drawSeries(rows, changePoints, (segment) =>
    means[segment].map((level) => level + random.normal()),
  );
}

/** Scenario C.1. */
export function regressionDesign(
  rows: number,
  changePoints: readonly number[],
  random: Random,
): RegressionDesign {
  const coefficients = [-3, 5, -3, 3].map((value) =>
    sparse(150, random.permutation(150).subarray(0, 15), () => value),
  );
  return { rows, changePoints, coefficients, respond: gaussian(1) };
}

/** Groups of five columns: in runs, then by parity within each ten, then in runs again. */
const drawGraphical: Draw = (changePoints, random) => {
  const groupings = [
    (j: number) => Math.floor(j / 5),
    (j: number) => 2 * Math.floor(j / 10) + (j % 2),
  ];
  const indices = Array.from({ length: COLUMNS }, (_, j) => j);
  const factors = groupings.flatMap(
    (group) =>
      cholesky(
        fromRows(
          indices.map((h) =>
            indices.map((l) => 0.5 * +(group(h) === group(l)) + 0.05 * +(h === l)),
          ),
        ),
      ) ?? [],
  );
  return drawSeries(3000, changePoints, (segment) =>
    solveLowerTransposed(factors[segment % 2], random.normals(COLUMNS)),
  );
};

function outcomes(
  replicates: number,
  draw: Draw,
  truth: readonly number[],
  options: Options,
): Outcome[] {
  return replicate(replicates, (random) => ({
    truth,
    found: tbfl(draw(truth, random), options).changePoints,
  }));
}

function countTable(replicates: number): Table {
  const means: Draw = (changePoints, random) => drawMeans(5000, changePoints, random);
  const regression: Draw = (changePoints, random) =>
    drawRegression(regressionDesign(2000, changePoints, random), random);
  const sizes = { blockSizes: [30, 40, 50, 60, 70] };
  const cases: readonly (readonly [string, Draw, number[], Options, string])[] = [
    ["mean", means, evenChanges(5000, 2), sizes, "94%"],
    ["mean", means, evenChanges(5000, 8), sizes, "93%"],
    ["mean", means, evenChanges(5000, 16), sizes, "74%"],
    ["regression", regression, [500, 1000, 1500], { blockSize: 40 }, "all found, error 0.72"],
    [
      "graphical",
      drawGraphical,
      [1000, 2000],
      { model: "graphical", blockSize: 80 },
      "94% (other graphs)",
    ],
  ];
  return {
    title: `tbfl, ${replicates} replicates`,
    header: [
      "model",
      "changes",
      "right count",
      "mean error",
      "false alarms",
      "paper's selection: right count",
      "mean error",
      "false alarms",
      "paper",
    ],
    rows: cases.map(([name, draw, truth, options, published]) => {
      const figures = (["pruned", "paper"] as const).flatMap((select) => {
        const changed = outcomes(replicates, draw, truth, { ...options, select });
        return [
          rightCount(changed),
          meanError(changed),
          truth.length > 3 ? "" : alarmRate(outcomes(replicates, draw, [], { ...options, select })),
        ];
      });
      return [name, truth.length, ...figures, published];
    }),
  };
}

function coefficientTable(replicates: number): Table {
  const errors = replicate(replicates, (random) => {
    const design = regressionDesign(2000, [500, 1000, 1500], random);
    const { segments } = tbfl(drawRegression(design, random), { blockSize: 40 });
    const differences = design.coefficients.flatMap((truth, k) => {
      const fitted = segments.find(({ end }) => end > 500 * k + 250)?.parameters.coefficients ?? [];
      return fitted.map((value, j) => value - truth[j]);
    });
    return (
      Math.hypot(...differences) /
      Math.hypot(...design.coefficients.flatMap((truth) => Array.from(truth)))
    );
  });
  return {
    title: `Relative error of the regression's coefficients, ${replicates} replicates`,
    header: ["ours", "paper"],
    rows: [[estimate(errors, 4), 0.0981]],
  };
}

export const studies: Study[] = [
  {
    name: "tbfl",
    summary: "The mean, regression and graphical scenarios of Bai and Safikhani",
    replicates: 40,
    run: ({ replicates }) => [countTable(replicates), coefficientTable(Math.ceil(replicates / 3))],
  },
];
