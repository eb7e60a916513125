import { meanAndSd } from "@breakline/core/internal";
import { dot } from "@breakline/core-linalg/internal";
import { mean } from "@breakline/core-stats";
import { prefixSums, rescale, serialDependence } from "@breakline/core-stats/internal";
import { locationInterval } from "@breakline/search/internal";
import { settle, type Finding } from "../evidence/track.js";
import { bestRow } from "../fit/best-row.js";
import type { Rules } from "../fit/criterion.js";
import { sketch, type Draft } from "../fit/draft.js";
import type { Outline } from "../fit/outline.js";
import { distancesFrom, plus, whitenInPlace } from "../fit/rows.js";
import { heightAt, Signal } from "../fit/signal.js";
import { TUNING } from "../tuning.js";

/** Longer blocks would hide changes that come often. */
const LONGEST_BLOCK = 32;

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
    const interval = locationInterval({ index, first, last, deviance });
    placed.push({
      ...finding,
      index,
      interval,
      deviance,
      first: Math.max(start + minSize, first - minSize),
      last: Math.min(end - minSize, last + minSize),
    });
  });
  return placed;
}

/** The size that a line in `levels` gives each block, as a share of the mean. */
function sizesByLevel(sizes: Float64Array, levels: Float64Array): Float64Array {
  const usual = mean(sizes);
  let weights: Float64Array | undefined;
  let fitted = sizes;
  // A size is as unsure as it is large, so the second fit weighs each by the first.
  for (let round = 0; round < 2; round++) {
    const signal = new Signal({ values: sizes, positions: levels, weights });
    const line = signal.line(0, signal.rows, 0);
    fitted = levels.map(
      (level) => Math.max(TUNING.leastLevelShare, heightAt(line, level) / usual) || 1,
    );
    weights = fitted.map((share) => 1 / (share * share));
  }
  return fitted;
}

/** One measure of the noise's size, and the changes that it shows. */
interface View {
  readonly rowSizes: Float64Array;
  /** Of the log of each block's size, so that a change is a ratio. */
  readonly draft: Draft;
  /** Where the size follows the level: each block's, which was divided out. */
  readonly shares?: Float64Array;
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
    const sizes = blockMeans(rowSizes, block);
    function sketchOf(own: Float64Array): Draft {
      const values = rescale(own, 0, offset);
      for (let i = 0; i < values.length; i++) values[i] = Math.log1p(values[i]);
      return sketch(
        new Signal({ values, positions: blocks, resolution: TUNING.sizeResolution }),
        rules,
        leastRows,
      );
    }
    const plain = sketchOf(sizes);
    const margin = plain.score(plain.outline.recut([], Infinity)) - plain.score(plain.outline);
    const parameters = ({ outline }: Draft): number => outline.changes + outline.terms;
    if (levels && parameters(plain) > 0) {
      const shares = sizesByLevel(sizes, blockMeans(levels, block));
      const draft = sketchOf(sizes.map((size, i) => size / shares[i]));
      // The two are on different scales, so only what they need can be compared.
      if (parameters(draft) < parameters(plain)) return { rowSizes, shares, draft, margin };
    }
    return { rowSizes, draft: plain, margin };
  }
  // What each row adds is nearly independent. But slow waves that swell add little row by row.
  const carried = carriedOver(residuals, block);
  let view = viewOf(surprises(residuals, outline.changePoints, carried, block), blocks.length);
  const swell = carried > 0.5 ? viewOf(distancesFrom(residuals.slice(), 0), 0) : view;
  const heights = swell.draft.outline.lines.map(({ level }) => level);
  const rise = heights.reduce((a, b) => Math.max(a, b)) - heights.reduce((a, b) => Math.min(a, b));
  if (swell.margin > view.margin && rise > Math.log(TUNING.leastSwell)) view = swell;
  const { rowSizes, draft, shares } = view;
  const followsLevel = shares !== undefined;
  const logs = draft.outline.signal.values;

  // The column has a variance of 1.
  const share = Math.min(1, outline.variance);
  const terms = {
    leastProminence: TUNING.leastSpreadProminence / share,
    leastRows: TUNING.leastSpreadRows / block,
  };
  const track = settle(draft, terms, rules);
  if (!followsLevel && track.outline.changes + track.outline.terms === 0 && !track.curvature) {
    return { findings: [], followsLevel };
  }
  const precisions = plus(logs, track.outline.residuals, -1).map(
    (size, i) =>
      Math.max(TUNING.quietest, TUNING.logOffset * Math.expm1(size) * (shares?.[i] ?? 1)) ** -2,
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
