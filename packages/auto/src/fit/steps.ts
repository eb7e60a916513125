import { segmentBounds } from "@breakline/core";
import { mad, madNoise, median, standardDeviation } from "@breakline/core-stats";
import { countBelow, differences, selectInPlace, sortOrder } from "@breakline/core-stats/internal";
import { sampleRows } from "../sample.js";
import { TUNING } from "../tuning.js";
import { latestStart, pricesAt, type Rules } from "./criterion.js";
import { heightAt, LineSums, type Line } from "./line-sums.js";
import { chooseOutline, lineSearch, outlineAt, type Outline } from "./outline.js";
import { bestAmong } from "./search.js";
import { sliceSignal, type Signal } from "./signal.js";

/** A row's move is compared with those of this many rows on either side. */
const NEIGHBOURHOOD = 50;
/** A step must also show between lines through this many rows on either side. */
const CLOSE_ROWS = 6;
const FEWEST_FREQUENT = 5;

/** Where two segments meet. A line is not carried far into a gap in time. */
export function seam({ positions }: Signal, index: number): [before: number, after: number] {
  return [Math.min(positions[index], positions[index - 1] + 1), positions[index]];
}

/** The step at an outline's change, in sds of the row-to-row noise about it. */
export function abruptness({ sums, changePoints, lines }: Outline, i: number): number {
  const index = changePoints[i];
  const [before, after] = seam(sums.signal, index);
  const stepOf = (left: Line, right: Line): number =>
    Math.abs(heightAt(right, after) - heightAt(left, before));
  const step = stepOf(lines[i], lines[i + 1]);
  const start = Math.max(changePoints[i - 1] ?? 0, index - CLOSE_ROWS);
  const end = Math.min(changePoints[i + 1] ?? sums.rows, index + CLOSE_ROWS);
  const upClose = stepOf(sums.line(start, index, 0), sums.line(index, end, 0));
  const near = sums.signal.values.subarray(
    Math.max(0, index - NEIGHBOURHOOD),
    index + NEIGHBOURHOOD,
  );
  // Long lines along a curve leave gaps, where the curve itself has none.
  if (upClose + 2 * madNoise(near, 2) < step / 2) return 0;
  return step / (Math.SQRT1_2 * standardDeviation(differences(near)));
}

/**
 * Steps too small to show in the picture. Each segment becomes a picture of its own under the same
 * criterion, and so on inwards. Only abrupt changes count there: any curve has bends up close.
 */
export function stepsWithin({ sums, changePoints, lines }: Outline, rules: Rules): number[] {
  if (changePoints.length === 0 && lines[0].slope === 0) return [];
  return segmentBounds(changePoints, sums.rows).flatMap(([start, end], i) => {
    const signal = sliceSignal(sums.signal, start, end);
    const variance = lines[i].error / (end - start);
    if (end - start < 2 * rules.minSize || variance <= signal.resolution) return [];
    const inner = end < sums.rows ? { ...rules, lastSize: rules.minSize } : rules;
    const { outline } = chooseOutline(new LineSums(signal), variance, 0, inner);
    if (outline.changes === 0) return [];
    const abrupt = outline.changePoints.filter((_, k) => abruptness(outline, k) > TUNING.leastStep);
    return [...abrupt, ...stepsWithin(outline, inner)].map((index) => start + index);
  });
}

/**
 * Steps so frequent that they would pass for drift. They show as moves far beyond the usual one,
 * and are believed where the segments between them leave no more than that usual noise.
 */
export function frequentSteps({ sums, variance }: Outline, rules: Rules): number[] {
  const { values, resolution } = sums.signal;
  const moves = sampleRows(sums.rows - 1, (row) => values[row + 1] - values[row]);
  const noise = mad(moves) ** 2 / 2 + resolution;
  const most = TUNING.adequateFit * noise;
  if (Math.min(variance, standardDeviation(moves) ** 2 / 2) <= most) return [];
  const { change, slope } = pricesAt(sums.rows, rules);
  const usual = median(moves);
  const sizes = differences(values).map((move) => -Math.abs(move - usual));
  // One move in 80 is over 2.5 sds by chance.
  const unusual = sizes.filter((size) => size * size > 2.5 ** 2 * 2 * noise).length;
  const largest = Array.from(sortOrder(sizes).subarray(0, unusual), (at) => at + 1);
  const candidates = mergeChanges([largest], sums.rows, rules);
  const found = bestAmong(lineSearch(sums, slope * noise, rules), candidates, change * noise);
  if (found.length < FEWEST_FREQUENT) return [];
  const usualStep = median(found.map((index) => Math.abs(values[index] - values[index - 1])));
  const left = outlineAt(sums, found, slope * noise).variance;
  return left <= most && usualStep > TUNING.jumpRatio * Math.sqrt(left) ? found : [];
}

/** Rows that jump far beyond the moves about them. In a drifting series, lines can miss these. */
export function jumps({ values, resolution }: Signal): number[] {
  const found: number[] = [];
  const move = (row: number): number =>
    row > 0 && row < values.length ? values[row] - values[row - 1] : 0;
  // Where jumps are common, as in a bank balance, they are the series' way of moving.
  const sample = sampleRows(values.length - 1, (row) => Math.abs(move(row + 1)));
  const common = selectInPlace(sample, Math.max(0, Math.floor(0.98 * sample.length) - 2));
  let [total, squares] = [0, 0];
  for (let row = 1 - NEIGHBOURHOOD; row < values.length; row++) {
    const entering = move(row + NEIGHBOURHOOD);
    const leaving = move(row - NEIGHBOURHOOD - 1);
    total += entering - leaving;
    squares += entering * entering - leaving * leaving;
    const own = move(row);
    if (Math.abs(own) <= 2 * common) continue;
    const others =
      Math.min(values.length - 1, row + NEIGHBOURHOOD) - Math.max(1, row - NEIGHBOURHOOD);
    const usual = (total - own) / others;
    const variance = Math.max(0, (squares - own * own) / others - usual * usual) + resolution;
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
