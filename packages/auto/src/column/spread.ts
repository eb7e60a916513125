import { meanAndSd } from "@breakline/core/internal";
import { dot } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { prefixSums, rescale, serialDependence } from "@breakline/core-stats/internal";
import { locationInterval } from "@breakline/search/internal";
import { settle, type Finding } from "../evidence/track.js";
import { bestRow } from "../fit/best-row.js";
import type { Rules } from "../fit/criterion.js";
import { sketch, type Draft } from "../fit/draft.js";
import { Outline } from "../fit/outline.js";
import { distancesFrom, plus, whitenInPlace } from "../fit/rows.js";
import { heightAt, Signal } from "../fit/signal.js";
import { TUNING } from "../tuning.js";

/** Longer blocks would hide changes that come often. */
const LONGEST_BLOCK = 32;
/** Sizes that differ by a few percent make no difference to anyone. */
const SIZE_RESOLUTION = 0.01;

export interface Spread {
  readonly findings: readonly Finding[];
  readonly followsLevel: boolean;
  /** Each row's precision. Absent where the noise keeps its size. */
  readonly precisions?: Float64Array;
}

function blockMeans(values: Float64Array, block: number): Float64Array {
  if (block === 1) return values;
  const means = new Float64Array(Math.floor(values.length / block));
  for (let i = 0, row = 0; i < means.length; i++) {
    let total = 0;
    for (const end = row + block; row < end; row++) total += values[row];
    means[i] = total / block;
  }
  return means;
}

/** The residuals' autocorrelation at `lag`, where that is positive. */
function carriedOver(residuals: Float64Array, lag: number): number {
  const product = dot(residuals.subarray(lag), residuals.subarray(0, -lag));
  return Math.max(0, product / dot(residuals, residuals)) || 0;
}

/** The size of what each residual adds to the one `lag` rows before it. */
function surprises(
  residuals: Float64Array,
  changePoints: readonly number[],
  carried: number,
  lag: number,
): Float64Array {
  const sizes = residuals.slice();
  whitenInPlace(sizes, changePoints, carried, lag);
  // Where the residuals are nearly a smooth path, its slopes carry over as well.
  whitenInPlace(sizes, changePoints, carried ** TUNING.smoothnessPower, lag);
  return distancesFrom(sizes, 0);
}

/** Places changes that were found among blocks at their rows, by a gamma likelihood of the sizes. */
function placeInRows(
  found: readonly Finding[],
  sizes: Float64Array,
  block: number,
  minSize: number,
): Finding[] {
  const totals = prefixSums(sizes);
  const floor = 1e-6 * mean(sizes);
  const meanOf = (start: number, end: number): number =>
    floor + (totals[end] - totals[start]) / (end - start);
  const placed: Finding[] = [];
  found.forEach((finding, i) => {
    const [start, end] = [placed[i - 1]?.index ?? 0, block * found[i + 1]?.index || sizes.length];
    const guess = Math.min(end - minSize, Math.max(start + minSize, block * finding.index));
    const [before, after] = [meanOf(start, guess), meanOf(guess, end)];
    const ratios = sizes
      .slice(start, end)
      .map((size, at) => size / (start + at < guess ? before : after));
    const unit = (meanAndSd(ratios)[1] ** 2 * serialDependence(ratios).inflation) / 2 || 1;
    const deviance = (row: number): number =>
      ((row - start) * Math.log(meanOf(start, row)) + (end - row) * Math.log(meanOf(row, end))) /
      unit;
    const [low, high] = finding.interval;
    const first = Math.max(start + minSize, block * (low - 1));
    const last = Math.min(end - minSize, block * (high + 1));
    const index = bestRow({ first, last, deviance }, guess);
    const located = { index, first, last, deviance };
    placed.push({ ...finding, ...located, interval: locationInterval(located) });
  });
  return placed;
}

/** The part of the signal that a line in `levels` accounts for. */
function explainedBy(signal: Signal, levels: Float64Array): Float64Array {
  const line = signal.with({ positions: levels }).line(0, levels.length, 0);
  return levels.map((level) => heightAt(line, level) - line.level);
}

/** One measure of the noise's size, and the changes that it shows. */
interface View {
  readonly rowSizes: Float64Array;
  /** The log of each block's size, so that a change is a ratio. */
  readonly logs: Float64Array;
  readonly draft: Draft;
  readonly followsLevel: boolean;
  /** By how much the draft beats a size that never changes. */
  readonly margin: number;
}

/**
 * Finds how the noise about an outline changes in size, by the criterion that found the outline.
 * A long series is measured in blocks of rows, as a plot shows it. Where `levels` glide, noise that
 * follows them competes, so that it is not cut into a staircase.
 */
export function fitSpread(
  outline: Outline,
  residuals: Float64Array,
  levels: Float64Array | undefined,
  given: Rules,
): Spread {
  const { rows, positions, resolution } = outline.signal;
  const block = Math.min(LONGEST_BLOCK, Math.ceil(rows / TUNING.spreadBlocks));
  const minSize = Math.max(2, Math.ceil(given.minSize / block));
  const rules = { ...given, minSize, lastSize: minSize, stepsOnly: true };
  const blocks = block > 1 ? rescale(blockMeans(positions, block), 0, block) : positions;
  function viewOf(rowSizes: Float64Array, leastRows: number): View {
    const offset = TUNING.logOffset * mean(rowSizes) + Math.sqrt(resolution);
    const logs = rescale(blockMeans(rowSizes, block), 0, offset);
    for (let i = 0; i < logs.length; i++) logs[i] = Math.log1p(logs[i]);
    const signal = new Signal({ values: logs, positions: blocks, resolution: SIZE_RESOLUTION });
    const plain = sketch(signal, rules, leastRows);
    let draft = plain;
    if (levels && plain.outline.changes + plain.outline.terms > 0) {
      const rest = plus(logs, explainedBy(signal, blockMeans(levels, block)), -1);
      const linked = sketch(signal.with({ values: rest }), rules, leastRows);
      if (plain.score(linked.outline) < plain.score(plain.outline)) draft = linked;
    }
    const margin =
      plain.score(new Outline(plain.outline.signal, [], Infinity)) - plain.score(draft.outline);
    return { rowSizes, logs, draft, followsLevel: draft !== plain, margin };
  }
  // What each row adds is nearly independent. But slow waves that swell add little row by row.
  const carried = carriedOver(residuals, block);
  let view = viewOf(surprises(residuals, outline.changePoints, carried, block), blocks.length);
  const swell = carried > 0.5 ? viewOf(distancesFrom(residuals.slice(), 0), 0) : view;
  const heights = swell.draft.outline.lines.map(({ level }) => level);
  const rise = heights.reduce((a, b) => Math.max(a, b)) - heights.reduce((a, b) => Math.min(a, b));
  if (swell.margin > view.margin && rise > Math.log(TUNING.leastSwell)) view = swell;
  const { rowSizes, logs, draft, followsLevel } = view;

  // The column has a variance of 1.
  const share = Math.min(1, outline.variance);
  const track = settle(draft, rules, { leastProminence: TUNING.leastSpreadProminence / share });
  if (!followsLevel && track.outline.changes + track.outline.terms === 0 && !track.curvature) {
    return { findings: [], followsLevel };
  }
  const precisions = plus(logs, track.outline.residuals, -1).map(
    (size) => Math.max(TUNING.quietest, TUNING.logOffset * Math.expm1(size)) ** -2,
  );
  const inRows = new Float64Array(rows).fill(precisions[logs.length - 1]);
  precisions.forEach((precision, i) => inRows.fill(precision, i * block, (i + 1) * block));
  return {
    findings: placeInRows(track.findings, rowSizes, block, given.minSize).map((finding) => ({
      ...finding,
      aspects: ["spread"],
      prominence: finding.prominence * share,
    })),
    followsLevel,
    precisions: inRows,
  };
}
