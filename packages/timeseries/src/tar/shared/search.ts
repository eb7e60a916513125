import { invalidOption, segmentBounds, type Context, type JsonObject } from "@breakline/core";
import type { OptionSchema, ResolvedOptions } from "@breakline/core";
import { sum } from "@breakline/core-stats/internal";
import type { RegressionData } from "@breakline/solvers";
import { cheapest, highGroup, refineAroundBest } from "@breakline/solvers/internal";
import { refinePartition, segmentTotal, supportOf } from "@breakline/solvers/internal";
import type { Partition, SparseProblem } from "@breakline/solvers/internal";
import { logPredictors } from "../../shared/noise.js";
import { tabulate } from "../../var/shared/problem.js";
import { crossValidateShrinkage, shuffledGain, singleGain } from "./calibrate.js";
import { furtherThresholds } from "./further.js";
import { inNoiseUnits, regimeModel, type LassoSettings } from "./lasso.js";
import type { ThresholdOptions } from "./options.js";
import { sortedBy, type Prepared } from "./prepare.js";
import type { Switch } from "./switching.js";

/** What a method offers, in places of the sorted rows. */
export interface Proposal {
  /** The best partition that it found for each number of thresholds from 0. */
  readonly partitions: readonly Partition[];
  /** Whether thresholds are then moved to their best rows. */
  readonly needsRefining: boolean;
  readonly exact?: boolean;
  readonly candidates?: readonly number[];
  readonly jumps?: { readonly places: readonly number[]; readonly sizes: ArrayLike<number> };
  readonly chosen?: JsonObject;
}

export interface ThresholdMethod<Schema extends OptionSchema> {
  readonly id: string;
  readonly summary: string;
  readonly options: Schema;
  /** How the paper tunes the lasso, in the search and in the reported fits. */
  readonly paper: { readonly shrinkage: "cv" | "bic"; readonly refit: "cv" | "hbic" };
  propose(
    sorted: { readonly data: RegressionData; readonly problem: SparseProblem },
    options: ThresholdOptions & NoInfer<ResolvedOptions<Schema>>,
    mostThresholds: number,
  ): Proposal;
}

/** The outcome for one switching variable. */
export interface Attempt {
  readonly variable: Switch;
  readonly problem: SparseProblem;
  readonly proposal: Proposal;
  readonly best: Partition;
  readonly pValue?: number;
  readonly criterion: number;
}

export interface Searched {
  readonly attempts: readonly Attempt[];
  readonly winner: Attempt;
  readonly lasso: LassoSettings;
  readonly price: number;
}

/** The count at the last of the larger drops in loss, by 2-means. A rise in loss counts as no drop. */
function clusteredCount(partitions: readonly Partition[], price: number): number {
  const drops = partitions
    .slice(1)
    .map(({ total }, k) => Math.max(0, partitions[k].total - total + price));
  if (drops.length < 2) return drops.length;
  return 1 + (highGroup(drops).indices.at(-1) ?? 0);
}

function choosePartition(
  problem: SparseProblem,
  { partitions, needsRefining }: Proposal,
  count?: number,
): Partition {
  if (count === undefined)
    return cheapest(needsRefining ? refineAroundBest(problem, partitions) : partitions);
  const partition = partitions[Math.min(count, partitions.length - 1)];
  return needsRefining ? refinePartition(problem, partition) : partition;
}

function withFurther(
  data: RegressionData,
  problem: SparseProblem,
  chosen: Partition,
  settings: Parameters<typeof furtherThresholds>[3],
): Partition {
  const changePoints = furtherThresholds(data, problem, chosen.changePoints, settings);
  if (changePoints.length === chosen.changePoints.length) return chosen;
  const totals = segmentBounds(changePoints, problem.model.rows).map(([start, end]) =>
    segmentTotal(problem, start, end, new Float64Array(problem.model.size)),
  );
  return { changePoints, total: sum(totals) };
}

/** An extended BIC. Equation 4.10 weighs all regimes alike, and ours each by its rows. */
function criterionOf(
  { model }: SparseProblem,
  best: Partition,
  data: RegressionData,
  isPaper: boolean,
): number {
  const width = data.responses.length;
  const terms = segmentBounds(best.changePoints, model.rows).map(([start, end]) => {
    const coefficients = new Float64Array(model.size);
    model.fit(start, end, coefficients, true);
    const rows = end - start;
    const meanSquares = 1e-10 + sum(model.rowLosses(coefficients, start, end)) / rows;
    const price = 1.5 * logPredictors(data.covariates.length) + Math.log(rows);
    const complexity = supportOf(coefficients).length * price;
    if (isPaper) return Math.log(meanSquares) + complexity / rows;
    return rows * width * Math.log(meanSquares / width) + complexity;
  });
  return sum(terms) + (isPaper ? 0 : best.changePoints.length * Math.log(model.rows));
}

/** A variable with no threshold stands for one regime, which another's threshold has already beaten. */
function bestAttempt(attempts: readonly Attempt[], changes?: number): Attempt {
  const split = attempts.filter(({ best }) => best.changePoints.length >= (changes ?? 1));
  if (changes !== undefined && split.length === 0) {
    const most = Math.max(...attempts.map(({ best }) => best.changePoints.length));
    throw invalidOption(
      "changes",
      changes,
      `at most ${most}, as \`minSize\` and the candidates leave room for no more`,
    );
  }
  return (split.length > 0 ? split : attempts).reduce((least, each) =>
    each.criterion < least.criterion ? each : least,
  );
}

/** Tunes the loss and the price on all rows, then searches along each switching variable. */
export function search<Schema extends OptionSchema>(
  method: ThresholdMethod<Schema>,
  { data: lagged, switches, minSize, shuffles }: Prepared,
  options: ThresholdOptions & ResolvedOptions<Schema>,
  context: Context,
): Searched {
  const isPaper = options.preset === "paper";
  const { intercept = options.selfExciting, relax = !isPaper, changes, maxChanges } = options;
  const { shrinkage = isPaper ? method.paper.shrinkage : 1 } = options;
  const { penalty = isPaper ? "clustered" : undefined } = options;
  const ones = intercept ? [new Float64Array(lagged.rows).fill(1)] : [];
  const data = inNoiseUnits({ ...lagged, covariates: [...lagged.covariates, ...ones] }, intercept);
  const leastPrice = 4 * Math.log(lagged.rows * lagged.responses.length);
  const untuned = { data, minSize, lasso: { intercept, relax, shrinkage: 1 } };
  const orders = switches.map(({ order }) => order);
  const lasso = {
    ...untuned.lasso,
    shrinkage:
      shrinkage === "cv"
        ? crossValidateShrinkage(untuned, orders, leastPrice, context.within(0, 0.1).progress)
        : shrinkage,
  };
  const chanceGains = context.within(0.1, 0.5).map(shuffledGain, { ...untuned, lasso }, shuffles);
  const price = typeof penalty === "number" ? penalty : Math.max(leastPrice, ...chanceGains);

  const attempts = switches.map((variable, k): Attempt => {
    const sorted = sortedBy({ ...lagged, ...data }, variable);
    const share = 0.45 / switches.length;
    const problem = {
      model: regimeModel(sorted, tabulate(sorted), lasso),
      minSize,
      price: () => price,
      canBreak: variable.canBreak,
      progress: context.within(0.5 + k * share, 0.5 + (k + 1) * share).progress,
    };
    const proposal = method.propose(
      { data: sorted, problem },
      options,
      changes ?? maxChanges ?? Infinity,
    );
    const gain = singleGain(problem);
    const clustered = gain > price ? clusteredCount(proposal.partitions, price) : 0;
    const chosen = choosePartition(
      problem,
      proposal,
      changes ?? (penalty === "clustered" ? clustered : undefined),
    );
    const looksFurther =
      relax && shrinkage !== "bic" && penalty === undefined && changes === undefined;
    const best =
      looksFurther && chosen.changePoints.length > 0
        ? withFurther(sorted, problem, chosen, { most: maxChanges ?? Infinity, seed: context.seed })
        : chosen;
    const beaten = chanceGains.filter((chance) => chance >= gain).length;
    const pValue =
      shuffles > 0 ? Math.min(1, (switches.length * (1 + beaten)) / (1 + shuffles)) : undefined;
    return {
      variable,
      problem,
      proposal,
      best,
      pValue,
      criterion: criterionOf(problem, best, data, isPaper),
    };
  });
  return { attempts, winner: bestAttempt(attempts, changes), lasso, price };
}
