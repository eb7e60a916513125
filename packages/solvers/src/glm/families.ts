import { logNormalTail } from "@breakline/core-stats/internal";

/** The first two derivatives of a row's loss in its linear predictor. */
export interface RowDerivatives {
  slope: number;
  curvature: number;
}

/** A convex loss of the linear predictor: a negative log-likelihood, less terms in y alone. */
export interface GlmFamily {
  readonly name: string;
  /** Returns the loss, and writes its derivatives. */
  loss(predictor: number, response: number, out: RowDerivatives): number;
}

/** Beyond this predictor the Poisson mean grows no further, so that nothing overflows. */
export const POISSON_CAP = 40;

export const gaussianFamily: GlmFamily = {
  name: "gaussian",
  loss(predictor, response, out) {
    out.slope = predictor - response;
    out.curvature = 1;
    return out.slope ** 2 / 2;
  },
};

export const logisticFamily: GlmFamily = {
  name: "logistic",
  loss(predictor, response, out) {
    const odds = Math.exp(-Math.abs(predictor));
    const larger = 1 / (1 + odds);
    out.slope = (predictor >= 0 ? larger : odds * larger) - response;
    out.curvature = odds * larger * larger;
    return Math.max(predictor, 0) - response * predictor + Math.log1p(odds);
  },
};

export const probitFamily: GlmFamily = {
  name: "probit",
  loss(predictor, response, out) {
    const sign = 2 * response - 1;
    const margin = sign * predictor;
    const logChance = logNormalTail(-margin);
    const hazard = Math.exp(-(margin ** 2) / 2 - logChance) / Math.sqrt(2 * Math.PI);
    out.slope = -sign * hazard;
    out.curvature = Math.min(1, Math.max(0, hazard * (hazard + margin)));
    return -logChance;
  },
};

export const poissonFamily: GlmFamily = {
  name: "poisson",
  loss(predictor, response, out) {
    const capped = Math.min(predictor, POISSON_CAP);
    const mean = Math.exp(capped);
    out.slope = mean - response;
    out.curvature = mean;
    return mean * (1 + predictor - capped) - response * predictor;
  },
};

/**
 * Squared within `threshold` and linear beyond. There the true curvature is 0, and the one given is
 * `tailCurvature` times the weight of reweighted least squares: near 0 for Newton's method to
 * converge fast, 1 for steps that never overshoot.
 */
export function huberFamily(threshold: number, tailCurvature = 0.01): GlmFamily {
  return {
    name: "huber",
    loss(predictor, response, out) {
      const error = predictor - response;
      const size = Math.abs(error);
      const isInside = size <= threshold;
      out.slope = isInside ? error : Math.sign(error) * threshold;
      out.curvature = isInside ? 1 : (tailCurvature * threshold) / size;
      return isInside ? (size * size) / 2 : threshold * (size - threshold / 2);
    },
  };
}
