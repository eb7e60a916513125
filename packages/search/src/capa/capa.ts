import { CONTRACT_VERSION, defineDetector, invalidOption, segmentBounds } from "@breakline/core";
import type { Details, Series } from "@breakline/core";
import { requireWithin, summariseSegment } from "@breakline/core/internal";
import type { Baseline } from "./baseline.js";
import { describeEpisode, episodeChanges, episodePanels, inOriginalRows } from "./describe.js";
import { outsideEpisodes, singleAnomalies, type Episode } from "./describe.js";
import { capaOptions, type CapaOptions } from "./options.js";
import { bestEpisodes, type EpisodeSizes } from "./programme.js";
import { Savings, type Penalties } from "./savings.js";
import { scaleColumn } from "./scores.js";
import { warnIfNoNormalState, warnOfOutlierPairs } from "./doubts.js";

/** With more columns, chance alone defeats the bounds on blocks, and every start is tried. */
const MOST_COLUMNS_BOUNDED = 16;
const MOST_UNBOUNDED_WORK = 5e9;

export interface CapaDetails extends Details {
  readonly episodes: readonly Episode[];
  /** Each column's normal state. */
  readonly baselines: readonly Baseline[];
}

function episodeSizes(options: CapaOptions, { rows, columns }: Series): EpisodeSizes {
  const { minSize = options.model === "mean" ? 2 : 4, maxSize = Infinity } = options;
  if (maxSize < minSize)
    throw invalidOption("maxSize", maxSize, `at least \`minSize\`, which is ${minSize}`);
  if (columns.length > MOST_COLUMNS_BOUNDED) {
    requireWithin(rows * Math.min(rows, maxSize) * columns.length, {
      subject: `capa with over ${MOST_COLUMNS_BOUNDED} columns`,
      unit: "cells (rows times columns times the longest episode)",
      limit: MOST_UNBOUNDED_WORK,
      instead: "Set `maxSize`.",
    });
  }
  return { minSize, maxSize };
}

/** The penalties for few columns and for all are those of the subset paper's first two regimes. */
function choosePenalties(
  options: CapaOptions,
  { rows, columns }: Series,
  inflation: number,
): Penalties {
  const parameters = options.model === "mean" ? 1 : 2;
  // The normal state is itself an estimate, which matters in a short series.
  const caution = options.preset === "paper" ? 1 : 1 + 2.5 / Math.sqrt(rows);
  const { penalty: episode = caution * inflation * (2 + parameters) * Math.log(rows) } = options;
  const column = inflation * (1 + parameters) * Math.log(columns.length);
  const { anomalyPenalty = inflation * (3 * Math.log(rows) + 2 * Math.log(columns.length)) } =
    options;
  const degrees = inflation * parameters * columns.length;
  const everyColumn = degrees + Math.sqrt(2 * degrees * episode) + episode;
  return { episode, column, everyColumn, anomaly: anomalyPenalty };
}

/**
 * Collective and point anomalies: the episodes and single values that leave one normal state.
 *
 * @example
 * const { series } = simulate("steps", { rows: 300, at: [200, 230], size: 8 });
 * capa(series).changePoints; // => [ 200, 230 ]
 */
export const capa = defineDetector<typeof capaOptions, CapaDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "capa",
  summary: "Episodes and single anomalies, in a series that returns to one normal state",
  citation:
    'Fisch, Eckley and Fearnhead, "A linear time method for the detection of collective and point anomalies", and "Subset multivariate collective and point anomaly detection"',
  input: { minRows: 8, maxRows: 20_000_000 },
  options: capaOptions,
  run(series, options, context) {
    const { rows, columns } = series;
    const sizes = episodeSizes(options, series);
    const scaled = columns.map(({ values }) => scaleColumn(values, options.preset === "paper"));
    const baselines = scaled.map(({ baseline }) => baseline);
    const standard = scaled.map((column) => column.standard);
    const searched = scaled.map((column) => column.searched);
    const autocorrelation = baselines.reduce(
      (most, each) => Math.max(most, each.autocorrelation),
      0,
    );
    const inflation = (1 + autocorrelation) / (1 - autocorrelation);
    const penalties = choosePenalties(options, series, inflation);
    const savings = new Savings(searched, options.model !== "mean", penalties);

    const found = bestEpisodes(savings, rows, sizes, context.progress);
    const episodes = found.episodes.map((range) =>
      describeEpisode(series, baselines, savings, range),
    );
    const changes = episodeChanges(episodes, savings, { rows, minSize: sizes.minSize, inflation });
    const { outliers, rest } = singleAnomalies(series, standard, episodes, penalties.anomaly);
    warnIfNoNormalState(episodes, scaled, series, context);
    warnOfOutlierPairs(episodes, scaled, series, context);
    const parameters = segmentBounds(
      changes.map(({ index }) => index),
      rows,
    ).map(([start, end]) => {
      const summary = summariseSegment(rest, start, end);
      return summary.mean.some(Number.isNaN) ? summariseSegment(series, start, end) : summary;
    });
    return {
      changes,
      parameters,
      objective: -found.saving,
      chosen: {
        penalty: penalties.episode,
        anomalyPenalty: penalties.anomaly,
        minSize: sizes.minSize,
      },
      residuals: rest.columns.map(({ name, values }, j) => ({
        name,
        values: outsideEpisodes(
          searched[j] === standard[j] ? values : searched[j].values,
          episodes,
        ),
      })),
      details: {
        explanation: `Episodes away from one normal state: ${episodes.length}, whose starts and ends are the changes. Single anomalies: ${outliers.length}.`,
        exact: true,
        episodes: episodes.map((episode) => inOriginalRows(episode, series)),
        outliers,
        baselines,
        panels: episodePanels(episodes, series),
      },
    };
  },
});
