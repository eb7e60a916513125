import { CONTRACT_VERSION, defineDetector, invalidOption, segmentBounds } from "@breakline/core";
import type { Context, Findings, Panel, Series } from "@breakline/core";
import { replaceWildValues, sum } from "@breakline/core-stats/internal";
import type { BreakRule } from "@breakline/solvers/internal";
import { inOrder, type OrderedDetails } from "../design/order.js";
import { automaticBlockSizes, fuse, type FusedFit } from "./fuse.js";
import { countNonzero, logResidualTerm, type LinearModel, type SparseFit } from "./model.js";
import { buildModel } from "./models.js";
import { tbflOptions, type TbflOptions } from "./options.js";
import { prune } from "./prune.js";
import { locateClusters, peakJumps, thresholdCoefficients, thresholdJumps } from "./threshold.js";
import type { RegressionFit } from "../design/fit.js";

export interface TbflDetails extends OrderedDetails {
  /** Each block size that was tried. */
  readonly blockSizes?: readonly {
    readonly size: number;
    readonly hbic: number;
    readonly changes: number;
  }[];
}

interface Attempt {
  readonly fused: Pick<FusedFit, "blockSize" | "edges" | "jumps" | "penalty" | "converged">;
  readonly changePoints: readonly number[];
  readonly fits: readonly SparseFit[];
  readonly gains?: readonly number[];
  readonly hbic: number;
}

type Settings = TbflOptions & { readonly penalty: number; readonly canBreak: BreakRule };

const FEWEST_BLOCKS = 3;
/** Fewer leave no row to hold out. */
const MIN_ROWS = 10;
const HBIC_WEIGHT = 1.5;

function hbic({ rows, dimension, data }: LinearModel, fits: readonly SparseFit[]): number {
  const squares = data.responses.map((_, i) =>
    sum(fits.map(({ residualSquares }) => residualSquares[i])),
  );
  const nonzero = sum(fits.map(({ coefficients }) => countNonzero(coefficients.data)));
  return logResidualTerm(squares, rows) + 2 * HBIC_WEIGHT * Math.log(dimension) * nonzero;
}

function attempt(
  model: LinearModel,
  blockSize: number,
  settings: Settings,
  context: Context,
): Attempt {
  const fused = fuse(model, blockSize, settings, context.within(0, 0.8).progress);
  const limits = {
    minSize: Math.max(model.isGraphical ? 10 : 2, Math.ceil(blockSize / 2)),
    canBreak: settings.canBreak,
  };
  const isPruned = settings.select === "pruned";
  const located = locateClusters(
    model,
    fused,
    isPruned ? peakJumps(fused) : thresholdJumps(model, fused),
    limits,
  );
  const found = isPruned
    ? prune(model, fused, located.changePoints, {
        ...limits,
        penalty: settings.penalty,
        progress: context.within(0.8, 1).progress,
      })
    : {
        changePoints: located.changePoints,
        fits: segmentBounds(located.changePoints, model.rows).map((bounds, k) =>
          thresholdCoefficients(model, bounds, located.coefficients[k], settings.refit),
        ),
      };
  fused.release();
  return { fused, ...found, hbic: hbic(model, found.fits) };
}

function blockSizesFor(
  model: LinearModel,
  { blockSize, blockSizes }: TbflOptions,
): readonly number[] {
  const most = Math.floor(model.rows / FEWEST_BLOCKS);
  if (blockSize !== undefined && blockSizes)
    throw invalidOption("blockSizes", blockSizes, "left out when `blockSize` is given");
  if (blockSize !== undefined && blockSize > most)
    throw invalidOption(
      "blockSize",
      blockSize,
      `at most ${most}, to leave ${FEWEST_BLOCKS} blocks`,
    );
  if (
    blockSizes &&
    (blockSizes.length === 0 || blockSizes.some((size) => !Number.isInteger(size) || size > most))
  ) {
    throw invalidOption(
      "blockSizes",
      blockSizes,
      `whole numbers of at most ${most}, to leave ${FEWEST_BLOCKS} blocks`,
    );
  }
  return blockSize === undefined ? (blockSizes ?? automaticBlockSizes(model)) : [blockSize];
}

function jumpPanel({ edges, jumps }: Attempt["fused"], offset: number): Panel {
  const line = {
    name: "jump",
    rows: edges.slice(0, -1).map((edge) => edge + offset),
    values: jumps,
  };
  return {
    kind: "curve",
    title: "Jumps of the block fused lasso",
    label: "squared size",
    lines: [line],
  };
}

function detect(
  series: Series,
  canBreak: BreakRule,
  options: TbflOptions,
  context: Context,
): Findings<TbflDetails> {
  const {
    model: name = series.response?.length ? "regression" : "mean",
    select = options.preset ?? "pruned",
  } = options;
  if (name === "var" && options.orderBy !== undefined)
    throw invalidOption(
      "orderBy",
      options.orderBy,
      "left out for an autoregression, whose rows must stay in time order",
    );
  const model = buildModel(name, series, options);
  for (const { code, message } of model.warnings) context.warn(code, message);
  if (model.rows < MIN_ROWS)
    throw invalidOption(
      "order",
      options.order,
      `at most ${series.rows - MIN_ROWS} for ${series.rows} rows`,
    );
  const { penalty = 2 * Math.log(model.rows) } = options;
  const attempts = blockSizesFor(model, options).map((size, k, sizes) =>
    attempt(
      model,
      size,
      { ...options, select, penalty, canBreak },
      context.within(k / sizes.length, (k + 1) / sizes.length),
    ),
  );
  const {
    fused,
    changePoints,
    fits,
    gains,
    hbic: objective,
  } = attempts.reduce((best, other) => (other.hbic < best.hbic - 1e-6 ? other : best));
  return {
    changes: changePoints.map((index, k) => ({
      index: index + model.offset,
      score: gains?.[k],
      columns: model.moved(fits[k].coefficients, fits[k + 1].coefficients),
    })),
    parameters: fits.map(model.describe),
    objective,
    chosen: {
      model: name,
      select,
      penalty,
      blockSize: fused.blockSize,
      jumpPenalty: fused.penalty.jump,
      levelPenalty: fused.penalty.level,
    },
    details: {
      explanation: `A block fused lasso for the ${name} model, with blocks of ${fused.blockSize} rows.`,
      exact: false,
      converged: fused.converged,
      blockSizes: attempts.map((each) => ({
        size: each.fused.blockSize,
        hbic: each.hbic,
        changes: each.changePoints.length,
      })),
      panels: [jumpPanel(fused, model.offset), model.panel(fits)],
    },
  };
}

interface TbflFit extends RegressionFit {
  /** Under the graphical model. */
  readonly edges?: readonly { from: string; to: string; partialCorrelation: number }[];
}

/**
 * The threshold block fused lasso: many changes in a sparse linear model of a long series.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * tbfl(series).changePoints; // => [ 60 ]
 */
export const tbfl = defineDetector<typeof tbflOptions, TbflDetails, TbflFit>({
  contractVersion: CONTRACT_VERSION,
  id: "tbfl",
  summary: "Many well-separated changes in sparse means, a regression, a graphical model or a VAR",
  citation:
    'Bai and Safikhani, "A unified framework for change point detection in high-dimensional linear models"',
  input: {
    response: "optional",
    constantColumns: "with-response",
    minRows: 2 * MIN_ROWS,
    maxRows: 1_000_000,
  },
  options: tbflOptions,
  run: (series, options, context) =>
    inOrder(series, options.orderBy, context, (sorted, canBreak) =>
      detect(
        options.preset ? sorted : replaceWildValues(sorted, context),
        canBreak,
        options,
        context,
      ),
    ),
});
