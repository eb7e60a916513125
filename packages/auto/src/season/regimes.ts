import { segmentBounds } from "@breakline/core";
import { prefixSums, sum } from "@breakline/core-stats";
import { l2, trend } from "@breakline/costs";
import { createProblem, segmentOptimally } from "@breakline/search";
import { fold, HarmonicFit, type Timeline } from "./waveform.js";

/** A level that is held for this many ticks is a regime. */
const SHORTEST_REGIME = 8;
const MOST_REGIMES = 4;
const MOST_PHASES = 64;
/** Days, weeks and years at the usual rates of sampling: office hours are a cycle, not changes. */
const CALENDAR_PERIODS = [24, 48, 96, 144, 168, 288, 336, 672, 1440, 2016, 52, 365];
const FEWEST_CALENDAR_CYCLES = 4;

/** The phase means, turned to start at the largest jump between the `width` phases on either side. */
function fromLargestJump(means: Float64Array, width: number): Float64Array {
  const sums = prefixSums([...means, ...means, ...means]);
  const jumps = means.map((_, phase) => {
    const at = phase + means.length;
    return Math.abs(sums[at + width] - 2 * sums[at] + sums[at - width]);
  });
  const first = jumps.indexOf(Math.max(...jumps));
  return means.map((_, phase) => means[(first + phase) % means.length]);
}

/**
 * Whether a cycle is a few long, flat regimes in turn, as in A B A B. Those are changes, however
 * evenly they are spaced. It holds where some count of levels fits better than as many harmonics,
 * and better than a sawtooth.
 */
export function isRunOfRegimes(timeline: Timeline, period: number): boolean {
  const { ticks } = timeline;
  const cycles = (ticks[ticks.length - 1] + 1) / period;
  const isCalendar =
    CALENDAR_PERIODS.some((usual) => Math.abs(period / usual - 1) < 0.002) &&
    cycles >= FEWEST_CALENDAR_CYCLES;
  if (period < 2 * SHORTEST_REGIME || isCalendar) return false;

  const phases = Math.min(MOST_PHASES, Math.floor(period));
  const { counts, sums } = fold(timeline, period, phases);
  const minSize = Math.ceil((SHORTEST_REGIME * phases) / period);
  const unturned = sums.map((total, phase) => total / (counts[phase] || 1));
  const means = fromLargestJump(unturned, Math.max(minSize, phases >> 3));
  const cycle = { rows: phases, columns: [{ name: "cycle", values: means }] };
  const cost = l2().prepare(cycle);
  const rampError = trend({ noise: 1 }).prepare(cycle).evaluate(0, phases);
  const problem = createProblem({ rows: phases, cost, minSize });
  const smooth = new HarmonicFit({ counts: new Float64Array(phases).fill(1), sums: means });
  let smoothError = cost.evaluate(0, phases) - smooth.offer(1, 0);
  for (let levels = 2; levels <= Math.min(MOST_REGIMES, phases / minSize); levels++) {
    smoothError -= smooth.offer(levels, 0);
    const { changePoints } = segmentOptimally(problem, { changes: levels - 1 });
    const errors = segmentBounds(changePoints, phases).map(([from, to]) => cost.evaluate(from, to));
    // A short peak also suits levels better than harmonics, but then they leave much unexplained.
    if (sum(errors) < Math.min(smoothError, rampError, cost.evaluate(0, phases) / 2)) return true;
  }
  return false;
}
