import { createShuffles, type Shuffles } from "../permutation/permutation-test.js";
import { defineShuffleTask, type Scanner, type ShuffleJob } from "../permutation/shuffle-task.js";
import { scanExactly, type ExactScan } from "./exact-scan.js";
import { openDistances, PADDING, pickPoints, type Points } from "./points.js";
import { energyStatistic, energyTarget } from "./statistic.js";
import type { EnergyStretch, StretchSettings } from "./statistic.js";

/** The table of distances takes 4 bytes for each pair: 256 MB at this size. */
const MOST_ROWS_TABULATED = 8000;
const LANES = 4;

interface ExactJob extends ShuffleJob {
  readonly points: Points;
  readonly centres: Float64Array;
  readonly minSize: number;
  readonly freeEnd: boolean;
}

/**
 * Q does not change when a(i) + a(j) is taken from each distance. These a make each row of the
 * table sum to 0, so that its sums stay small enough for single precision (Székely and Rizzo,
 * "Partial distance correlation with methods for dissimilarities").
 */
function centresOf({ before, after }: ExactScan, rows: number): Float64Array {
  const centres = new Float64Array(rows);
  for (let row = 0; row < rows && rows > 2; row++) {
    const rowSum = before[row + 1] - before[row] + after[row] - after[row + 1];
    centres[row] = (rowSum - before[rows] / (rows - 1)) / (rows - 2);
  }
  return centres;
}

// These loops stand apart from their caller, which would take V8 as long to compile as a scan takes.
function setReciprocals(reciprocals: Float32Array): void {
  for (let i = LANES; i < reciprocals.length; i++) reciprocals[i] = 1 / Math.floor(i / LANES);
}

function setPlaces(places: Int32Array, lane: number, first: number, order: Int32Array): void {
  for (let i = 0; i < order.length; i++) places[LANES * i + lane] = first + 8 * order[i];
}

function tabulatedScanner(job: ExactJob): Scanner {
  const { rows } = job;
  const stagedRows = PADDING * Math.ceil(rows / PADDING);
  const { functions, buffers, release } = openDistances(job.points, {
    centres: [Float64Array, rows + PADDING],
    places: [Int32Array, LANES * rows],
    within: [Float32Array, LANES * rows],
    leading: [Float32Array, LANES * (rows + 1)],
    reciprocals: [Float32Array, LANES * rows],
    stage: [Float32Array, 2 * LANES * stagedRows],
    table: [Float32Array, rows * rows + PADDING],
  });
  const { centres, places, within, leading, reciprocals, stage, table } = buffers;
  centres.set(job.centres);
  setReciprocals(reciprocals);
  functions.tabulate(rows, centres.byteOffset, table.byteOffset);
  return {
    lanes: LANES,
    maxima(orders) {
      for (let lane = 0; lane < LANES; lane++) {
        // Spare lanes still read the table, so they need an order too.
        const order = orders[lane % orders.length];
        const first = stage.byteOffset + 8 * lane * stagedRows;
        setPlaces(places, lane, first, order);
      }
      functions.scanShuffles(
        table.byteOffset,
        rows,
        places.byteOffset,
        job.minSize,
        +job.freeEnd,
        within.byteOffset,
        leading.byteOffset,
        reciprocals.byteOffset,
        stage.byteOffset,
      );
      return within;
    },
    release,
  };
}

function recomputingScanner({ points, rows, minSize, freeEnd }: ExactJob): Scanner {
  return {
    maxima: ([order]) => [
      scanExactly(pickPoints(points, order), minSize, freeEnd ? 0 : rows).best.statistic,
    ],
  };
}

export const exactShuffles = /* @__PURE__ */ defineShuffleTask(
  "energy-shuffles",
  (job: ExactJob) =>
    job.rows <= MOST_ROWS_TABULATED ? tabulatedScanner(job) : recomputingScanner(job),
);

/** The energy statistic from all pairs of rows. */
export function exactStretch(points: Points, settings: StretchSettings): EnergyStretch {
  const { rows } = points;
  const { seed, blockSize, tick } = settings;
  let known: ExactScan | undefined;
  const sums = (): ExactScan => (known ??= scanExactly(points, rows, rows, tick));

  function searchShuffles(minSize: number, freeEnd: boolean): Shuffles {
    const centres = centresOf(sums(), rows);
    const job = { rows, seed, blockSize, points, centres, minSize, freeEnd };
    return createShuffles(exactShuffles, job);
  }
  return {
    rows,
    bestSplit(minSize, freeEnd) {
      known = scanExactly(points, minSize, freeEnd ? 0 : rows, tick);
      return known.best;
    },
    statisticsAt(splits) {
      const { before, after } = sums();
      return Float64Array.from(splits, (split) =>
        energyStatistic(before[split], after[split], after[0], split, rows - split),
      );
    },
    targetFor: (statistic) => energyTarget(statistic, sums().after[0], rows),
    searchShuffles,
    shuffles: (minSize) => searchShuffles(minSize, false),
  };
}
