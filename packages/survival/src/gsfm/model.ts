// S(y) = S₀(y)^exp(η), where η = βᵀz + τ·(the subject's score), and the scores are standard normal.
import { dot } from "@breakline/core-linalg/internal";
import { addNormalPrior, defineBlocks, onBlocks } from "../blocks.js";
import type { Model } from "../posterior.js";
import { halfCauchySlope, logHalfCauchy, openBaselines } from "./baselines.js";
import type { Baseline, BaselineData } from "./baselines.js";

const COEFFICIENT_VARIANCE = 1000;
const FIRST_SPREAD = 0.5;

export interface GsfmData extends BaselineData {
  readonly covariates: readonly Float64Array[];
  readonly subjects: number;
  readonly subjectOf: readonly number[];
}

export interface GsfmDraw {
  readonly coefficients: Float64Array;
  readonly frailtySd: number;
  readonly scores: Float64Array;
  readonly baseline: (stratum: number) => Baseline;
}

export function gsfmModel(data: GsfmData, components: number): Model<GsfmDraw> {
  const { events, covariates, subjectOf } = data;
  const rows = events.length;
  const baselines = openBaselines(data, components);
  const blocks = defineBlocks({
    coefficients: covariates.length,
    logFrailtySd: 1,
    scores: data.subjects,
    ...baselines.sizes,
  });
  const [risks, logSurvivals, pulls] = [0, 1, 2].map(() => new Float64Array(rows));

  const density = onBlocks(blocks, (at, by) => {
    const frailtySd = Math.exp(at.logFrailtySd[0]);
    let total = logHalfCauchy(frailtySd) + at.logFrailtySd[0];
    for (let row = 0; row < rows; row++) {
      let predictor = frailtySd * at.scores[subjectOf[row]];
      for (let j = 0; j < covariates.length; j++)
        predictor += at.coefficients[j] * covariates[j][row];
      total += events[row] * predictor;
      risks[row] = Math.exp(predictor);
    }
    total += baselines.density(at, by, risks, logSurvivals);

    by.scores.fill(0);
    let byFrailtySd = 0;
    for (let row = 0; row < rows; row++) {
      pulls[row] = events[row] + risks[row] * logSurvivals[row];
      by.scores[subjectOf[row]] += frailtySd * pulls[row];
      byFrailtySd += at.scores[subjectOf[row]] * pulls[row];
    }
    by.logFrailtySd[0] = frailtySd * byFrailtySd + 1 + halfCauchySlope(frailtySd);
    for (let j = 0; j < covariates.length; j++) by.coefficients[j] = dot(covariates[j], pulls);
    total += addNormalPrior(at.scores, 1, by.scores);
    return total + addNormalPrior(at.coefficients, COEFFICIENT_VARIANCE, by.coefficients);
  });

  return {
    density,
    release: baselines.release,
    start(random) {
      const position = new Float64Array(blocks.size);
      const { terms, logFrailtySd } = blocks.of(position);
      terms.set(random.normals(terms.length).map((value) => FIRST_SPREAD * value));
      logFrailtySd[0] = Math.log(FIRST_SPREAD);
      return position;
    },
    read(position) {
      const at = blocks.of(position);
      const { coefficients, scores } = at;
      const frailtySd = Math.exp(at.logFrailtySd[0]);
      return {
        coefficients,
        frailtySd,
        scores,
        baseline: (stratum) => baselines.read(at, stratum),
      };
    },
  };
}
