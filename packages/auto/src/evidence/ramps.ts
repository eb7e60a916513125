import type { Outline } from "../fit/outline.js";
import { heightAt, type Rows } from "../fit/signal.js";
import { TUNING } from "../tuning.js";

/** How many rows a ramp may reach to either side of its change. */
const REACHES = [0, 1, 2, 3, 4, 6, 8, 11, 16, 22, 32];
/** The rows that are kept beyond a ramp's ends, to show the noise's level. */
const MARGIN = 32;

/** A step that takes the rows `[first, last)` to complete. */
export interface Ramp {
  readonly first: number;
  readonly last: number;
  /** The rows about it as they are, and as they would be after a sudden step at their row `split`. */
  readonly gradual: Rows;
  readonly sudden: Rows;
  readonly split: number;
}

/** The ramp between the lines on the two sides of a change, if it fits clearly better than a step. */
export function rampAt(outline: Outline, i: number): Ramp | undefined {
  const { signal, lines, residuals, variance } = outline;
  const [start, index, end] = [outline.edge(i), outline.edge(i + 1), outline.edge(i + 2)];
  const at = signal.positions[index];
  const step = heightAt(lines[i + 1], at) - heightAt(lines[i], at);
  /** By how much a ramp lies above the step at a row. */
  const offset = (first: number, last: number, row: number): number =>
    step * ((row - first + 1) / (last - first + 1) - +(row >= index));
  let best = { first: index, last: index, saving: TUNING.rampPrice * variance };
  for (const before of REACHES) {
    for (const after of REACHES) {
      const first = index - before;
      const last = index + after;
      if (2 * before > index - start || 2 * after > end - index) break;
      let saving = 0;
      for (let row = first; row < last; row++) {
        const lift = offset(first, last, row);
        saving += (signal.weights?.[row] ?? 1) * lift * (2 * residuals[row] - lift);
      }
      if (saving > best.saving) best = { first, last, saving };
    }
  }
  const { first, last } = best;
  if (first === last) return undefined;
  const from = Math.max(start, first - MARGIN);
  const gradual = signal.slice(from, Math.min(end, last + MARGIN));
  const values = gradual.values.slice();
  for (let row = first; row < last; row++) values[row - from] -= offset(first, last, row);
  return { first, last, gradual, sudden: gradual.with({ values }), split: index - from };
}
