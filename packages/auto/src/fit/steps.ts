import { segmentBounds } from "@breakline/core";
import { countBelow, differences, selectInPlace, standardDeviation } from "@breakline/core-stats";
import { sampleRows } from "../sample.js";
import { TUNING } from "../tuning.js";
import type { Rules } from "./criterion.js";
import { heightAt, LineSums, type Line } from "./line-sums.js";
import { chooseOutline, type Outline } from "./outline.js";
import { sliceSignal, type Signal } from "./signal.js";

/** A row's move is compared with those of this many rows on either side. */
const NEIGHBOURHOOD = 50;

/** Where two segments meet. A line is not carried far into a gap in time. */
export function seam({ positions }: Signal, index: number): [before: number, after: number] {
  return [Math.min(positions[index], positions[index - 1] + 1), positions[index]];
}

/** The step from one line to the next at their change. */
export function stepAt(signal: Signal, index: number, left: Line, right: Line): number {
  const [before, after] = seam(signal, index);
  return heightAt(right, after) - heightAt(left, before);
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
    const { outline } = chooseOutline(new LineSums(signal), variance, 0, rules);
    if (outline.changes === 0) return [];
    const abrupt = outline.changePoints.filter((index, k) => {
      const near = signal.values.subarray(Math.max(0, index - NEIGHBOURHOOD), index + NEIGHBOURHOOD);
      const step = stepAt(signal, index, outline.lines[k], outline.lines[k + 1]);
      return Math.abs(step) > TUNING.leastStep * Math.SQRT1_2 * standardDeviation(differences(near));
    });
    return [...abrupt, ...stepsWithin(outline, rules)].map((index) => start + index);
  });
}

/** Rows that jump far beyond the moves about them. In a drifting series, lines can miss these. */
export function jumps({ values, resolution }: Signal): number[] {
  const found: number[] = [];
  const move = (row: number): number => values[row] - values[row - 1] || 0;
  // Where jumps are common, as in a bank balance, they are the series' way of moving.
  const sample = sampleRows(values.length - 1, (row) => Math.abs(move(row + 1)));
  const common = selectInPlace(sample, Math.max(0, Math.floor(0.98 * sample.length) - 2));
  let [total, squares] = [0, 0];
  for (let row = 1 - NEIGHBOURHOOD; row < values.length; row++) {
    const [entering, leaving] = [move(row + NEIGHBOURHOOD), move(row - NEIGHBOURHOOD - 1)];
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
export function mergeChanges(lists: (readonly number[])[], rows: number, minSize: number): number[] {
  const edges = [0, rows];
  for (const index of lists.flat()) {
    const place = countBelow(edges, index);
    if (Math.min(index - edges[place - 1], edges[place] - index) < minSize) continue;
    edges.splice(place, 0, index);
  }
  return edges.slice(1, -1);
}
