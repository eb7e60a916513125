import type { Random } from "@breakline/core-stats";
import { nullFit, type Contrasts } from "./contrast.js";
import type { Norm } from "./options.js";

export interface PermutationSettings {
  readonly contrasts: Contrasts;
  readonly columns: readonly Float64Array[];
  readonly norm: Norm;
  readonly permutations: number;
  readonly alpha: number;
  readonly random: Random;
}

/** Shuffles that only reorder equal values must count as reaching the observed contrast. */
const TIE = 1 - 1e-9;

/**
 * The p-value of an interval's peak, from shuffles of whole rows of its residuals. Undefined as
 * soon as more than `alpha` of the shuffles have reached it, which most intervals soon do.
 */
export function permutationPValue(
  { contrasts, columns, norm, permutations, alpha, random }: PermutationSettings,
  start: number,
  end: number,
  observed: number,
): number | undefined {
  const length = end - start;
  const residuals = columns.map((values) => {
    const [level, slope] = nullFit(contrasts.model, values, start, end);
    return values
      .subarray(start, end)
      .map((value, i) => value - level - slope * (i - (length - 1) / 2));
  });
  const shuffled = columns.map(() => new Float64Array(length));
  let reached = 0;
  for (let round = 0; round < permutations; round++) {
    const order = random.permutation(length);
    residuals.forEach((values, j) => {
      for (let i = 0; i < length; i++) shuffled[j][i] = values[order[i]];
    });
    if (contrasts.peak(shuffled, norm, 0, length).contrast >= TIE * observed) reached++;
    if (reached > alpha * permutations) return undefined;
  }
  return (reached + 1) / (permutations + 1);
}
