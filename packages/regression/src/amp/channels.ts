import type { Random } from "@breakline/core-stats";
import { logAddExp, logistic, logNormalTail } from "@breakline/core-stats/internal";

/** For Z, the density of a response given a normal belief about its predictor: ln Z, Z′/Z and Z″/Z in the belief's mean. */
export interface Evidence {
  logDensity: number;
  first: number;
  second: number;
}

export interface Channel {
  observe(response: number, mean: number, variance: number, out: Evidence): void;
  draw(predictor: number, random: Random): number;
}

const LOG_TWO_PI = Math.log(2 * Math.PI);
/** With this variance, the normal distribution function has the logistic's slope at 0. */
export const LOGISTIC_VARIANCE = 8 / Math.PI;

function logNormalDensity(deviation: number, variance: number): number {
  return -(deviation ** 2 / variance + LOG_TWO_PI + Math.log(variance)) / 2;
}

/** φ(a) / Φ(a), given ln Φ(a). Far in the tail the logarithms cancel, and a series takes over. */
function hazard(a: number, logChance: number): number {
  return a < -1e3 ? -a - 1 / a : Math.exp(-(a * a + LOG_TWO_PI) / 2 - logChance);
}

export function linearChannel(noiseVariance: number): Channel {
  return {
    observe(response, mean, variance, out) {
      const total = variance + noiseVariance;
      out.logDensity = logNormalDensity(response - mean, total);
      out.first = (response - mean) / total;
      out.second = out.first ** 2 - 1 / total;
    },
    draw: (predictor, random) => predictor + Math.sqrt(noiseVariance) * random.normal(),
  };
}

/** By the probit approximation. */
export function logisticChannel(intercept: number): Channel {
  return {
    observe(response, mean, variance, out) {
      const slope = (2 * response - 1) / Math.sqrt(LOGISTIC_VARIANCE + variance);
      const margin = slope * (mean + intercept);
      out.logDensity = logNormalTail(-margin);
      out.first = slope * hazard(margin, out.logDensity);
      out.second = -slope * margin * out.first;
    },
    draw: (predictor, random) => +(random.uniform() < logistic(predictor + intercept)),
  };
}

/** A mixture of two cases: the predictor is below 0 and the response is noise, or it is above. */
export function reluChannel(noiseVariance: number): Channel {
  const noise = Math.sqrt(noiseVariance);
  return {
    observe(response, mean, variance, out) {
      const sd = Math.sqrt(variance);
      const offMargin = -mean / sd;
      const logOff = logNormalTail(-offMargin);
      const offHazard = hazard(offMargin, logOff);
      const off = logNormalDensity(response, noiseVariance) + logOff;

      const total = variance + noiseVariance;
      const error = (response - mean) / total;
      const slope = noise / (sd * Math.sqrt(total));
      const onMargin = slope * (mean + (response * variance) / noiseVariance);
      const logOn = logNormalTail(-onMargin);
      const onHazard = hazard(onMargin, logOn);
      const on = logNormalDensity(response - mean, total) + logOn;

      const onShare = logistic(on - off);
      const onSecond = error ** 2 - 1 / total + (2 * error - slope * onMargin) * slope * onHazard;
      out.logDensity = logAddExp(on, off);
      out.first = onShare * (error + slope * onHazard) - ((1 - onShare) * offHazard) / sd;
      out.second = onShare * onSecond - ((1 - onShare) * offMargin * offHazard) / variance;
    },
    draw: (predictor, random) => Math.max(0, predictor) + noise * random.normal(),
  };
}
