import type { Context } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import { createProblem, namedPenalty, type Problem } from "@breakline/search/internal";
import { breakGrid, cheapest, partitionsByCount } from "@breakline/solvers/internal";
import { refineAroundBest } from "@breakline/solvers/internal";
import type { BreakRule } from "@breakline/solvers/internal";
import { Finisher } from "./finish.js";
import { ExactFitter, type SequentialModel, type Tracker } from "./model.js";
import type { SegdOptions } from "./options.js";
import { RefreshTracker, StepBuffers } from "./refresh.js";
import { steppingEngine } from "./stepping.js";
import { sequentialSweep } from "./sweep.js";

export interface SegdResult {
  /** With exact costs. */
  readonly problem: Problem;
  readonly changePoints: readonly number[];
  readonly exact: boolean;
  readonly chosen: {
    readonly engine: string;
    readonly penalty: number;
    readonly step: number;
    readonly refine: boolean;
  };
}

/** Searches that rescan a segment for each candidate grow with the cube of the rows. */
const MOST_RESCANNED = 3000;
const MOST_STEPPED_COEFFICIENTS = 300;
/** A few minutes. */
const MOST_STEPPED_WORK = 5e11;
const MOST_STARTS = 20_000;
/** A change between grid points looks weaker than it is, so the sweep lets more through to the finish. */
const GRID_DISCOUNT = 0.8;

function defaultStride({ rows, sparse }: SequentialModel, minSize: number): number {
  if (sparse) return Math.max(Math.min(10, Math.ceil(minSize / 2)), Math.ceil(rows / 200));
  return Math.max(Math.ceil(rows / 500), Math.min(Math.ceil(minSize / 2), Math.floor(rows / 100)));
}

function exactProblem(
  fitter: ExactFitter,
  minSize: number,
  options: SegdOptions,
  context: Context,
): { problem: Problem; penalty: number } {
  const { rows, parameterCount, sparse } = fitter.model;
  const cost = {
    minSize: 1,
    parameterCount,
    splittingNeverRaises: !sparse,
    evaluate: (start: number, end: number) => fitter.cost(start, end),
  };
  const { penalty: rule = options.preset ? "bic" : "mbic" } = options;
  const { penalty, lengthWeight } =
    typeof rule === "number" ? { penalty: rule, lengthWeight: 0 } : namedPenalty(rule, cost, rows);
  const { progress } = context.within(0, 0.9);
  return {
    problem: createProblem({
      rows,
      cost,
      minSize,
      lengthWeight: sparse ? 0 : lengthWeight,
      progress,
    }),
    penalty,
  };
}

/** Each step factors a Hessian, and a start takes one for each later row and each row of each epoch. */
function mostSteppedStarts({ rows, origin }: SequentialModel, options: SegdOptions): number {
  const steps = (rows + options.epochs * Math.min(rows, options.epochsBelow) ** 2) / 2;
  return Math.max(1, Math.floor(MOST_STEPPED_WORK / (steps * (origin.length + 10) ** 3)));
}

function checkSize(
  model: SequentialModel,
  engine: string,
  isRescanned: boolean,
  step: number,
  options: SegdOptions,
): void {
  const subject =
    engine === "refresh" ? "segd with `exactShare`" : `segd with the engine ${engine}`;
  const instead = "Its default engine and settings take more.";
  if (isRescanned)
    requireWithin(model.rows, { subject, unit: "rows", limit: MOST_RESCANNED, instead });
  if (engine !== "refresh")
    requireWithin(model.origin.length, {
      subject,
      unit: "coefficients",
      limit: MOST_STEPPED_COEFFICIENTS,
      instead,
    });
  const limit = Math.min(
    model.sparse ? MOST_RESCANNED : MOST_STARTS,
    engine === "refresh" ? Infinity : mostSteppedStarts(model, options),
  );
  requireWithin(Math.floor(model.rows / step), {
    subject: "segd",
    unit: "candidate starts",
    limit,
    instead: "Raise `step`.",
  });
}

export function search(
  model: SequentialModel,
  minSize: number,
  canBreak: BreakRule,
  options: SegdOptions,
  context: Context,
): SegdResult {
  const {
    engine = options.preset ? "quasi-newton" : "refresh",
    refine = !options.preset,
    exactShare,
  } = options;
  const isRescanned = engine !== "refresh" || exactShare > 0;
  const { step = isRescanned ? 1 : defaultStride(model, minSize) } = options;
  checkSize(model, engine, isRescanned, step, options);
  const fitter = new ExactFitter(model);
  const { problem, penalty } = exactProblem(fitter, minSize, options, context);
  const candidates = breakGrid(0, model.rows, step, canBreak);

  function sweep(price: number): number[] {
    const buffers = new StepBuffers(model.origin.length);
    const refreshing = (): Tracker => new RefreshTracker(fitter, buffers, exactShare * model.rows);
    const open =
      engine === "refresh" ? refreshing : steppingEngine(fitter, options, engine === "gradient");
    return sequentialSweep(problem, { candidates, penalty: price, prunes: !model.sparse, open });
  }

  function locate(): readonly number[] {
    if (!model.sparse) {
      if (!refine) return sweep(penalty);
      const found = sweep(step > 1 ? GRID_DISCOUNT * penalty : penalty);
      return new Finisher({ problem, fitter, penalty, step, canBreak }).finish(found);
    }
    const sparse = {
      model: model.sparse,
      minSize,
      price: () => penalty,
      canBreak,
      progress: problem.progress,
    };
    const proposed = engine === "refresh" ? candidates : sweep(penalty);
    if (engine !== "refresh" && !refine) return proposed;
    const partitions = partitionsByCount(sparse, proposed, Infinity);
    return cheapest(refine ? refineAroundBest(sparse, partitions) : partitions).changePoints;
  }

  const fitsExactly = exactShare === 1 || (engine === "refresh" && model.isQuadratic);
  return {
    problem,
    changePoints: locate(),
    exact: fitsExactly && step === 1,
    chosen: { engine, penalty, step, refine },
  };
}
