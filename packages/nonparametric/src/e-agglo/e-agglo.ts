import { CONTRACT_VERSION, defineDetector, invalidOption, originalRow } from "@breakline/core";
import type { Details, Panel, Series } from "@breakline/core";
import { warnIfSerial } from "@breakline/core-stats/internal";
import { Energy, energyTasks } from "../energy/energy.js";
import { scaledPoints } from "../energy/points.js";
import { ChangeTests } from "../permutation/change-tests.js";
import { checkLevel } from "../permutation/permutation-test.js";
import { initialBlocks } from "./blocks.js";
import { Chain } from "./chain.js";
import { mergeAll, type Merges } from "./merge.js";
import { eAggloOptions, type EAggloOptions } from "./options.js";
import { bestStage, dropInsignificant, polish } from "./select.js";

export interface EAggloDetails extends Details {
  /** The boundaries in the order of their removal: the last k are the stage with k changes. */
  readonly merges: readonly number[];
  /** At the start, and after each merge. */
  readonly goodnessOfFit: readonly number[];
  /** The mean distance between rows, in the units of the goodness of fit and of `penalty`. */
  readonly meanDistance: number;
  /** Whether any distances were approximated. */
  readonly approximate: boolean;
}

/** The boundaries left after some merges. In a cycle they may include row 0. */
function boundariesAt(stage: number, { removed }: Merges, initial: readonly number[]): number[] {
  if (stage === removed.length) return [];
  const gone = new Set(removed.slice(0, stage));
  return initial.filter((row) => !gone.has(row));
}

function chooseStage(
  series: Series,
  merges: Merges,
  initial: readonly number[],
  { changes, penalty, cyclic }: EAggloOptions,
): number {
  const changePointsAt = (stage: number): number[] =>
    boundariesAt(stage, merges, initial).filter((row) => row > 0);
  const seamLeavesAt = cyclic ? merges.removed.indexOf(0) + 1 || Infinity : 0;
  const countAt = (stage: number): number =>
    stage === merges.removed.length ? 0 : initial.length - stage - +(stage < seamLeavesAt);
  if (changes === undefined) {
    return bestStage(merges.fits, (stage) =>
      typeof penalty === "number"
        ? penalty * countAt(stage)
        : penalty(changePointsAt(stage).map((row) => originalRow(series, row))),
    );
  }
  const stage = merges.fits.findLastIndex((_, each) => countAt(each) === changes);
  if (stage >= 0) return stage;
  const most = countAt(0);
  const expected = changes > most ? `at most ${most} for these blocks` : "a count that a stage has";
  throw invalidOption("changes", changes, expected);
}

function fitPanel(fits: readonly number[], stage: number): Panel {
  return {
    kind: "chart",
    title: "Goodness of fit while merging",
    mark: "line",
    xLabel: "segments",
    yLabel: "sum of the energy statistics",
    x: fits.map((_, i) => i + 1),
    lines: [{ name: "goodness of fit", values: fits.toReversed() }],
    chosen: fits.length - stage,
  };
}

/**
 * Merges neighbouring blocks by energy distance, and keeps the stage that fits best.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * eAgglo(series).changePoints; // => [ 60 ]
 */
export const eAgglo = defineDetector<typeof eAggloOptions, EAggloDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "e-agglo",
  summary: "Any change in distribution between natural blocks of rows: merging by energy distance",
  citation:
    'Matteson and James, "A Nonparametric Approach for Multiple Change Point Analysis of Multivariate Data"',
  input: {
    heavyTails: true,
    minRows: 4,
    maxRows: 2_000_000,
    instead: "Use the method optimal with the cost rank.",
  },
  options: eAggloOptions,
  tasks: energyTasks,
  run(series, options, context) {
    const { rows } = series;
    const { cyclic, approximate } = options;
    const isPaper = options.preset === "paper";
    const { bounds, blockSize } = initialBlocks(series, options);
    const { select = isPaper ? "gof" : "test" } = options;
    const refine = options.refine && !isPaper;
    const standardise = options.standardise && !isPaper;
    const chosen = { blockSize, select, refine, standardise };
    const isTested = select === "test" && options.changes === undefined;
    if (isTested) checkLevel(options);
    if (bounds.length < 3 && !options.changes) {
      const message = `The series is too short to split: its ${rows} rows make a single block. Lower \`blockSize\`.`;
      context.warn("too-short", message);
      return { changes: [], chosen };
    }

    const points = scaledPoints(series, options.exponent, standardise);
    const energy = new Energy(points, { approximate, isTested }, context);
    const sums = energy.blockSums(bounds, context.within(0, 0.3).progress);
    const { removed, fits: rawFits } = mergeAll(sums, bounds, cyclic);
    const fits = rawFits.map((fit) => fit * points.unit);
    if (!fits.every(Number.isFinite)) {
      throw invalidOption("standardise", false, "left on for values this large");
    }
    const initial = Array.from(bounds.subarray(cyclic ? 0 : 1, -1));
    const stage = chooseStage(series, { removed, fits }, initial, options);

    const chain = new Chain(boundariesAt(stage, { removed, fits }, initial), rows, cyclic);
    const tests = new ChangeTests(energy.stretch, options, context.within(0.3, 1));
    const kept = isTested
      ? dropInsignificant(chain, tests)
      : chain.boundaries().map((index) => ({ index }));
    const moves = blockSize ? "rows" : "blocks";
    const changes = polish(kept, energy.stretch, {
      bounds,
      isCyclic: cyclic,
      refine: refine ? moves : "none",
    });
    const tested = isTested ? `, then tested at level ${options.alpha}` : "";
    const found = changes
      .filter(({ index }) => index > 0)
      .map((change) => ({ ...change, score: (change.score ?? 0) * points.unit }));
    if (isTested) warnIfSerial(series, found, context);
    return {
      changes: found,
      chosen: { ...chosen, approximate: energy.approximates },
      details: {
        explanation: `${bounds.length - 1} blocks merged by energy distance${tested}.`,
        merges: removed.map((row) => (row === 0 ? 0 : originalRow(series, row))),
        goodnessOfFit: fits,
        meanDistance: (2 * points.unit * sums(0, bounds.length - 1)) / (rows * (rows - 1)),
        approximate: energy.hasApproximated,
        panels: [fitPanel(fits, stage)],
      },
    };
  },
});
