import { createRandom, mean, standardDeviation } from "@breakline/core-stats";
import { selectRows } from "@breakline/solvers";
import { gridPartitions, refine } from "../sparse/refine.js";
import type { SparseFamily } from "./family.js";

const SHUFFLES = 16;
const CELLS = 20;
/** The largest gain is roughly Gumbel, whose 99th percentile lies about this many sds above its mean. */
const SPREADS = 3;

/**
 * What to add to the rule's price so that noise alone does not pay it. A lightly penalised fit takes
 * in covariates by chance, and every new segment takes in more; shuffled rows show what that gains.
 */
export function chanceSurcharge(
  { design, response, minSize, price, open }: SparseFamily,
  shrinkage: number,
  { seed, progress }: { readonly seed: number; readonly progress: (fraction: number) => void },
): number {
  const random = createRandom(seed);
  const data = { covariates: design.covariates, responses: [response.values] };
  const gains = Array.from({ length: SHUFFLES }, (_, k) => {
    progress(k / SHUFFLES);
    const shuffled = selectRows(data, random.permutation(response.values.length));
    const source = open(shuffled.covariates, shuffled.responses[0]);
    const problem = {
      model: source.withShrinkage(shrinkage),
      minSize,
      price,
      canBreak: () => true,
      progress: () => {},
    };
    const [whole, split = whole] = gridPartitions(problem, CELLS, 1);
    const gain = whole.total - refine(problem, split).total;
    source.release();
    return gain;
  });
  return Math.max(0, mean(gains) + SPREADS * standardDeviation(gains));
}
