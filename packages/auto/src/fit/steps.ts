import { segmentBounds } from "@breakline/core";
import { dot } from "@breakline/core-linalg/internal";
import { mad, madNoise, median, standardDeviation } from "@breakline/core-stats";
import { countBelow, differences, selectInPlace } from "@breakline/core-stats/internal";
import { sum } from "@breakline/core-stats/internal";
import { sampleMoves } from "../sample.js";
import { TUNING } from "../tuning.js";
import { chooseOutline, lineSearch } from "./choose.js";
import { latestStart, pricesAt, type Rules } from "./criterion.js";
import { Outline } from "./outline.js";
import { distancesFrom } from "./rows.js";
import { bestAmong } from "./search.js";
import { heightAt, type Signal } from "./signal.js";

/** A row's move is compared with those of this many rows on either side. */
const NEIGHBOURHOOD = 50;
/** A step must also show between lines through this many rows on either side. */
const CLOSE_ROWS = 6;
/** One move in 80 is over this many sds by chance. */
const UNUSUAL_MOVE = 2.5;

/** Where two segments meet. A line is not carried far into a gap in time. */
export function seam({ positions }: Signal, index: number): [before: number, after: number] {
  return [Math.min(positions[index], positions[index - 1] + 1), positions[index]];
}

/** The gap at an outline's change between its lines, or between new ones through `reach` rows a side. */
export function gapAt(outline: Outline, i: number, reach?: number): number {
  const { signal, lines } = outline;
  const index = outline.edge(i + 1);
  const [before, after] = seam(signal, index);
  const left = reach ? signal.line(Math.max(outline.edge(i), index - reach), index, 0) : lines[i];
  const right = reach
    ? signal.line(index, Math.min(outline.edge(i + 2), index + reach), 0)
    : lines[i + 1];
  return Math.abs(heightAt(right, after) - heightAt(left, before));
}

/** The step at an outline's change, in sds of the row-to-row noise about it. */
export function abruptness(outline: Outline, i: number): number {
  const { signal } = outline;
  const index = outline.edge(i + 1);
  const [step, upClose] = [gapAt(outline, i), gapAt(outline, i, CLOSE_ROWS)];
  const near = signal.values.subarray(Math.max(0, index - NEIGHBOURHOOD), index + NEIGHBOURHOOD);
  // Long lines along a curve leave gaps where it has none, and close those that it has.
  const doubt = 2 * madNoise(near, 2);
  if (upClose + doubt < step / 2) return 0;
  return Math.max(step, upClose - doubt) / (Math.SQRT1_2 * standardDeviation(differences(near)));
}

/**
 * Steps too small to show in the picture. Each segment becomes a picture of its own under the same
 * criterion, and so on inwards. Only abrupt changes count there: any curve has bends up close.
 */
export function stepsWithin({ signal, changePoints, lines }: Outline, rules: Rules): number[] {
  if (changePoints.length === 0 && lines[0].slope === 0) return [];
  return segmentBounds(changePoints, signal.rows).flatMap(([start, end], i) => {
    const variance = lines[i].error / (end - start);
    if (end - start < 2 * rules.minSize || variance <= signal.resolution) return [];
    const inner = end < signal.rows ? { ...rules, lastSize: rules.minSize } : rules;
    const { outline } = chooseOutline(signal.slice(start, end), variance, 0, inner);
    if (outline.changes === 0) return [];
    const abrupt = outline.changePoints.filter((_, k) => abruptness(outline, k) > TUNING.leastStep);
    return [...abrupt, ...stepsWithin(outline, inner)].map((index) => start + index);
  });
}

/**
 * Steps so frequent that they would pass for drift. They show as moves far beyond the usual one,
 * and are believed where the segments between them leave no more than that usual noise.
 */
export function frequentSteps({ signal, variance }: Outline, rules: Rules): number[] {
  const { values, resolution } = signal;
  const moves = sampleMoves(values);
  const rough = mad(moves) ** 2 / 2 + resolution;
  const most = TUNING.adequateFit * rough;
  if (Math.min(variance, standardDeviation(moves) ** 2 / 2) <= most) return [];
  const { change, slope } = pricesAt(signal.rows, rules);
  const usual = median(moves);
  // The steps inflate even that, so the noise is measured again without them.
  const calm = moves.filter((move) => (move - usual) ** 2 <= 2 * UNUSUAL_MOVE ** 2 * rough);
  const noise = Math.min(rough, standardDeviation(calm) ** 2 / 2 + resolution);
  const least = UNUSUAL_MOVE * Math.sqrt(2 * noise);
  const sizeOf = (row: number): number => Math.abs(values[row] - values[row - 1] - usual);
  const largest = movesOver(values, least, usual).sort((a, b) => sizeOf(b) - sizeOf(a));
  const candidates = mergeChanges([largest], signal.rows, rules);
  const found = bestAmong(lineSearch(signal, slope * noise, rules), candidates, change * noise);
  if (found.length < TUNING.fewestFrequentSteps) return [];
  const usualStep = median(found.map((index) => Math.abs(values[index] - values[index - 1])));
  const left = new Outline(signal, found, slope * noise).variance;
  return left <= most && usualStep > TUNING.jumpRatio * Math.sqrt(left) ? found : [];
}

/** The rows whose move from the one before is further than `least` from the `usual` one. */
function movesOver(values: Float64Array, least: number, usual = 0): number[] {
  const rows: number[] = [];
  for (let row = 1; row < values.length; row++) {
    if (Math.abs(values[row] - values[row - 1] - usual) > least) rows.push(row);
  }
  return rows;
}

/** Rows that jump far beyond the moves about them. In a drifting series, lines can miss these. */
export function jumps({ values, resolution }: Signal): number[] {
  const found: number[] = [];
  // Where jumps are common, as in a bank balance, they are the series' way of moving.
  const sample = distancesFrom(sampleMoves(values), 0);
  const common = selectInPlace(sample, Math.max(0, Math.floor(0.98 * sample.length) - 2));
  for (const row of movesOver(values, 2 * common)) {
    const own = values[row] - values[row - 1];
    const near = differences(
      values.subarray(Math.max(0, row - NEIGHBOURHOOD - 1), row + NEIGHBOURHOOD + 1),
    );
    const others = near.length - 1;
    const usual = (sum(near) - own) / others;
    const variance =
      Math.max(0, (dot(near, near) - own * own) / others - usual * usual) + resolution;
    if ((own - usual) ** 2 > TUNING.jumpRatio ** 2 * variance) found.push(row);
  }
  return found;
}

/** The changes of all the lists in order, `minSize` apart and from the ends. Earlier lists win. */
export function mergeChanges(lists: (readonly number[])[], rows: number, rules: Rules): number[] {
  const edges = [0, rows];
  for (const index of lists.flat()) {
    const place = countBelow(edges, index);
    const isClose = index - edges[place - 1] < rules.minSize;
    if (isClose || index > latestStart(edges[place], rows, rules)) continue;
    edges.splice(place, 0, index);
  }
  return edges.slice(1, -1);
}
