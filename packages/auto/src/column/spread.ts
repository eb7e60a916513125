import { meanAndSd } from "@breakline/core";
import { dot } from "@breakline/core-linalg";
import { mean, prefixSums, serialDependence } from "@breakline/core-stats";
import { locationInterval } from "@breakline/search";
import { settle, type Finding } from "../evidence/track.js";
import { bestRow } from "../fit/best-row.js";
import type { Rules } from "../fit/criterion.js";
import { sketch } from "../fit/draft.js";
import { heightAt, LineSums } from "../fit/line-sums.js";
import { residualsOf, shareLeft, type Outline } from "../fit/outline.js";
import { innovations, measureNoise, plus, type Signal } from "../fit/signal.js";
import { TUNING } from "../tuning.js";

/** Longer blocks would hide changes that come often. */
const LONGEST_BLOCK = 32;
/** Sizes that differ by a few percent make no difference to anyone. */
const SIZE_RESOLUTION = 0.001;

export interface Spread {
  readonly findings: readonly Finding[];
  readonly followsLevel: boolean;
  /** Each row's precision. Absent where the noise keeps its size. */
  readonly precisions?: Float64Array;
}

function blockMeans(values: Float64Array, block: number): Float64Array {
  if (block === 1) return values;
  const means = new Float64Array(Math.floor(values.length / block));
  return means.map((_, i) => mean(values.subarray(i * block, (i + 1) * block)));
}

/** The size of what each residual adds to the one `lag` rows before it. */
function surprises(outline: Outline, residuals: Float64Array, lag: number): Float64Array {
  const product = dot(residuals.subarray(lag), residuals.subarray(0, -lag));
  const carried = Math.max(0, product / dot(residuals, residuals)) || 0;
  const once = innovations(residuals, outline.changePoints, carried, lag);
  // Where the residuals are nearly a smooth path, its slopes carry over as well.
  const twice = innovations(once, outline.changePoints, carried ** TUNING.twice, lag);
  return twice.map(Math.abs);
}

/** Places changes that were found among blocks at their rows, by a gamma likelihood of the sizes. */
function placeInRows(found: readonly Finding[], sizes: Float64Array, block: number, minSize: number): Finding[] {
  const sums = prefixSums(sizes);
  const floor = 1e-6 * mean(sizes);
  const meanOf = (start: number, end: number): number => floor + (sums[end] - sums[start]) / (end - start);
  const placed: Finding[] = [];
  found.forEach((finding, i) => {
    const [start, end] = [placed[i - 1]?.index ?? 0, block * found[i + 1]?.index || sizes.length];
    const guess = Math.min(end - minSize, Math.max(start + minSize, block * finding.index));
    const [before, after] = [meanOf(start, guess), meanOf(guess, end)];
    const ratios = sizes.slice(start, end).map((size, at) => size / (start + at < guess ? before : after));
    const unit = (meanAndSd(ratios)[1] ** 2 * serialDependence(ratios).inflation) / 2 || 1;
    const deviance = (row: number): number =>
      ((row - start) * Math.log(meanOf(start, row)) + (end - row) * Math.log(meanOf(row, end))) / unit;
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
  const line = new LineSums({ ...signal, positions: levels }).line(0, levels.length, 0);
  return levels.map((level) => heightAt(line, level) - line.level);
}

/**
 * Finds how the noise about an outline changes in size, by the criterion that found the outline.
 * It looks at the log of the size, so that a change is a ratio, and in a long series at blocks of
 * rows, as a plot shows them. Where `levels` glide, noise that follows them competes, so that it
 * is not cut into a staircase.
 */
export function fitSpread(outline: Outline, residuals: Float64Array, levels: Float64Array | undefined, given: Rules): Spread {
  const { rows, signal: { positions, resolution } } = outline.sums;
  const block = Math.min(LONGEST_BLOCK, Math.ceil(rows / TUNING.spreadBlocks));
  const rules = { ...given, minSize: Math.max(2, Math.ceil(given.minSize / block)), stepsOnly: true };
  const rowSizes = surprises(outline, residuals, block);
  const offset = TUNING.spreadOffset * mean(rowSizes) + Math.sqrt(resolution);
  const sizes = blockMeans(rowSizes, block).map((size) => Math.log1p(size / offset));
  const signal = {
    values: sizes,
    positions: blockMeans(positions, block).map((position) => position / block),
    weights: sizes.map(() => 1),
    resolution: SIZE_RESOLUTION,
  };

  let draft = sketch(signal, rules, true);
  let followsLevel = false;
  if (levels && draft.outline.changes + draft.outline.terms > 0) {
    const rest = plus(sizes, explainedBy(signal, blockMeans(levels, block)), -1);
    const linked = sketch({ ...signal, values: rest }, rules, true);
    followsLevel = draft.score(linked.outline) < draft.score(draft.outline);
    if (followsLevel) draft = linked;
  }
  const share = shareLeft(outline);
  const track = settle(draft, rules, { share: share * TUNING.boost });
  if (!followsLevel && track.outline.changes + track.outline.terms === 0 && !track.curvature) {
    return { findings: [], followsLevel };
  }

  const findings = placeInRows(track.findings, rowSizes, block, given.minSize);
  const precisions = plus(sizes, residualsOf(track.outline), -1).map(
    (size) => Math.max(TUNING.quietest, TUNING.spreadOffset * Math.expm1(size)) ** -2,
  );
  return {
    findings: findings.map((finding) => ({ ...finding, prominence: finding.prominence * share })),
    followsLevel,
    precisions: positions.map((_, row) => precisions[Math.min(sizes.length - 1, Math.floor(row / block))]),
  };
}
