import { CONTRACT_VERSION, defineDetector } from "@breakline/core";
import type { Context, Panel, SegmentParameters, Series } from "@breakline/core";
import { listNames, meanAndSd, requireWithin } from "@breakline/core/internal";
import { fromColumns, toRows } from "@breakline/core-linalg";
import { independentColumns, invertCholesky } from "@breakline/core-linalg/internal";
import { riceNoise } from "@breakline/core-stats";
import { credibleSet, describePosterior, differences } from "@breakline/core-stats/internal";
import { meanProducts, warnIfSerial, rescale } from "@breakline/core-stats/internal";
import { rowDistribution, standardise, tracePanel } from "@breakline/core-stats/internal";
import type { PosteriorDetails, RowDistribution } from "@breakline/core-stats/internal";
import { capMessage, CITATION } from "../boundaries/count.js";
import { requireModerateScale } from "../shared/options.js";
import { openEndedProgress } from "../shared/progress.js";
import { membership } from "./chain.js";
import { boundaryModes, type Fit } from "./inference.js";
import { tvHmmOptions } from "./options.js";
import { factorOrRefuse, type Regime } from "./regime.js";
import { search } from "./search.js";

export interface TvHmmDetails extends PosteriorDetails {
  /** For each change, the posterior of its row. */
  readonly locations: readonly RowDistribution[];
  /** For each regime of the final fit, the probability that a row belongs to it. */
  readonly memberships: readonly RowDistribution[];
  /** For each segment, the posterior mean of its precision matrix over the `modelledColumns`. */
  readonly precisions: readonly (readonly (readonly (number | null)[])[])[];
  readonly modelledColumns: readonly string[];
  /** The evidence lower bound at each iteration, for the scaled data. */
  readonly elbo: readonly number[];
}

interface ScaledColumn {
  readonly name: string;
  readonly values: Float64Array;
  readonly centre: number;
  readonly scale: number;
}

const WORK_LIMIT = {
  subject: "tv-hmm",
  unit: "rows times squared columns",
  limit: 20_000_000,
  instead: "Choose fewer `columns`, or use the method mid.",
};

/** A column that the others determine would favour long regimes without end, so it is left out. */
function scaleColumns({ columns }: Series, isPaper: boolean, context: Context): ScaledColumn[] {
  const steps = columns.map(({ values }) => differences(standardise(values).values));
  const kept = independentColumns(meanProducts(steps)).map((j) => columns[j]);
  if (kept.length < columns.length) {
    const dropped = listNames(columns.filter((column) => !kept.includes(column)));
    context.warn(
      "collinear-columns",
      `The model ignores ${dropped}, which other columns determine.`,
    );
  }
  return kept.map(({ name, values }) => {
    if (isPaper) requireModerateScale(riceNoise(values));
    const [centre, scale] = isPaper ? [0, 1] : [meanAndSd(values)[0], riceNoise(values)];
    return { name, values: rescale(values, centre, scale), centre, scale };
  });
}

function describeRegime(
  { mean, precision }: Regime,
  columns: readonly ScaledColumn[],
): { means: number[]; sds: number[]; correlation: number[][]; precision: number[][] } {
  const covariance = toRows(invertCholesky(factorOrRefuse(precision)));
  const sds = covariance.map((row, i) => Math.sqrt(row[i]));
  return {
    means: columns.map(({ centre, scale }, i) => centre + scale * mean[i]),
    sds: columns.map(({ scale }, i) => scale * sds[i]),
    correlation: covariance.map((row, i) => row.map((entry, j) => entry / sds[i] / sds[j])),
    precision: toRows(precision).map((row, i) =>
      row.map((entry, j) => entry / columns[i].scale / columns[j].scale),
    ),
  };
}

function describeSegments(
  fit: Fit,
  points: readonly number[],
  columns: readonly ScaledColumn[],
  series: Series,
): { parameters: SegmentParameters[]; precisions: number[][][]; panels: Panel[] } {
  const modes = boundaryModes(fit);
  const edges = [0, ...points, series.rows];
  const regimes = edges
    .slice(0, -1)
    .map((start) =>
      describeRegime(fit.regimes[modes.findLastIndex((mode) => mode <= start)], columns),
    );
  const names = columns.map(({ name }) => name);
  const parameters = regimes.map(({ means, sds }, i) => {
    const moments = series.columns.map(({ name, values }) => {
      const j = names.indexOf(name);
      return j < 0 ? meanAndSd(values, edges[i], edges[i + 1]) : [means[j], sds[j]];
    });
    return { mean: moments.map(([mean]) => mean), sd: moments.map(([, sd]) => sd) };
  });
  const panel: Panel = {
    kind: "matrix",
    title: "Correlations",
    rowLabels: names,
    columnLabels: names,
    frames: regimes.map(({ correlation }, i) => ({
      name: `segment ${i + 1}`,
      values: correlation,
    })),
  };
  const precisions = regimes.map(({ precision }) => precision);
  return { parameters, precisions, panels: names.length > 1 ? [panel] : [] };
}

/**
 * The variational time-varying hidden Markov model.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * tvHmm(series).changePoints; // => [ 60 ]
 */
export const tvHmm = defineDetector<typeof tvHmmOptions, TvHmmDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "tv-hmm",
  summary: "Changes in the mean or covariance of several columns, each with a credible set",
  citation: CITATION,
  input: {
    minRows: 6,
    maxRows: 200_000,
    maxColumns: 100,
    instead: "The methods optimal and mid take larger data.",
  },
  options: tvHmmOptions,
  run(series, options, context) {
    const { rows } = series;
    const least = 2 * (series.columns.length + 2);
    if (rows < least) {
      const message = `The series is too short to split: tv-hmm needs ${least} rows for ${series.columns.length} columns, and there are ${rows}.`;
      context.warn("too-short", message);
      return { changes: [] };
    }
    requireWithin(rows * series.columns.length ** 2, WORK_LIMIT);
    const isPaper = options.preset === "paper";
    const columns = scaleColumns(series, isPaper, context);
    const size = columns.length;
    const prior = isPaper
      ? { meanPrecision: size, degrees: size, scatter: 1 / size }
      : { meanPrecision: 0.01, degrees: size + 2, scatter: size + 2 };
    const data = fromColumns(columns.map(({ values }) => values));
    const result = search(
      { data, prior, tick: openEndedProgress(context, 30) },
      options,
      context.seed,
    );
    const { points, fit, honest } = result;
    if (result.cappedAt !== undefined) context.warn("max-changes", capMessage(result.cappedAt));
    if (!fit.converged) {
      const message =
        "The evidence bound had not settled when the fit stopped. Raise `maxIterations`, or turn `prune` on.";
      context.warn("not-converged", message);
    }

    const { ranges, marginals } = honest.chain;
    const probabilities = new Float64Array(rows);
    marginals.forEach((marginal, k) =>
      marginal.forEach((chance, i) => {
        const row = ranges[k].low + i;
        if (row > 0 && row < rows) probabilities[row] = Math.min(1, probabilities[row] + chance);
      }),
    );
    const located = result.honestBoundaries.map((k, i) => {
      const { low, high } = ranges[k];
      const [start, end] = [Math.max(low, 1) - low, Math.min(high, rows - 1) - low + 1];
      const { spans } = credibleSet(marginals[k], options.level, start, end);
      return { index: points[i], spans: spans.map(([a, b]) => [low + a, low + b] as const) };
    });
    const { changes, details, panels } = describePosterior(
      located,
      probabilities,
      options.level,
      series,
    );
    const shares = honest.regimes.map((_, k) => membership(honest.chain, k));
    const fromLowest = (values: Float64Array, k: number, from = series): RowDistribution =>
      rowDistribution(values, (i) => ranges[k].low + i, from);
    const lines = shares.map((values, k) => {
      const seen = fromLowest(values, k, { ...series, originalRows: undefined });
      return { name: `regime ${k + 1}`, rows: seen.rows, values: seen.probabilities };
    });
    const segments = describeSegments(fit, points, columns, series);
    warnIfSerial(series, changes, context);
    return {
      changes,
      parameters: segments.parameters,
      chosen: result.chosen,
      details: {
        explanation:
          "Each regime is normal, with a mean and a covariance of its own, and the boundaries between regimes were fitted by variational EM.",
        ...details,
        converged: fit.converged,
        locations: result.honestBoundaries.map((k) => fromLowest(marginals[k], k)),
        memberships: shares.map((values, k) => fromLowest(values, k)),
        precisions: segments.precisions,
        modelledColumns: columns.map(({ name }) => name),
        elbo: fit.trace,
        panels: [
          ...panels,
          { kind: "curve", title: "Regime of each row", label: "probability", lines },
          ...segments.panels,
          tracePanel("evidence lower bound", fit.trace),
        ],
      },
    };
  },
});
