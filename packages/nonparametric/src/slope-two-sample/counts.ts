// One region holds `size` of all `rows` rows, and `count` of the `first` rows before the split.
import { normalQuantile } from "@breakline/core-stats";
import { logSumExp } from "@breakline/core-stats/internal";

export interface Margins {
  readonly rows: number;
  readonly first: number;
  readonly size: number;
}

/** The count's distance from its mean, in hypergeometric sds. */
export function exactScore(count: number, { rows, first, size }: Margins): number {
  const variance = (first * (rows - first) * (size / rows) * (1 - size / rows)) / (rows - 1);
  return variance > 0 ? (count - (first * size) / rows) / Math.sqrt(variance) : 0;
}

/** The paper's score, which takes the count as binomial. */
export function binomialScore(count: number, { rows, first, size }: Margins): number {
  const share = first / rows;
  return (count / size - share) / Math.sqrt((share * (1 - share)) / size);
}

/** The log of the hypergeometric chance of all counts that are no likelier than this one. */
export function logExactTail(count: number, { rows, first, size }: Margins): number {
  const least = Math.max(0, first + size - rows);
  const logWeights = new Float64Array(Math.min(first, size) - least + 1);
  for (let i = 1, k = least; i < logWeights.length; i++, k++) {
    const ratio = ((first - k) * (size - k)) / ((k + 1) * (rows - first - size + k + 1));
    logWeights[i] = logWeights[i - 1] + Math.log(ratio);
  }
  // Rounding must not part counts that are equally likely.
  const limit = logWeights[count - least] + 1e-6;
  return Math.min(0, logSumExp(logWeights.filter((each) => each <= limit)) - logSumExp(logWeights));
}

export function wilsonInterval(count: number, size: number, alpha: number): [number, number] {
  const square = normalQuantile(alpha / 2) ** 2;
  const centre = count + square / 2;
  const reach = Math.sqrt(square * ((count * (size - count)) / size + square / 4));
  const total = size + square;
  return [Math.max(0, (centre - reach) / total), Math.min(1, (centre + reach) / total)];
}
