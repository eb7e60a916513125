import { CONTRACT_VERSION, defineDetector, invalidOption, segmentBounds } from "@breakline/core";
import type { Context, Panel, Series } from "@breakline/core";
import { meanAndSd, requireWithin } from "@breakline/core/internal";
import { median, riceNoise } from "@breakline/core-stats";
import { describePosterior, massAtFirstRows, overUserRows } from "@breakline/core-stats/internal";
import { warnIfSerial, rescale, rowDistribution, rowSpans } from "@breakline/core-stats/internal";
import { sum, tracePanel } from "@breakline/core-stats/internal";
import type { PosteriorDetails, RowDistribution } from "@breakline/core-stats/internal";
import { requireModerateScale } from "../shared/options.js";
import { openEndedProgress } from "../shared/progress.js";
import { varianceFloor } from "../shared/rounding.js";
import { looksHeavyTailed, tameTails } from "../shared/tame-tails.js";
import { productOf, type Fit } from "./ascent.js";
import { createLayout, type Layout } from "./layout.js";
import { autoregression, chooseOrder, fixedMean, type MeanModel } from "./mean-model.js";
import { priscaOptions, type PriscaOptions } from "./options.js";
import { anyEffectAt, isDiffuse, sharpEffects, supportedEffects } from "./read-out.js";
import { fitEffects } from "./search.js";
import { smoothTrend } from "./trend.js";
import { EffectUpdater } from "./updater.js";

export interface PriscaDetails extends PosteriorDetails {
  /** For each change, the posterior of its row. */
  readonly locations: readonly RowDistribution[];
  /** The fitted standard deviation at each row. */
  readonly sd: ArrayLike<number | null>;
  /** The evidence lower bound after each sweep of the last fit, up to a constant. */
  readonly elbo: readonly number[];
  /** With `order`: the autoregressive coefficients, from lag 1. */
  readonly coefficients?: ArrayLike<number>;
  /** With `trend`: its value at each row. */
  readonly trend?: ArrayLike<number | null>;
}

const TAMED =
  " The values were replaced by normal scores, so each sd is that of a normal distribution with the same quartiles.";
const MOST_AUTO_ORDER = 5;
/** Every effect holds a few numbers for every cell. */
const MOST_EFFECT_CELLS = 10_000_000;
const MOST_AUTO_EFFECTS = 200;
const INSTEAD = "Set `bins` to pool them, or use the method optimal with the cost variance.";
const CELL_LIMIT = { subject: "prisca", unit: "rows", limit: 200_000, instead: INSTEAD };
const TREND_LIMIT = {
  subject: "prisca with `trend`",
  unit: "rows",
  limit: 5000,
  instead: "Set `transform` to diff instead.",
};

interface Scaled {
  readonly values: Float64Array;
  readonly centre: number;
  readonly scale: number;
}

interface Fitted {
  readonly fit: Fit;
  readonly layout: Layout;
}

function scaleValues(values: Float64Array, { preset, zeroMean, trend }: PriscaOptions): Scaled {
  const present = values.filter((value) => !Number.isNaN(value));
  const centre = zeroMean || preset === "paper" ? 0 : median(present);
  const [mean, sd] = meanAndSd(present);
  const size = trend ? riceNoise(present) : Math.hypot(mean - centre, sd);
  if (preset === "paper") requireModerateScale(size);
  const scale = preset === "paper" ? 1 : size;
  return { values: rescale(values, centre, scale), centre, scale };
}

/** Undefined where too few rows are in use. */
function fitWithOrder(
  series: Series,
  { values }: Scaled,
  order: number,
  options: PriscaOptions,
  context: Context,
): Fitted | undefined {
  const layout = createLayout(series, options, order, varianceFloor(values));
  const { counts } = layout;
  requireWithin(counts.length, CELL_LIMIT);
  const places = counts.filter((count) => count > 0).length - 1;
  if (places < 1 || sum(counts) < options.power * (2 * order + 4)) return undefined;

  const hasBaseline = options.preset !== "paper";
  const room = Math.min(places, Math.floor(MOST_EFFECT_CELLS / counts.length));
  const paperEffects = Math.min(room, Math.max(1, Math.floor(counts.length / 30)));
  const effects = options.effects ?? (hasBaseline ? "auto" : paperEffects);
  if (effects !== "auto" && effects > room) {
    throw invalidOption("effects", effects, `at most ${room} for this data`);
  }
  const tick = openEndedProgress(context, 500);
  function createMean(): MeanModel {
    if (options.trend) return smoothTrend(values, layout, tick);
    if (order === 0) return fixedMean(values, layout);
    return autoregression(values, layout, order, hasBaseline && !options.zeroMean);
  }
  const updater = new EffectUpdater(counts, options, hasBaseline);
  try {
    const mostEffects = Math.min(room, MOST_AUTO_EFFECTS);
    const settings = { ...options, updater, counts, hasBaseline, mostEffects, tick };
    return { fit: fitEffects(createMean, effects, settings), layout };
  } finally {
    updater.release();
  }
}

function changeRows({ fit, layout }: Fitted, prune: boolean): number[] {
  const sharp = sharpEffects(fit, layout.counts);
  const effects = prune ? supportedEffects(sharp, fit.meanModel.squares, layout.counts) : sharp;
  return effects.map(({ set }) => layout.cells.edges[set.mode]);
}

/** Fits again on normal scores where the first fit leaves heavy tails, which would pass for changes. */
function fitRobustly(
  series: Series,
  options: PriscaOptions,
  context: Context,
): { result?: Fitted; scaled: Scaled; order: number; tamed?: Float64Array } {
  const { values } = series.columns[0];
  const scaled = scaleValues(values, options);
  const order = resolveOrder(series, scaled, options, context.within(0, 0.5));
  const fitTo = (data: Scaled): Fitted | undefined =>
    fitWithOrder(series, data, order, options, context);
  const result = fitTo(scaled);
  const mayTame = options.preset !== "paper" && !options.trend && !options.period;
  const tames =
    options.normalScores ??
    (mayTame && result !== undefined && looksHeavyTailed(values, changeRows(result, true)));
  if (!result || !tames) return { result, scaled, order };
  const tamed = tameTails(values, scaled.centre, (scores) => {
    const pilot = fitTo(scaleValues(scores, options));
    return pilot && !options.period ? changeRows(pilot, true) : [];
  });
  const rescaled = scaleValues(tamed, options);
  return { result: fitTo(rescaled), scaled: rescaled, order, tamed };
}

/** Orders are compared under the variances that the highest of them finds. */
function resolveOrder(
  series: Series,
  scaled: Scaled,
  options: PriscaOptions,
  context: Context,
): number {
  if (options.order !== "auto") return options.order;
  const most = Math.min(MOST_AUTO_ORDER, Math.floor(series.rows / 10));
  const pilot = fitWithOrder(series, scaled, most, options, context);
  if (!pilot) return 0;
  const weights = pilot.layout.rowWeights(productOf(pilot.fit.effects));
  return chooseOrder(scaled.values, weights, most, options.preset !== "paper" && !options.zeroMean);
}

function warnAbout(fit: Fit, counts: Float64Array, context: Context): void {
  if (!fit.converged) {
    context.warn(
      "not-converged",
      "The fit had not converged when it stopped. Raise `maxIterations`.",
    );
  }
  if (!fit.posteriors.some((effect) => isDiffuse(effect, counts))) {
    const message = `All ${fit.posteriors.length} \`effects\` are in use, so there may be more changes.`;
    context.warn("too-few-effects", message);
  }
}

function curvePanel(title: string, name: string, values: Float64Array, overlay = false): Panel {
  return { kind: "curve", title, label: name, lines: [{ name, values }], overlay };
}

/**
 * A product of single scale effects, fitted by variational inference.
 *
 * @example
 * const { series } = simulate("spread", { rows: 200, at: [120], size: 8 });
 * prisca(series).changePoints; // => [ 120 ]
 */
export const prisca = defineDetector<typeof priscaOptions, PriscaDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "prisca",
  summary: "Changes in variance, each with a credible set, without sampling",
  citation:
    'Cappello and Madrid Padilla, "Bayesian variance change point detection with credible sets"',
  input: {
    minRows: 4,
    maxColumns: 1,
    missingValues: true,
    instead: "The method tv-hmm finds changes in the covariance of many columns.",
  },
  options: priscaOptions,
  run(series, options, context) {
    if (options.trend && options.order !== 0) {
      throw invalidOption("order", options.order, "0 when `trend` is set");
    }
    if (options.trend && options.normalScores) {
      throw invalidOption("normalScores", true, "off when `trend` is set");
    }
    if (options.trend) requireWithin(series.rows, TREND_LIMIT);
    const { name, values } = series.columns[0];
    const { result, scaled, order, tamed } = fitRobustly(series, options, context);
    if (!result) {
      context.warn("too-short", "Too few rows or batches have values to look for a change.");
      return { changes: [] };
    }
    const { fit, layout } = result;
    const { cells, counts } = layout;
    const { squares, coefficients } = fit.meanModel;
    warnAbout(fit, counts, context);

    const prune = options.prune ?? options.preset !== "paper";
    const sharp = sharpEffects(fit, counts);
    const effects = prune ? supportedEffects(sharp, squares, counts) : sharp;
    const located = effects.map(({ set }) => ({
      index: cells.edges[set.mode],
      spans: rowSpans(set, cells),
    }));
    const byRow = massAtFirstRows(anyEffectAt(effects, cells.count), cells);
    const { changes, details, panels } = describePosterior(located, byRow, options.level, series);
    const modes = effects.map(({ set }) => set.mode);
    const parameters = segmentBounds(modes, cells.count).map(([start, end]) => {
      const variance = sum(squares.subarray(start, end)) / sum(counts.subarray(start, end));
      return { sd: [scaled.scale * Math.sqrt(variance)] };
    });
    const precisions = productOf(fit.effects);
    const sd = values.map((_, row) => scaled.scale / Math.sqrt(precisions[layout.cellOfRow[row]]));
    const trend = fit.meanModel.trend?.map((value) => scaled.centre + scaled.scale * value);
    const folded = options.period
      ? " The changes are phases, given as rows of the first cycle."
      : "";
    if (order === 0 && !options.trend && !options.period)
      warnIfSerial(series, changes, context, "Set `order` to auto, or turn `trend` on.");
    return {
      changes,
      parameters,
      residuals: tamed ? [] : trend && [{ name, values: values.map((x, row) => x - trend[row]) }],
      chosen: { effects: fit.posteriors.length, order, prune, normalScores: tamed !== undefined },
      details: {
        explanation: `The precision is a product of effects, each of which rescales it from one unknown row on.${folded}${tamed ? TAMED : ""}`,
        ...details,
        converged: fit.converged,
        locations: effects.map(({ probabilities }) =>
          rowDistribution(probabilities, (cell) => cells.edges[cell], series),
        ),
        sd: overUserRows(sd, series, NaN),
        elbo: fit.trace,
        coefficients,
        trend: trend && overUserRows(trend, series, NaN),
        panels: [
          ...panels,
          curvePanel("Fitted standard deviation", "sd", sd),
          ...(trend ? [curvePanel("Trend", name, trend, true)] : []),
          tracePanel("evidence lower bound", fit.trace),
        ],
      },
    };
  },
});
