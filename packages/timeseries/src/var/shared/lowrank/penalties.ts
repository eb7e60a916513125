import { dot } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { sum } from "@breakline/core-stats/internal";
import { momentsOf, type Moments } from "@breakline/solvers";
import { addMoments, selectRows } from "@breakline/solvers/internal";
import { diagonalOf } from "../../../shared/noise.js";
import { squaresOf } from "../sparse/model.js";
import { predictorPenalties } from "../sparse/shrink.js";
import type { VarProblem } from "../problem.js";
import type { LowRankOptions } from "./options.js";
import { solveParts, sumOfParts, type Parts, type Penalties } from "./solve.js";

export const HELD_OUT_SPACING = 5;
const PAPER_CONSTANTS = [10, 3.2, 1, 0.32, 0.1, 0.032, 0.01, 0.0032, 0.001];
const TUNING_WINDOWS = 3;
const TUNING_ROWS = 100;
const TUNING_TOLERANCE = 1e-3;

type Settings = Pick<LowRankOptions, "rankPenalty" | "bound">;

const boundOf = ({ bound }: Settings): number => (bound === "none" ? Infinity : bound);

/** The sizes that Σεxᵀ reaches under noise alone: entry by entry, and in its largest singular value. */
export function noisePenalties({ noise }: VarProblem, settings: Settings): Penalties {
  const sds = noise.variances.map(Math.sqrt);
  const pooledSd = Math.sqrt(mean(noise.variances));
  return {
    sparse(moments) {
      const base = predictorPenalties(moments);
      const weights = new Float64Array(sds.length * base.length);
      for (let i = 0; i < sds.length; i++) {
        for (let j = 0; j < base.length; j++) weights[i * base.length + j] = sds[i] * base[j];
      }
      return weights;
    },
    nuclear({ gram }, curvature) {
      // Correlated noise is stronger along its leading direction.
      const alongColumns = noise.dependence * Math.sqrt(Math.max(0, sum(diagonalOf(gram))));
      return settings.rankPenalty * pooledSd * (alongColumns + Math.sqrt(sds.length * curvature));
    },
    bound: boundOf(settings),
  };
}

export interface HeldOut {
  readonly training: Moments;
  readonly test: Moments;
}

/** Sets every fifth row of a range aside, from its row `first` on. */
export function holdOut(
  { data }: VarProblem,
  [start, end]: readonly [number, number],
  first = 2,
): HeldOut {
  const rows = Array.from(
    { length: Math.floor((end - start) / HELD_OUT_SPACING) },
    (_, k) => start + HELD_OUT_SPACING * k + first,
  );
  const test = momentsOf(selectRows(data, rows));
  return { training: addMoments(momentsOf(data, start, end), test, -1), test };
}

/** The dissertation's rates, with the constants that predict held-out rows of a few windows best. */
function paperPenalties(problem: VarProblem, settings: Settings): Penalties {
  const { data, weights, context } = problem;
  const width = data.responses.length;
  const withConstants = (forSparse: number, forLowRank: number): Penalties => ({
    sparse: ({ rows }) =>
      new Float64Array(width * data.covariates.length).fill(
        2 * forSparse * Math.sqrt(rows * Math.log(width * rows)),
      ),
    nuclear: ({ rows }) =>
      2 * forLowRank * settings.rankPenalty * Math.sqrt(rows * (width + Math.log(rows))),
    bound: boundOf(settings),
  });
  const size = Math.min(data.rows, TUNING_ROWS);
  const windows = Array.from({ length: TUNING_WINDOWS }, (_, k) => {
    const start = Math.floor((k * (data.rows - size)) / (TUNING_WINDOWS - 1));
    return holdOut(problem, [start, start + size]);
  });
  let best = { penalties: withConstants(1, 1), error: Infinity };
  for (const forLowRank of settings.rankPenalty === Infinity ? [1] : PAPER_CONSTANTS) {
    const warm: Parts[] = [];
    for (const forSparse of PAPER_CONSTANTS) {
      context.progress(0);
      const penalties = withConstants(forSparse, forLowRank);
      const errors = windows.map(({ training, test }, k) => {
        warm[k] = solveParts(training, penalties, {
          tolerance: TUNING_TOLERANCE,
          warm: warm[k],
        }).parts;
        return dot(weights, squaresOf(test, sumOfParts(warm[k])));
      });
      if (sum(errors) < best.error) best = { penalties, error: sum(errors) };
    }
  }
  return best.penalties;
}

/** An infinite `rankPenalty` leaves the lasso. */
export function penaltiesFor(problem: VarProblem, settings: Settings): Penalties {
  return (problem.options.preset === "paper" ? paperPenalties : noisePenalties)(problem, settings);
}
