import { segmentBounds } from "@breakline/core";
import { createRandom, mean, standardDeviation } from "@breakline/core-stats";
import { selectRows, gridPartitions, refinePartition } from "@breakline/solvers/internal";
import type { SparseProblem } from "@breakline/solvers/internal";
import type { SparseFamily } from "./family.js";
import { chooseCount, searchPartitions, type Searched, type SearchPlan } from "./search.js";

const SHUFFLES = 16;
const [FEWEST_CELLS, CELLS] = [4, 20];
/** The largest gain is roughly Gumbel, whose 99th percentile lies about this many sds above its mean. */
const SPREADS = 3;

/** What the best change in these rows saves, beyond the rule's price. */
function bestGain(family: SparseFamily, shrinkage: number, rows: ArrayLike<number>): number {
  const { design, response, minSize, price } = family;
  const data = selectRows({ covariates: design.covariates, responses: [response.values] }, rows);
  const source = family.open(data.covariates, data.responses[0]);
  const problem = {
    model: source.withShrinkage(shrinkage),
    minSize,
    price,
    canBreak: () => true,
    progress: () => {},
  };
  const cells = Math.max(FEWEST_CELLS, (CELLS * rows.length) / response.values.length);
  const [whole, split = whole] = gridPartitions(problem, cells, 1);
  const gain = whole.total - refinePartition(problem, split).total;
  source.release();
  return gain;
}

/**
 * What to add to the rule's price so that noise alone does not pay it. A lightly penalised fit takes
 * in covariates by chance, and every new segment takes in more. Rows shuffled within the segments of
 * the `accepted` changes show what one more change gains that way.
 */
export function chanceSurcharge(
  family: SparseFamily,
  shrinkage: number,
  accepted: readonly number[],
  { seed, progress }: { readonly seed: number; readonly progress: (fraction: number) => void },
): number {
  const random = createRandom(seed);
  const splittable = segmentBounds(accepted, family.response.values.length).filter(
    ([start, end]) => end - start >= 2 * family.minSize,
  );
  if (splittable.length === 0) return Infinity;
  const gains = Array.from({ length: SHUFFLES }, (_, k) => {
    progress(k / SHUFFLES);
    const shuffles = splittable.map(([start, end]) =>
      random.permutation(end - start).map((row) => start + row),
    );
    return Math.max(...shuffles.map((rows) => bestGain(family, shrinkage, rows)));
  });
  return Math.max(0, mean(gains) + SPREADS * standardDeviation(gains));
}

/**
 * Shuffling across real changes blurs the fit and overstates what chance gains. So once changes are
 * found, the surcharge is taken again between them, for as long as that lets more through.
 */
export function stepDown(
  problemWith: (surcharge: number) => SparseProblem,
  plan: SearchPlan,
  surchargeAfter: (accepted: readonly number[]) => number,
): Searched & { readonly surcharge: number } {
  let surcharge = surchargeAfter([]);
  let found = searchPartitions(problemWith(surcharge), plan);
  while (found.best.changePoints.length > 0) {
    const { best, byCount } = found;
    const count = best.changePoints.length;
    // A greedy search stops before the next count, and so cannot say how near that came.
    const shortfall = (byCount.at(count + 1)?.total ?? best.total) - best.total;
    if (count >= plan.mostChanges || shortfall >= surcharge) break;
    const lowered = surchargeAfter(best.changePoints);
    if (lowered >= surcharge) break;
    const saving = surcharge - lowered;
    const repriced = byCount.map((each, k) => ({ ...each, total: each.total - (k + 1) * saving }));
    const next =
      plan.search === "binary"
        ? searchPartitions(problemWith(lowered), plan)
        : chooseCount(problemWith(lowered), plan, repriced);
    if (next.best.changePoints.length <= count) break;
    [found, surcharge] = [next, lowered];
  }
  return { ...found, surcharge };
}
