import { defineKernel, type Workspace } from "@breakline/core-linalg/internal";
import type { Random } from "@breakline/core-stats";
import { drawFromLogWeights } from "@breakline/core-stats/internal";
import { binary, type Functions } from "../generated/paths.js";
import type { NetworkState } from "./network.js";
import { followerFactor, pathPrior, type PathPrior } from "./path-prior.js";
import { TABLE_ODDS, type SegmentTable } from "./segment-table.js";

type Doubles = readonly [Float64ArrayConstructor, number];
type Layout = Record<"odds" | "surprises" | "impulses" | "onward" | "logOnward", Doubles> & {
  readonly table: readonly [Float32ArrayConstructor, number];
  readonly offsets: readonly [Int32ArrayConstructor, number];
};

const kernel = defineKernel<Functions>(binary);

/** One series' path given all else, from its table of segments. */
export interface FilteredPath {
  /** The log chance of its data and its followers' paths, up to a constant. */
  readonly logTotal: number;
  /** This and `likeliest` hold only until the next filter is run. */
  draw(random: Random): number[];
  likeliest(): number[];
}

export class ExactFilter {
  private readonly tables: readonly SegmentTable[];
  private readonly rows: number;
  private readonly space: Workspace<Functions, Layout>;
  private readonly ends: Float64Array;

  constructor(tables: readonly SegmentTable[]) {
    const rows = (this.rows = tables[0].offsets.length - 1);
    const doubles = (length: number): Doubles => [Float64Array, length];
    this.tables = tables;
    this.ends = new Float64Array(rows);
    this.space = kernel.open<Layout>({
      table: [Float32Array, tables.reduce((count, { weights }) => count + weights.length, 0)],
      offsets: [Int32Array, tables.length * (rows + 1)],
      odds: doubles(rows),
      surprises: doubles((rows + 1) * tables.length),
      impulses: doubles(rows * tables.length),
      onward: doubles(rows + 1),
      logOnward: doubles(rows + 1),
    });
    let filled = 0;
    tables.forEach(({ offsets, weights }, j) => {
      this.space.buffers.table.set(weights, filled);
      this.space.buffers.offsets.set(
        offsets.map((offset) => filled + offset),
        j * (rows + 1),
      );
      filled += weights.length;
    });
  }

  release(): void {
    this.space.release();
  }

  filter(state: NetworkState, series: number): FilteredPath {
    const { rows } = this;
    const { table, offsets, odds, surprises, impulses, onward, logOnward } = this.space.buffers;
    const prior = pathPrior(state, series, this.space.buffers);
    for (let row = 1; row < rows; row++) odds[row] /= TABLE_ODDS;
    const logWeight = this.space.functions.filterBackwards(
      rows,
      table.byteOffset,
      offsets.byteOffset + 4 * series * (rows + 1),
      odds.byteOffset,
      prior.followers,
      prior.reach,
      surprises.byteOffset,
      impulses.byteOffset,
      onward.byteOffset,
      logOnward.byteOffset,
    );
    const follow = (next: (start: number) => number): number[] => {
      const path: number[] = [];
      for (let row = next(0); row < rows; row = next(row)) path.push(row);
      return path;
    };
    return {
      logTotal: logWeight + prior.logQuiet,
      draw: (random) =>
        follow(
          (start) =>
            start + 1 + drawFromLogWeights(this.weighEnds(series, prior, start, logOnward), random),
        ),
      likeliest: () => {
        const bestEnds = this.findBestEnds(series, prior);
        return follow((start) => bestEnds[start]);
      },
    };
  }

  /** For each end of a segment from `start`: its log weight, plus `logOnward` at that end. */
  private weighEnds(
    series: number,
    prior: PathPrior,
    start: number,
    logOnward: Float64Array,
  ): Float64Array {
    const { offsets, weights } = this.tables[series];
    const ends = this.ends.subarray(0, offsets[start + 1] - offsets[start]);
    for (let age = 0, factor = 1; age < ends.length; age++) {
      factor *= followerFactor(prior, start, start + age + 1);
      ends[age] = Math.log(factor * weights[offsets[start] + age]) + logOnward[start + age + 1];
    }
    return ends;
  }

  private findBestEnds(series: number, prior: PathPrior): Int32Array {
    const best = new Float64Array(this.rows + 1).fill(-Infinity, 0, this.rows);
    const bestEnds = new Int32Array(this.rows).fill(this.rows);
    for (let start = this.rows - 1; start >= 0; start--) {
      this.weighEnds(series, prior, start, best).forEach((logWeight, age) => {
        if (logWeight <= best[start]) return;
        best[start] = logWeight;
        bestEnds[start] = start + age + 1;
      });
      best[start] += Math.log(prior.odds[start]);
    }
    return bestEnds;
  }
}
