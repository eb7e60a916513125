import { fromColumns, type Matrix } from "@breakline/core-linalg";
import { identity } from "@breakline/core-linalg/internal";
import { mad, median } from "@breakline/core-stats";
import { regressionNoise } from "@breakline/costs";
import type { RegressionData } from "@breakline/solvers";
import { Glm, huberFamily, Newton, residualsOf } from "@breakline/solvers/internal";
import { equalBlocks, PILOT_BLOCKS } from "../design/blocks.js";
import { LEAST_NOISE } from "../design/response.js";

/** A window takes time in the cube of the covariates, so wide data gets fewer. */
const WINDOW_BUDGET = 2e7;
/** The usual number gives the noise sd to about 4%, in less time than the search then takes. */
const [FEWEST_WINDOWS, USUAL_WINDOWS, MOST_WINDOWS] = [30, 400, 2000];

/** The noise covariance of responses of unit size, whatever the coefficients do. It is never singular. */
export function noiseCovariance({ covariates, responses }: RegressionData): Matrix {
  const wanted = Math.min(MOST_WINDOWS, Math.max(USUAL_WINDOWS, responses[0].length / 20));
  const mostWindows = Math.floor(
    Math.max(FEWEST_WINDOWS, Math.min(wanted, WINDOW_BUDGET / covariates.length ** 3)),
  );
  const covariance =
    regressionNoise(fromColumns(covariates), responses, { mostWindows }) ??
    identity(responses.length);
  for (let i = 0; i < responses.length; i++)
    covariance.data[i * responses.length + i] += LEAST_NOISE ** 2;
  return covariance;
}

const ROBUST_ROUNDS = 3;
const MOST_PILOT_ROWS = 2000;

/** The noise sd of one response, unmoved by outliers: the median, over blocks, of the MAD about a Huber fit. */
export function robustNoise(data: RegressionData): number {
  const { covariates, responses } = data;
  const size = covariates.length;
  const blocks = equalBlocks(responses[0].length, PILOT_BLOCKS, Math.max(30, 5 * size));
  const newton = new Newton(size);
  const points = blocks.map(() => new Float64Array(size));
  const plain = Math.sqrt(noiseCovariance(data).data[0]);
  let noise = plain;
  for (let round = 0; round < ROBUST_ROUNDS; round++) {
    const model = new Glm(covariates, responses[0], huberFamily(1.345 * noise));
    const tolerance = 1e-6 * noise ** 2;
    const spreads = blocks.map(([start, limit], k) => {
      const end = Math.min(limit, start + MOST_PILOT_ROWS);
      newton.minimise(model.over(start, end), points[k], { tolerance });
      const freedom = Math.max(1, end - start - size);
      return mad(residualsOf(data, 0, points[k], start, end)) * Math.sqrt((end - start) / freedom);
    });
    model.release();
    noise = Math.max(LEAST_NOISE, median(spreads));
  }
  // Frequent changes inflate the blocks, and a mostly tied response collapses them.
  return noise > LEAST_NOISE ? Math.min(noise, plain) : plain;
}
