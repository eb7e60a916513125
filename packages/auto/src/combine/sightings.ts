import { countBelow } from "@breakline/core-stats/internal";
import type { ColumnFit } from "../column/fit-column.js";
import { seriesRow, valuesBefore, type Observed } from "../column/observed.js";
import type { Finding } from "../evidence/track.js";
import { heightAt } from "../fit/signal.js";
import type { Sighting } from "./gather.js";

/**
 * An outlier beside a step tells nothing of its side through the value that stands in for it. So
 * the step goes where the outliers' own values put it, and its interval takes in all of them.
 */
function besideOutliers(fit: ColumnFit, found: Finding, i: number): Finding {
  const { outliers, column, centre, scale, season, level, logScale } = fit;
  const isOutlier = (row: number): boolean => outliers[countBelow(outliers, row)] === row;
  function leansRight(row: number): boolean {
    const value =
      ((logScale?.forward(column.values[row]) ?? column.values[row]) - centre) / scale -
      (season?.[row] ?? 0);
    const [left, right] = [i, i + 1].map((at) =>
      Math.abs(value - heightAt(level.outline.lines[at], column.positions[row])),
    );
    return right < left;
  }
  let [low, high] = found.interval;
  while (isOutlier(low - 1)) low--;
  while (isOutlier(high)) high++;
  let { index } = found;
  while (index < found.last && isOutlier(index) && !leansRight(index)) index++;
  while (index > found.first && isOutlier(index - 1) && leansRight(index - 1)) index--;
  return {
    ...found,
    index,
    interval: [Math.max(1, low), Math.min(column.values.length - 1, high)],
  };
}

export function inSeriesRows(
  column: Observed,
  position: number,
  found: Finding,
): Omit<Sighting, "track"> {
  // A change before a value may lie anywhere in the gap that precedes it.
  const earliest = (at: number): number => seriesRow(column, at - 1) + 1;
  return {
    ...found,
    column: position,
    index: seriesRow(column, found.index),
    interval: [earliest(found.interval[0]), seriesRow(column, found.interval[1])],
    first: earliest(found.first),
    last: seriesRow(column, found.last),
    deviance: (row) => found.deviance(valuesBefore(column, row)),
  };
}

/** All of a column's findings, in the rows of the series. */
export function sightingsOf(fit: ColumnFit, position: number): Sighting[] {
  const { column, level, spread, breaks = [] } = fit;
  const inLevel = level.findings.map((found, i) => ({
    ...inSeriesRows(column, position, besideOutliers(fit, found, i)),
    track: level,
  }));
  const others = [spread?.findings ?? [], breaks].flatMap((track: readonly Finding[]) =>
    track.map((found) => ({ ...inSeriesRows(column, position, found), track })),
  );
  return [...inLevel, ...others];
}
