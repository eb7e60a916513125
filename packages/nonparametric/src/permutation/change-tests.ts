import type { Context } from "@breakline/core";
import { dwindlingSteps } from "../progress.js";
import { permutationTest, screen } from "./permutation-test.js";
import type { Shuffles, TestLevel, Verdict } from "./permutation-test.js";
import type { StretchSource } from "./stretch.js";

/** Shuffles are searched for splits with this many rows a side. */
const TESTED_SIDE = 10;

/** A change at `index`, between its neighbours at `start` and `end`. */
export type Placed = readonly [start: number, index: number, end: number];

export interface ChangeVerdict extends Verdict {
  readonly statistic: number;
}

interface Pending {
  readonly statistic: number;
  readonly target: number;
  readonly sources: readonly Shuffles[];
}

interface Known {
  verdict: ChangeVerdict;
  /** Kept while the change has only been screened. */
  pending?: Pending;
}

/** Tests changes against the best split of the shuffled rows between their neighbours, each once. */
export class ChangeTests {
  private readonly known = new Map<string, Known>();
  private readonly stretchOf: StretchSource;
  private readonly level: TestLevel;
  private readonly nextStep: () => Context;

  constructor(stretchOf: StretchSource, level: TestLevel, context: Context) {
    this.stretchOf = stretchOf;
    this.level = level;
    this.nextStep = dwindlingSteps(context, 0.02);
  }

  /** The verdict of the first few shuffles, or the full one where that is known. */
  screen(change: Placed): ChangeVerdict {
    return this.lookUp(change).verdict;
  }

  test(change: Placed): ChangeVerdict {
    const known = this.lookUp(change);
    if (!known.pending) return known.verdict;
    const { statistic, target, sources } = known.pending;
    known.verdict = { ...permutationTest(sources, target, this.level, this.nextStep()), statistic };
    known.pending = undefined;
    return known.verdict;
  }

  /** Lets go of the rows that are held for a change that will not be asked about again. */
  forget(change: Placed): void {
    this.known.delete(change.join());
  }

  private lookUp(change: Placed): Known {
    const found = this.known.get(change.join());
    if (found) return found;
    const [start, index, end] = change;
    const stretch = this.stretchOf(start, end);
    const [statistic] = stretch.statisticsAt(Int32Array.of(index - start));
    // The shuffles must be free to split wherever the change itself does.
    const minSize = Math.min(TESTED_SIDE, index - start, end - index);
    const sources = [stretch.shuffles(Math.max(2, minSize), index - start)];
    const target = minSize < 2 ? -Infinity : stretch.targetFor(statistic);
    const verdict = { ...screen(sources, target, this.level, this.nextStep()), statistic };
    const known = { verdict, pending: verdict.fails ? undefined : { statistic, target, sources } };
    this.known.set(change.join(), known);
    return known;
  }
}
