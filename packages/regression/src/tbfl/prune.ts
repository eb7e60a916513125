import { segmentBounds } from "@breakline/core";
import { rowOf, zeros } from "@breakline/core-linalg/internal";
import { MomentTable, type BreakRule } from "@breakline/solvers/internal";
import { forwardSelection } from "./forward-selection.js";
import type { FusedFit } from "./fuse.js";
import { countNonzero, logResidualTerm, type LinearModel, type SparseFit } from "./model.js";
import { handOver } from "./threshold.js";

export interface PruneSettings {
  readonly penalty: number;
  readonly minSize: number;
  readonly canBreak: BreakRule;
  readonly progress: (fraction: number) => void;
}

export interface Pruned {
  readonly changePoints: number[];
  readonly fits: SparseFit[];
  /** What each change saves between its neighbours. */
  readonly gains: number[];
}

type Refit = (start: number, end: number) => SparseFit & { readonly cost: number };

const ROUNDS = 2;
const MOST_TABLE_CELLS = 2 ** 24;

/** A segment costs its misfit, plus ln(rows × coefficients) for each coefficient that it keeps. */
function refitter(
  model: LinearModel,
  noiseVariances: Float64Array,
  candidates: readonly number[],
): Refit {
  const { data, isGraphical } = model;
  const cells = (data.covariates.length + data.responses.length) ** 2;
  const spacing = Math.ceil((candidates.length * cells) / MOST_TABLE_CELLS);
  const table = new MomentTable(
    data,
    candidates.filter((_, k) => k % spacing === 0),
  );
  const price = Math.log(model.rows * model.dimension);
  return (start, end) => {
    const moments = table.between(start, end);
    const coefficients = zeros(data.responses.length, data.covariates.length);
    let cost = 0;
    const residualSquares = noiseVariances.map((variance, i) => {
      const misfit = (squares: number): number =>
        isGraphical ? logResidualTerm([squares], end - start) : squares / variance;
      const pays = (before: number, after: number): boolean =>
        misfit(before) - misfit(after) > price;
      const squares = forwardSelection(
        moments,
        i,
        { pays, excluded: isGraphical ? i : -1 },
        rowOf(coefficients, i),
      );
      cost += misfit(squares);
      return squares;
    });
    return {
      coefficients,
      residualSquares,
      rows: end - start,
      cost: cost + price * countNonzero(coefficients.data),
    };
  };
}

/** Backward elimination: removes the change that saves least, while that is within the penalty. */
function eliminate(
  refit: Refit,
  rows: number,
  candidates: readonly number[],
  settings: PruneSettings,
): Omit<Pruned, "fits"> {
  const edges = [0, ...candidates, rows];
  const costs = segmentBounds(candidates, rows).map(([start, end]) => refit(start, end).cost);
  const gainAt = (k: number): number =>
    refit(edges[k], edges[k + 2]).cost - costs[k] - costs[k + 1];
  const gains = candidates.map((_, k) => gainAt(k));
  while (gains.length > 0) {
    settings.progress(1 - gains.length / candidates.length);
    const weakest = gains.indexOf(Math.min(...gains));
    if (gains[weakest] > settings.penalty) break;
    costs.splice(weakest, 2, costs[weakest] + costs[weakest + 1] + gains[weakest]);
    edges.splice(weakest + 1, 1);
    gains.splice(weakest, 1);
    for (const k of [weakest - 1, weakest]) if (k >= 0 && k < gains.length) gains[k] = gainAt(k);
  }
  return { changePoints: edges.slice(1, -1), gains };
}

/** Drops the candidates that refitted segments do not need, and moves the others by up to two blocks. */
export function prune(
  model: LinearModel,
  fused: FusedFit,
  candidates: readonly number[],
  settings: PruneSettings,
): Pruned {
  const { rows } = model;
  const refit = refitter(model, fused.noiseVariances, candidates);
  const weights = fused.noiseVariances.map((variance) => 1 / variance);
  const reach = 2 * fused.blockSize;
  let kept = eliminate(refit, rows, candidates, settings);
  for (let round = 0; round < ROUNDS; round++) {
    const moved = kept.changePoints;
    moved.forEach((index, k) => {
      const [start, end] = [moved[k - 1] ?? 0, moved[k + 1] ?? rows];
      const window = [
        Math.max(index - reach, start + settings.minSize),
        Math.min(index + reach, end - settings.minSize),
      ] as const;
      const fits = [refit(start, index).coefficients, refit(index, end).coefficients] as const;
      moved[k] = handOver(model, fits, window, settings.canBreak, weights) ?? index;
    });
    kept = eliminate(refit, rows, moved, settings);
  }
  return {
    ...kept,
    fits: segmentBounds(kept.changePoints, rows).map(([start, end]) => refit(start, end)),
  };
}
