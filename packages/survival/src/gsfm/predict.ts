import { dot, rowOf, symmetricEigen, zeros } from "@breakline/core-linalg/internal";
import { baselineSurvival } from "./baselines.js";
import type { GsfmDraw } from "./model.js";

const NODES = 20;
/** Curves are slow to work out, so long chains are thinned. */
const MOST_DRAWS = 1000;

/** Values of a subject's score, and their probabilities. */
export type Scores = (draw: GsfmDraw) => { values: ArrayLike<number>; weights: ArrayLike<number> };

/** Gauss-Hermite quadrature for a standard normal, from the eigenvectors of its Jacobi matrix. */
export function unknownScore(): Scores {
  const jacobi = zeros(NODES, NODES);
  for (let i = 1; i < NODES; i++) {
    jacobi.data[i * NODES + i - 1] = jacobi.data[(i - 1) * NODES + i] = Math.sqrt(i);
  }
  const { values, vectors } = symmetricEigen(jacobi);
  const rule = { values, weights: rowOf(vectors, 0).map((entry) => entry * entry) };
  return () => rule;
}

export function knownScore(read: (draw: GsfmDraw) => number): Scores {
  return (draw) => ({ values: [read(draw)], weights: [1] });
}

/** The survival at a log time under each of some evenly spaced draws. */
export function survivalDraws(
  draws: readonly GsfmDraw[],
  stratum: number,
  covariates: readonly number[],
  scores: Scores,
): (logTime: number) => number[] {
  const stride = Math.ceil(draws.length / MOST_DRAWS);
  const cases = draws
    .filter((_, i) => i % stride === 0)
    .map((draw) => {
      const { values, weights } = scores(draw);
      const predictor = dot(draw.coefficients, covariates);
      const risks = Array.from(values, (score) =>
        Math.min(Number.MAX_VALUE, Math.exp(predictor + draw.frailtySd * score)),
      );
      return { baseline: draw.baseline(stratum), risks, weights };
    });
  return (logTime) =>
    cases.map(({ baseline, risks, weights }) => {
      const survival = Math.min(1, baselineSurvival(baseline, logTime));
      return risks.reduce((sum, risk, k) => sum + weights[k] * survival ** risk, 0);
    });
}
