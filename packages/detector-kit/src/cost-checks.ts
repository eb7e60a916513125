import type { Cost, PreparedCost, Series } from "@breakline/core";
import { takeRows } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { demand, demandEqual, type Check } from "./check.js";
import { exhaustiveSearch } from "./exhaustive.js";
import { allValues, equivalentForms, makeSample, mapEachValue } from "./sample.js";
import type { SampleSettings } from "./sample.js";

export interface CostCheckSettings extends SampleSettings {
  /** How many rows from the planted change the answer may lie; 3 where absent. */
  readonly margin?: number;
}

const TRIALS = 200;

function roundingAllowance(prepared: PreparedCost, rows: number): number {
  return 1e-8 * (Math.abs(prepared.evaluate(0, rows)) + (prepared.penaltyScale ?? 1));
}

/** Random start < split < end with both sides long enough. */
function splits(rows: number, minSize: number): [number, number, number][] {
  const random = createRandom(2);
  return Array.from({ length: TRIALS }, () => {
    const start = random.integer(rows - 2 * minSize + 1);
    const split = start + minSize + random.integer(rows - start - 2 * minSize + 1);
    return [start, split, split + minSize + random.integer(rows - split - minSize + 1)];
  });
}

function segment(cost: Cost, series: Series): number[] {
  const prepared = cost.prepare(series);
  return exhaustiveSearch({
    rows: series.rows,
    cost: (start, end) => prepared.evaluate(start, end),
    minSize: prepared.defaultMinSize ?? prepared.minSize,
    penalty: (prepared.parameterCount + 2) * Math.log(series.rows) * (prepared.penaltyScale ?? 1),
  }).changePoints;
}

function checkSplitting(prepared: PreparedCost, rows: number): void {
  const allowance = roundingAllowance(prepared, rows) + (prepared.slack ?? 0);
  for (const [start, split, end] of splits(rows, prepared.minSize)) {
    const parts = prepared.evaluate(start, split) + prepared.evaluate(split, end);
    demand(Number.isFinite(parts), `The cost within [${start}, ${end}) is not finite.`);
    const isAllowed = !prepared.neverNegative || prepared.evaluate(start, split) >= -allowance;
    demand(isAllowed, `The cost of [${start}, ${split}) is negative.`);
    const holds = prepared.evaluate(start, end) >= parts - allowance;
    demand(holds || !prepared.splittingNeverRaises, `Splitting at ${split} raises the cost.`);
  }
}

function checkBatches(prepared: PreparedCost, rows: number): void {
  const allowance = roundingAllowance(prepared, rows);
  const out = new Float64Array(rows);
  function compare(count: number, single: (i: number) => number, method: string): void {
    for (let i = 0; i < count; i++) {
      demand(Math.abs(out[i] - single(i)) <= allowance, `${method} differs from evaluate.`);
    }
  }
  for (const [start, split, end] of splits(rows, prepared.minSize).slice(0, 20)) {
    if (prepared.evaluateStarts) {
      prepared.evaluateStarts(start, split - start + 1, end, out);
      compare(split - start + 1, (i) => prepared.evaluate(start + i, end), "evaluateStarts");
    }
    if (prepared.evaluateEnds) {
      prepared.evaluateEnds(start, split, end - split + 1, out);
      compare(end - split + 1, (i) => prepared.evaluate(start, split + i), "evaluateEnds");
    }
  }
}

/**
 * The conformance suite for a cost. It searches without pruning, so keep `rows` small.
 *
 * @example
 * failures(costChecks(l2())); // => []
 */
export function costChecks(cost: Cost, settings: CostCheckSettings = {}): Check[] {
  const { series, changeAt } = makeSample(settings, 1);
  const { rows } = series;
  const checks: Record<string, () => void> = {
    "is finite, and keeps its promise about splitting": () =>
      checkSplitting(cost.prepare(series), rows),
    "gives the same costs in batches as singly": () => checkBatches(cost.prepare(series), rows),
    "leaves its input untouched": () => {
      const fresh = makeSample(settings, 1).series;
      cost.prepare(fresh).fit?.(0, rows);
      demandEqual(allValues(fresh), allValues(makeSample(settings, 1).series), "the input");
    },
    "finds a plain change": () => {
      const found = segment(cost, series);
      const isNear = found.length === 1 && Math.abs(found[0] - changeAt) <= (settings.margin ?? 3);
      demand(isNear, `Expected one change near ${changeAt}, got [${found.join(", ")}].`);
    },
    // A right cost raises a false alarm now and then, so one draw cannot condemn it.
    "finds no change in noise": () => {
      const alarms = [100, 101, 102].filter(
        (seed) => segment(cost, makeSample(settings, seed, false).series).length > 0,
      );
      demand(alarms.length <= 1, `${alarms.length} of 3 series had changes.`);
    },
    "is finite on constant data, and finds no change there": () => {
      const constant = mapEachValue(series, () => 1);
      checkSplitting(cost.prepare(constant), rows);
      demandEqual(segment(cost, constant), [], "change points");
    },
    "can be prepared for tiny input": () => {
      for (const count of [1, 2, 3, 5]) {
        const prepared = cost.prepare(
          takeRows(
            series,
            new Int32Array(count).map((_, row) => row),
          ),
        );
        const works = count < prepared.minSize || Number.isFinite(prepared.evaluate(0, count));
        demand(works, `The cost of ${count} rows is not finite.`);
      }
    },
  };
  for (const [form, convert] of equivalentForms(settings)) {
    checks[`gives the same change points with ${form}`] = () =>
      demandEqual(segment(cost, convert(series)), segment(cost, series), "change points");
  }
  return Object.entries(checks).map(([name, run]) => ({ name, run }));
}
