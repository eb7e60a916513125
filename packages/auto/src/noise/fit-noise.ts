import type { Noise } from "../signal/signal.js";
import { fitAutoregression, type Residuals } from "./autoregression.js";
import { heavyTailedDeviance } from "./heavy-tails.js";
import { fitSlowWander } from "./slow-wander.js";

const FADES = [0.6, 0.9];

export interface NoiseFit extends Noise {
  /** The -2 log-likelihood of the residuals without slow wander, and any price for heavy tails. */
  readonly deviance: number;
  /** What slow wander would save, beyond its price. */
  readonly wanderSaving: number;
  readonly heavyTails: boolean;
}

/** AR(1) noise, with slow wander or heavy tails where they are worth BIC's price. */
export function fitNoise(residuals: Residuals): NoiseFit {
  const rows = residuals.values.length;
  const price = Math.log(rows);
  const normal = fitAutoregression(residuals);
  const { memory, variance } = normal;

  let wanderGain = 0;
  let longRunVariance = 0;
  for (const fade of FADES) {
    const wander = fitSlowWander(residuals, fade);
    const gain = wander ? rows * Math.log(variance / wander.variance) : 0;
    if (wander && gain > wanderGain) [wanderGain, longRunVariance] = [gain, wander.longRunVariance];
  }
  const forWander = Math.max(0, wanderGain - price);
  const forTails = Math.max(0, normal.deviance - heavyTailedDeviance(residuals, normal) - price);
  const inflation = forWander > 0 ? (longRunVariance * (1 - memory) ** 2) / variance : 1;
  return {
    memory,
    variance,
    inflation: Math.max(1, inflation),
    deviance: normal.deviance - forTails,
    wanderSaving: forWander,
    heavyTails: forTails > 0,
  };
}
