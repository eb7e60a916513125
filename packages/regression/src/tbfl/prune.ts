import { segmentBounds } from "@breakline/core";
import { rowOf, zeros } from "@breakline/core-linalg/internal";
import { eliminateBackward, splitGainOf, type ChangeGain } from "@breakline/core-stats/internal";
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
  const gainOf = splitGainOf((start, end) => refit(start, end).cost);
  const eliminate = (changes: readonly number[]): ChangeGain[] =>
    eliminateBackward([0, ...changes, rows], gainOf, (gain, remaining) => {
      settings.progress(1 - remaining / changes.length);
      return gain <= settings.penalty;
    }).kept;
  let kept = eliminate(candidates);
  for (let round = 0; round < ROUNDS; round++) {
    const moved = kept.map(({ index }) => index);
    moved.forEach((index, k) => {
      const [start, end] = [moved[k - 1] ?? 0, moved[k + 1] ?? rows];
      const window = [
        Math.max(index - reach, start + settings.minSize),
        Math.min(index + reach, end - settings.minSize),
      ] as const;
      const fits = [refit(start, index).coefficients, refit(index, end).coefficients] as const;
      moved[k] = handOver(model, fits, window, settings.canBreak, weights) ?? index;
    });
    kept = eliminate(moved);
  }
  const changePoints = kept.map(({ index }) => index);
  return {
    changePoints,
    gains: kept.map(({ gain }) => gain),
    fits: segmentBounds(changePoints, rows).map(([start, end]) => refit(start, end)),
  };
}
