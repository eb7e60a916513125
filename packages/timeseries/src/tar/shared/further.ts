// Faint thresholds within the regimes that the search found.
import { segmentBounds } from "@breakline/core";
import { createRandom, mean, type Random } from "@breakline/core-stats";
import type { RegressionData } from "@breakline/solvers";
import { residualsOf, supportOf, type SparseProblem } from "@breakline/solvers/internal";

const SHUFFLES = 99;
/** Only what a squared score has beyond this counts, as most coefficients do not move. */
const QUIET = 2;

/** For each coefficient that the regime's fit selected, each row's pull on it. */
function scoresOf(
  data: RegressionData,
  { model }: SparseProblem,
  [start, end]: readonly [number, number],
): Float64Array[] {
  const cells = new Float64Array(model.size);
  model.fit(start, end, cells, true);
  const width = data.covariates.length;
  return data.responses.flatMap((_, i) => {
    const coefficients = cells.subarray(i * width, (i + 1) * width);
    const residuals = residualsOf(data, i, coefficients, start, end);
    // What an exact fit leaves is rounding error.
    if (residuals.every((value) => Math.abs(value) < 1e-2)) return [];
    return supportOf(coefficients).map((j) => {
      const pulls = residuals.map((value, row) => value * data.covariates[j][start + row]);
      const centre = mean(pulls);
      return pulls.map((pull) => pull - centre);
    });
  });
}

/** Entry k is the evidence that the coefficients differ before and after the first k rows of `order`. */
function evidenceAlong(scores: readonly Float64Array[], order: Int32Array): Float64Array {
  const evidence = new Float64Array(order.length);
  for (const pulls of scores) {
    const total = pulls.reduce((sum, pull) => sum + pull * pull, 0);
    let [sum, squares] = [0, 0];
    for (let k = 1; k < order.length; k++) {
      const pull = pulls[order[k - 1]];
      sum += pull;
      squares += pull * pull;
      const excess = (sum * sum * total) / (squares * (total - squares)) - QUIET;
      if (excess > 0 && excess < Infinity) evidence[k] += excess;
    }
  }
  return evidence;
}

/** The best threshold within a regime, if it beats every shuffle of the regime's rows. */
function splitRegime(
  data: RegressionData,
  problem: SparseProblem,
  [start, end]: readonly [number, number],
  random: Random,
): number | undefined {
  const { minSize, canBreak, progress } = problem;
  const order = new Int32Array(end - start).map((_, row) => row);
  const places = order.filter(
    (k) => k >= minSize && k <= order.length - minSize && canBreak(start + k),
  );
  if (places.length === 0) return undefined;
  const scores = scoresOf(data, problem, [start, end]);
  const observed = evidenceAlong(scores, order);
  const best = places.reduce((most, k) => (observed[k] > observed[most] ? k : most));
  for (let shuffle = 0; shuffle < SHUFFLES; shuffle++) {
    progress(1);
    const chance = evidenceAlong(scores, random.shuffle(order));
    if (places.some((k) => chance[k] >= observed[best])) return undefined;
  }
  return start + best;
}

/**
 * In the search, each half of a split must select its coefficients again from fewer rows, and pay
 * for them again. Holding the regime's selection fixed leaves only their sizes to differ.
 */
export function furtherThresholds(
  data: RegressionData,
  problem: SparseProblem,
  found: readonly number[],
  { most, seed }: { readonly most: number; readonly seed: number },
): number[] {
  const random = createRandom(seed);
  const all = [...found];
  const waiting = segmentBounds(found, problem.model.rows);
  for (const [start, end] of waiting) {
    if (all.length >= most) break;
    const place = splitRegime(data, problem, [start, end], random);
    if (place === undefined) continue;
    all.push(place);
    waiting.push([start, place], [place, end]);
  }
  return all.sort((a, b) => a - b);
}
