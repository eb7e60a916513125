import { originalRow, timeLabel } from "@breakline/core";
import type { Change, ChangeSize, Outlier, Panel, Series } from "@breakline/core";
import { changeSize, meanAndSd } from "@breakline/core/internal";
import { locationInterval } from "../inference/interval.js";
import { rankMovedColumns } from "../inference/moved-columns.js";
import type { Baseline } from "./baseline.js";
import type { Savings, StandardColumn } from "./savings.js";

const MOST_LANES = 30;

/** A stretch away from the normal state, over the rows `[start, end)`. */
export interface Episode {
  readonly start: number;
  readonly end: number;
  /** The time labels of its first and last rows. */
  readonly firstTime?: string;
  readonly lastTime?: string;
  /** The columns that it affects, the clearest first. */
  readonly columns: readonly string[];
  /** For each of those, its mean and sd, with the normal state as `before`. */
  readonly sizes: readonly ChangeSize[];
  /** What it saves in -2 log-likelihood, beyond its penalty. */
  readonly score: number;
}

/** In the rows that the detector saw. */
export function describeEpisode(
  series: Series,
  baselines: readonly Baseline[],
  savings: Savings,
  [start, end]: readonly [number, number],
): Episode {
  // The optimum takes in any column that pays its small price, so naming one needs a test.
  const evidence = series.columns.map(({ name }, j) => {
    const { autocorrelation } = baselines[j];
    const statistic = (savings.of(j, start, end) * (1 - autocorrelation)) / (1 + autocorrelation);
    return { name, statistic, degrees: savings.degrees };
  });
  const columns = rankMovedColumns(evidence);
  return {
    start,
    end,
    firstTime: timeLabel(series, start),
    lastTime: timeLabel(series, end - 1),
    columns,
    sizes: columns.flatMap((name) => {
      const j = series.columns.findIndex((column) => column.name === name);
      const [mean, sd] = meanAndSd(series.columns[j].values, start, end);
      return [
        changeSize(name, "mean", baselines[j].level, mean),
        changeSize(name, "sd", baselines[j].sd, sd),
      ];
    }),
    score: savings.measure(start, end),
  };
}

export function inOriginalRows(episode: Episode, series: Series): Episode {
  return {
    ...episode,
    start: originalRow(series, episode.start),
    end: originalRow(series, episode.end - 1) + 1,
  };
}

/** The episodes' starts and ends. One that ends where the next starts gives one change. */
export function episodeChanges(
  episodes: readonly Episode[],
  savings: Savings,
  { rows, minSize, inflation }: { rows: number; minSize: number; inflation: number },
): Change[] {
  const loss = (start: number, end: number): number => -savings.measure(start, end) / inflation;
  return episodes.flatMap(({ start, end, columns, score }, i) => {
    const [previous, next] = [episodes[i - 1], episodes[i + 1]] as (Episode | undefined)[];
    const isJoined = next?.start === end;
    const changes: Change[] = [];
    if (start > (previous?.end ?? 0)) {
      const profile = { index: start, first: previous?.end ?? 1, last: end - minSize };
      const interval = locationInterval({ ...profile, deviance: (row) => loss(row, end) });
      changes.push({ index: start, interval, score, columns });
    }
    if (end === rows) return changes;
    const interval = locationInterval({
      index: end,
      first: start + minSize,
      last: isJoined ? next.end - minSize : (next?.start ?? rows - 1),
      deviance: (row) => loss(start, row) + (isJoined ? loss(row, next.end) : 0),
    });
    const moved = isJoined ? [...new Set([...columns, ...next.columns])] : columns;
    return [...changes, { index: end, interval, score, columns: moved }];
  });
}

/** The values, with NaN in the episodes. */
export function outsideEpisodes(values: Float64Array, episodes: readonly Episode[]): Float64Array {
  const outside = values.slice();
  for (const { start, end } of episodes) outside.fill(NaN, start, end);
  return outside;
}

/** The extreme values outside the episodes, and the series with NaN in their place. */
export function singleAnomalies(
  series: Series,
  standard: readonly StandardColumn[],
  episodes: readonly Episode[],
  price: number,
): { outliers: Outlier[]; rest: Series } {
  const isInEpisode = new Uint8Array(series.rows);
  for (const { start, end } of episodes) isInEpisode.fill(1, start, end);
  const outliers: Outlier[] = [];
  const columns = series.columns.map(({ name, values }, j) => ({
    name,
    values: values.map((value, index) => {
      if (isInEpisode[index] || standard[j].values[index] ** 2 <= price) return value;
      outliers.push({ index, column: name, value });
      return NaN;
    }),
  }));
  return { outliers: outliers.sort((a, b) => a.index - b.index), rest: { ...series, columns } };
}

export function episodePanels(episodes: readonly Episode[], series: Series): Panel[] {
  if (episodes.length === 0) return [];
  const lanes = series.columns.map(({ name }) => ({
    name,
    spans: episodes
      .filter(({ columns }) => columns.includes(name))
      .map(({ start, end }) => [start, end - 1] as const),
  }));
  const rows = episodes.map((episode) => {
    const {
      start,
      end,
      firstTime = start,
      lastTime = end - 1,
      sizes,
    } = inOriginalRows(episode, series);
    const [{ column, before, after }, spread] = sizes;
    return [firstTime, lastTime, end - start, column, before, after, spread.before, spread.after];
  });
  const header = [
    "first",
    "last",
    "rows",
    "column",
    "normal mean",
    "its mean",
    "normal sd",
    "its sd",
  ];
  return [
    {
      kind: "spans",
      title: "Episodes",
      lanes: lanes.filter(({ spans }) => spans.length > 0).slice(0, MOST_LANES),
    },
    { kind: "table", title: "Each episode beside the normal state", header, rows },
  ];
}
