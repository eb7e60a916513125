import type { Context } from "@breakline/core";
import { repeatsShape } from "@breakline/nonparametric";
import { segmentWaveform } from "@breakline/nonparametric/internal";
import { searchedPValue } from "@breakline/search/internal";
import type { ColumnFit } from "../column/fit-column.js";
import { seriesRow } from "../column/observed.js";
import type { Rules } from "../fit/criterion.js";
import { FIRM_LEVEL, TUNING } from "../tuning.js";
import type { Event } from "./moves.js";

/** The method clasp accepts a split from this statistic on, at about a change's usual 5% level. */
const CLASP_THRESHOLD = 20;

/** Whether the fit leaves mere noise, or has cycles that keep the clock's time. */
function isAccountedFor({ season, column, level }: ColumnFit): boolean {
  if (season && column.isDated) return true;
  const { autocorrelation } = level.outline.noise;
  if (!season) return Math.abs(autocorrelation) < 3 / Math.sqrt(column.values.length);
  const isRough = autocorrelation < TUNING.shapeAutocorrelation;
  return (
    (isRough || level.outline.variance < TUNING.unseenShare ** 2) &&
    !repeatsShape(level.outline.residuals)
  );
}

/**
 * The changes of a column that repeats a shape which no cycle accounts for, such as a heartbeat.
 * Its level and spread swing with each repeat, so of `others` only the plainest steps stay.
 * Undefined for any other column.
 */
export function withShapeChanges(
  fit: ColumnFit,
  others: readonly Event[],
  rules: Rules,
  context: Context,
): Event[] | undefined {
  const { column } = fit;
  if (isAccountedFor(fit) || !repeatsShape(column.values)) return undefined;
  const rows = column.values.length;
  const threshold = CLASP_THRESHOLD / rules.sensitivity;
  const { changes, statistics, minSize } = segmentWaveform(column.values, { threshold }, context);
  // A cycle under smooth noise also repeats a shape, and clasp is blind to its changes in level.
  if (changes.length === 0 && fit.season && !repeatsShape(fit.level.outline.residuals))
    return undefined;
  const shapes = changes.map(({ index, score = 0.5 }, i): Event => {
    const gain = (statistics[i] * TUNING.changePrice) / CLASP_THRESHOLD;
    return {
      index: seriesRow(column, index),
      pValue: searchedPValue({ start: 0, index, end: rows, rows, gain, degrees: 1 }),
      score: gain,
      // The score is the area under a ROC curve, from 0.5 by chance to 1.
      prominence: Math.max(0, 2 * score - 1) ** 2,
      moves: [{ column: 0, aspects: ["shape"], isNamed: true }],
    };
  });
  const plain = others.filter(
    ({ index, pValue, prominence }) =>
      pValue <= FIRM_LEVEL &&
      prominence >= TUNING.shapeProminence &&
      shapes.every((shape) => Math.abs(shape.index - index) >= minSize),
  );
  return [...shapes, ...plain].sort((left, right) => left.index - right.index);
}
