import { tvHmm, tvHmmMmd, type TvHmmDetails } from "@breakline/bayes";
import type { Detection, Series } from "@breakline/core";
import type { Matrix } from "@breakline/core-linalg";
import { cholesky, identity, invertCholesky } from "@breakline/core-linalg/internal";
import { mean, type Random } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { drawSeries, equicorrelatedCovariance, evenChanges } from "@breakline/evaluate";
import { multivariateNormal, randIndex } from "@breakline/evaluate";
import { replicate, type Study } from "../../harness/study.js";
import { estimate } from "../../harness/table.js";
import { outcomeOf, SET_HEADER, setFigures, type Outcome } from "./measures.js";

interface Gaussians {
  readonly means: readonly (readonly number[])[];
  readonly covariances: readonly Matrix[];
}

const ROWS = 500;
const TRUTH = [100, 200, 300, 400];
const PRESETS = ["default", "paper"] as const;

export function modelTwo(): Gaussians {
  const [tied, free] = [equicorrelatedCovariance(5, 0.8), identity(5)];
  const [second, third] = [
    [0, 2, 0, 1, 2],
    [4, 0, 2, 0, 4],
  ];
  return {
    means: [[0, 0, 0, 0, 0], second, second, third, third],
    covariances: [tied, tied, free, free, tied],
  };
}

function caseOne(): Gaussians {
  return {
    means: [[0], [3], [2], [4], [4]],
    covariances: [1, 4, 1, 1, 0.25].map((variance) => ({
      ...identity(1),
      data: Float64Array.of(variance),
    })),
  };
}

export function drawGaussians(
  { means, covariances }: Gaussians,
  rows: number,
  count: number,
  random: Random,
): Series {
  const noises = covariances.map(multivariateNormal);
  return drawSeries(rows, evenChanges(rows, count), (segment) =>
    noises[segment](random).map((noise, d) => noise + means[segment][d]),
  );
}

/** Squared errors of the segments that hold the true ones' middles; that of the precision is over D. */
function parameterErrors(
  { segments, details }: Detection<TvHmmDetails>,
  truth: Gaussians,
): number[] {
  const errors = truth.means.map((means, k) => {
    const i = segments.findIndex(({ end }) => end > 100 * k + 50);
    const precision = invertCholesky(cholesky(truth.covariances[k]) as Matrix).data;
    const fitted = details.precisions?.[i].flat() ?? [];
    return [
      sum(means.map((value, d) => (value - (segments[i].parameters.mean?.[d] ?? NaN)) ** 2)),
      sum(precision.map((value, j) => (value - (fitted[j] ?? NaN)) ** 2)) / means.length,
    ];
  });
  return [0, 1].map((j) => mean(errors.map((pair) => pair[j])));
}

function partitionFigures(outcomes: readonly Outcome[]): string[] {
  return [
    estimate(outcomes.map(({ found }) => found.length)),
    estimate(
      outcomes.map(({ truth, found }) => randIndex(truth, found, ROWS)),
      3,
    ),
  ];
}

type Draw = (segment: number, random: Random) => number;
export const poissonRates: Draw = (segment, random) => random.poisson([1, 5, 2, 10, 3][segment]);
const exponentialScales: Draw = (segment, random) =>
  [1, 5, 0.5, 4, 1][segment] * random.exponential();

export const studies: Study[] = [
  {
    name: "tv-hmm",
    summary: "Changes in the mean and covariance of five columns, and of one",
    replicates: 40,
    run({ replicates }) {
      const designs = [
        ["Model 2", modelTwo(), "0.976, 0.129, 1.34"],
        ["Case 1", caseOne(), "-, 0.189, 0.96"],
      ] as const;
      const rows = designs.flatMap(([name, model, paper]) =>
        PRESETS.map((preset) => {
          // The additive update of the paper is quadratic in the rows.
          const count = preset === "paper" ? Math.ceil(replicates / 6) : replicates;
          const trials = replicate(count, (random) => {
            const [result, unchanged] = [4, 0].map((changes) =>
              tvHmm(drawGaussians(model, ROWS, changes, random), { preset }),
            );
            return {
              ...outcomeOf(TRUTH, result, unchanged),
              errors: parameterErrors(result, model),
            };
          });
          const errors = [0, 1].map((j) =>
            estimate(
              trials.map((trial) => trial.errors[j]),
              3,
            ),
          );
          return [
            name,
            preset,
            count,
            ...partitionFigures(trials),
            ...errors,
            paper,
            ...setFigures(trials, 15),
          ];
        }),
      );
      const figures = ["K̂", "Rand", "MSE of means", "MSE of precisions", "paper"];
      const header = ["design", "preset", "replicates", ...figures, ...SET_HEADER];
      return [{ title: "A figure after ± is a standard error", header, rows }];
    },
  },
  {
    name: "tv-hmm-mmd",
    summary: "Changes in Poisson rates and exponential scales",
    replicates: 30,
    run({ replicates }) {
      const designs = [
        ["Poisson", poissonRates, "0.945"],
        ["exponential", exponentialScales, "0.891"],
      ] as const;
      const rows = designs.flatMap(([name, draw, paper]) =>
        PRESETS.map((preset) => {
          const outcomes = replicate(replicates, (random) => {
            const [result, unchanged] = [TRUTH, []].map((changes) =>
              tvHmmMmd(
                drawSeries(ROWS, changes, (segment) => draw(segment, random)),
                { preset },
              ),
            );
            return outcomeOf(TRUTH, result, unchanged);
          });
          return [name, preset, ...partitionFigures(outcomes), paper, ...setFigures(outcomes, 15)];
        }),
      );
      const header = ["design", "preset", "K̂", "Rand", "paper", ...SET_HEADER];
      return [{ title: `${replicates} replicates`, header, rows }];
    },
  },
];
