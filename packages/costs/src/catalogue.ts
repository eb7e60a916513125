import type { CostDefinition } from "@breakline/core";
import { empirical } from "./distribution/empirical.js";
import { rank } from "./distribution/rank.js";
import { l2, mean } from "./gaussian/mean.js";
import { trend } from "./gaussian/trend.js";
import { meanVariance, variance } from "./gaussian/variance.js";
import { cosine } from "./kernel/cosine.js";
import { rbf } from "./kernel/rbf.js";
import { biweight } from "./robust/biweight.js";
import { l1 } from "./robust/l1.js";
import { bernoulli, binomial, negativeBinomial, poisson } from "./totals/counts.js";
import { exponential, gamma } from "./totals/durations.js";

/** Every cost of this package. */
export const costs: readonly CostDefinition[] = [
  mean,
  variance,
  meanVariance,
  trend,
  l2,
  l1,
  biweight,
  poisson,
  negativeBinomial,
  bernoulli,
  binomial,
  exponential,
  gamma,
  rank,
  rbf,
  cosine,
  empirical,
];
