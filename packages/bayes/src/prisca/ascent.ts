import { credibleSet, type CredibleSet } from "@breakline/core-stats/internal";
import type { MeanModel } from "./mean-model.js";
import type { PriscaOptions } from "./options.js";
import type { EffectUpdater } from "./updater.js";

export interface AscentSettings extends Pick<
  PriscaOptions,
  "prior" | "tolerance" | "maxIterations" | "level"
> {
  readonly updater: EffectUpdater;
  /** Whether effect 0 is the baseline. */
  readonly hasBaseline: boolean;
  /** Called once a sweep. */
  readonly tick: () => void;
}

/** The posterior of where one effect starts. */
export interface EffectPosterior {
  readonly probabilities: Float64Array;
  readonly set: CredibleSet;
}

export interface Fit {
  /** Each effect's expected factor at each cell. */
  readonly effects: Float64Array[];
  readonly meanModel: MeanModel;
  /** One for each effect but the baseline. */
  readonly posteriors: readonly EffectPosterior[];
  /** The evidence bound after each sweep, less a constant and any penalty on the mean. */
  readonly trace: readonly number[];
  readonly converged: boolean;
}

/** Rounding builds up in the residuals, which are only ever multiplied and divided. */
const SWEEPS_A_REBUILD = 20;
/** Approximate updates need not raise the bound, so they stop once probabilities settle to this. */
const SETTLED = 1e-4;

/** The expected precision at each cell. */
export function productOf(effects: readonly Float64Array[]): Float64Array {
  const product = effects[0].slice();
  for (const effect of effects.slice(1)) {
    for (let cell = 0; cell < product.length; cell++) product[cell] *= effect[cell];
  }
  return product;
}

/** Copies `from` over `to`, and returns the largest difference. */
function replace(to: Float64Array, from: Float64Array): number {
  let largest = 0;
  for (let cell = 0; cell < to.length; cell++) {
    largest = Math.max(largest, Math.abs(to[cell] - from[cell]));
    to[cell] = from[cell];
  }
  return largest;
}

/** Coordinate ascent on the evidence bound, from the given effects, which it updates in place. */
export function ascend(
  effects: Float64Array[],
  meanModel: MeanModel,
  { updater, hasBaseline, prior, tolerance, maxIterations, level, tick }: AscentSettings,
): Fit {
  const { residuals } = updater;
  const starts = effects.map(() => new Float64Array(residuals.length));
  const trace: number[] = [];
  let converged = false;
  for (let sweep = 0, isLast = false; !isLast; sweep++) {
    tick();
    // One more sweep follows convergence, to collect the probabilities.
    isLast = converged || sweep + 1 === maxIterations;
    const { refit } = meanModel;
    const refits = refit !== undefined && sweep % refit.interval === 0;
    if (refits || sweep % SWEEPS_A_REBUILD === 0) {
      const precisions = productOf(effects);
      // A bound from before the model of the mean changed its penalty is not comparable.
      if (refits && !refit.run(precisions)) trace.length = 0;
      const { squares } = meanModel;
      for (let cell = 0; cell < squares.length; cell++) {
        residuals[cell] = squares[cell] * precisions[cell];
      }
    }

    let bound = -meanModel.penalty;
    let moved = 0;
    effects.forEach((effect, i) => {
      bound += updater.update(effect, hasBaseline && i === 0);
      if (isLast || prior !== "gamma") {
        moved = Math.max(moved, replace(starts[i], updater.probabilities));
      }
    });
    trace.push(bound - updater.residualSum / 2);
    const gain = trace[trace.length - 1] - (trace.at(-1 - (refit?.interval ?? 1)) ?? -Infinity);
    converged ||= prior === "gamma" ? Math.abs(gain) < tolerance : moved < SETTLED;
  }
  const posteriors = starts
    .slice(hasBaseline ? 1 : 0)
    .map((probabilities) => ({ probabilities, set: credibleSet(probabilities, level) }));
  return { effects, meanModel, posteriors, trace, converged };
}
