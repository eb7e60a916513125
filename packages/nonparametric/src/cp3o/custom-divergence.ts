import { invalidOption, type Context } from "@breakline/core";
import { runTasksInTurn } from "@breakline/core/internal";
import { pickPoints } from "../energy/points.js";
import { createShuffles } from "../permutation/permutation-test.js";
import { defineShuffleTask } from "../permutation/shuffle-task.js";
import { gridBounds, type Stretch } from "../permutation/stretch.js";
import type { Divergence } from "./options.js";
import { balance, oneByOne, type Grid, type Scorer } from "./programme.js";

type Columns = readonly Float64Array[];

/** Each call may take time in proportion to the rows, so shuffles are searched on a coarse grid. */
const SHUFFLE_GRID_STEPS = 20;
const ROUNDING = 1e-9;

function weighted(
  divergence: Divergence,
  columns: Columns,
  [start, split, end]: readonly [number, number, number],
): number {
  const left = columns.map((values) => values.subarray(start, split));
  const right = columns.map((values) => values.subarray(split, end));
  const value = divergence(left, right);
  if (Number.isFinite(value)) return balance(split - start, end - split) * value;
  throw invalidOption("divergence", value, "a function that always returns a finite number");
}

export function customScorer(divergence: Divergence, columns: Columns, grid: Grid): Scorer {
  const { bounds } = grid;
  return oneByOne(grid, (start, split, end) =>
    weighted(divergence, columns, [bounds[start], bounds[split], bounds[end]]),
  );
}

/** A user's function cannot be sent to another thread. */
function onThisThread({ progress }: Pick<Context, "progress">): Pick<Context, "map" | "progress"> {
  return {
    progress,
    map: (task, input, count) =>
      runTasksInTurn({ task, input, seeds: new Array<number>(count).fill(0), progress }),
  };
}

export function customStretch(divergence: Divergence, columns: Columns, seed: number): Stretch {
  const rows = columns[0].length;
  const statisticsOf = (some: Columns, splits: Int32Array): Float64Array =>
    Float64Array.from(splits, (split) => rows * weighted(divergence, some, [0, split, rows]));
  return {
    rows,
    statisticsAt: (splits) => statisticsOf(columns, splits),
    targetFor: (statistic) => statistic - ROUNDING * Math.abs(statistic),
    shuffles(minSize, split) {
      const splits = gridBounds(rows, minSize, split, SHUFFLE_GRID_STEPS).subarray(1, -1);
      const task = defineShuffleTask("custom-shuffles", () => ({
        maxima([order]) {
          const shuffled = pickPoints({ rows, columns, exponent: 1 }, order).columns;
          return [Math.max(...statisticsOf(shuffled, splits))];
        },
      }));
      const shuffles = createShuffles(task, { rows, seed });
      return (limit, target, enough, context) =>
        shuffles(limit, target, enough, onThisThread(context));
    },
  };
}
