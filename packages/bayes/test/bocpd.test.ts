import { createRandom } from "@breakline/core-stats";
import { logGamma, logSumExp } from "@breakline/core-stats/internal";
import { expect, it } from "vitest";
import { advanceRuns, noRuns, PRIOR_ROWS, PRIOR_SHAPE } from "../src/online/runs.js";

const prior = { mean: 0.3, variance: 1.5 };
const HAZARD = 0.1;

/** The normal-inverse-gamma marginal likelihood, in closed form. */
function logMarginal(values) {
  const count = values.length;
  const mean = values.reduce((a, b) => a + b) / count;
  const squares = values.reduce((total, value) => total + (value - mean) ** 2, 0);
  const [scale, shape, weight] = [
    PRIOR_SHAPE * prior.variance,
    PRIOR_SHAPE + count / 2,
    PRIOR_ROWS + count,
  ];
  const posteriorScale =
    scale + squares / 2 + (PRIOR_ROWS * count * (mean - prior.mean) ** 2) / (2 * weight);
  const normaliser = logGamma(shape) - logGamma(PRIOR_SHAPE) + 0.5 * Math.log(PRIOR_ROWS / weight);
  return (
    normaliser +
    PRIOR_SHAPE * Math.log(scale) -
    shape * Math.log(posteriorScale) -
    (count / 2) * Math.log(2 * Math.PI)
  );
}

it("the posterior of the last change equals the sum over all segmentations", () => {
  const values = Array.from(createRandom(1).normals(11), (value, row) => value + (row > 5 ? 3 : 0));
  const byLastStart = values.map(() => []);
  for (let mask = 0; mask < 2 ** (values.length - 1); mask++) {
    const starts = [...values.keys()].filter((row) => row === 0 || (mask >> (row - 1)) & 1);
    const logPrior =
      (starts.length - 1) * Math.log(HAZARD) +
      (values.length - starts.length) * Math.log(1 - HAZARD);
    byLastStart[starts.at(-1)].push(
      starts.reduce(
        (total, start, i) => total + logMarginal(values.slice(start, starts[i + 1])),
        logPrior,
      ),
    );
  }
  const total = logSumExp(byLastStart.flat());

  const runs = noRuns();
  values.forEach((value, index) => advanceRuns(runs, prior, value, { index }, HAZARD, 100));
  byLastStart.forEach((terms, start) =>
    expect(runs.logProbabilities[start]).toBeCloseTo(logSumExp(terms) - total, 9),
  );
});

it("pruning keeps the likeliest start and its probability", () => {
  const [pruned, whole] = [noRuns(), noRuns()];
  createRandom(2)
    .normals(600)
    .forEach((value, index) => {
      advanceRuns(pruned, prior, value + (index < 580 ? 0 : 3), { index }, 0.001, 100);
      advanceRuns(whole, prior, value + (index < 580 ? 0 : 3), { index }, 0.001, Infinity);
    });
  const likeliest = ({ logProbabilities, indices }) => {
    const most = Math.max(...logProbabilities);
    return [indices[logProbabilities.indexOf(most)], Math.exp(most)];
  };
  expect(pruned.indices).toHaveLength(100);
  expect(likeliest(pruned)).toEqual([likeliest(whole)[0], expect.closeTo(likeliest(whole)[1], 3)]);
});
