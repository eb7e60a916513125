// Stick-breaking weights, from the logits of the shares that break off. The last takes the rest.
import { logAddExp, logistic } from "@breakline/core-stats/internal";

/** Writes the log of each weight, and returns the log density of the logits under Beta(1, 1) shares. */
export function breakSticks(logits: Float64Array, logWeights: Float64Array): number {
  let logRest = 0;
  let logPrior = 0;
  for (let l = 0; l < logits.length; l++) {
    const logShare = -logAddExp(0, -logits[l]);
    const logLeft = logShare - logits[l];
    logWeights[l] = logRest + logShare;
    logRest += logLeft;
    logPrior += logShare + logLeft;
  }
  logWeights[logits.length] = logRest;
  return logPrior;
}

export function stickWeights(logits: Float64Array): Float64Array {
  const logWeights = new Float64Array(logits.length + 1);
  breakSticks(logits, logWeights);
  return logWeights.map(Math.exp);
}

/** The gradient by the logits, prior included, from the likelihood's by the log weights. */
export function stickGradient(
  logits: Float64Array,
  byLogWeight: Float64Array,
  out: Float64Array,
): void {
  let later = byLogWeight[logits.length];
  for (let l = logits.length - 1; l >= 0; l--) {
    const share = logistic(logits[l]);
    out[l] = (1 - share) * (byLogWeight[l] + 1) - share * (later + 1);
    later += byLogWeight[l];
  }
}
