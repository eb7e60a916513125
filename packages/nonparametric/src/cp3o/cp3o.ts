import { CONTRACT_VERSION, defineDetector, originalRow } from "@breakline/core";
import type { Change, Details, Panel } from "@breakline/core";
import { hasRoomToSplit } from "@breakline/core/internal";
import { sum, warnIfSerial } from "@breakline/core-stats/internal";
import { energyTasks } from "../energy/energy.js";
import { ChangeTests } from "../permutation/change-tests.js";
import { bestSplitBetween } from "../permutation/stretch.js";
import { ksShuffles } from "./kolmogorov-smirnov.js";
import { createMeasure, type Measure } from "./measure.js";
import { cp3oOptions } from "./options.js";
import { runProgramme, type Segmentation } from "./programme.js";
import { kneeCount, placeAll, testedCount } from "./select.js";
import { chooseMinSize, chooseSettings, type Settings } from "./settings.js";

export interface Cp3oDetails extends Details {
  /** One for each count from 1 up. They need not be nested, nor rise in goodness of fit. */
  readonly segmentations: readonly Segmentation[];
}

/** Moves the changes of a search on a grid to their best rows, and makes the scores exact. */
function finish(
  segmentations: readonly Segmentation[],
  { stretchOf, exactScore }: Measure,
  { step, minSize }: Settings,
  rows: number,
): Segmentation[] {
  const known = new Map<string, number>();
  function refine(start: number, index: number, end: number): number {
    const stretch = stretchOf(start, end);
    const low = Math.max(minSize, index - start - step);
    const high = Math.min(stretch.rows - minSize, index - start + step);
    return start + bestSplitBetween((splits) => stretch.statisticsAt(splits), low, high);
  }
  return segmentations.map((found) => {
    const changePoints = [...found.changePoints];
    for (let i = 0; i < changePoints.length && step > 1; i++) {
      const change = placeAll(changePoints, rows)[i];
      changePoints[i] = known.get(change.join()) ?? refine(...change);
      known.set(change.join(), changePoints[i]);
    }
    const scores = exactScore ? placeAll(changePoints, rows).map(exactScore) : undefined;
    return { changePoints, goodnessOfFit: scores ? sum(scores) : found.goodnessOfFit };
  });
}

function panelsOf(segmentations: readonly Segmentation[], unit: number, count: number): Panel[] {
  const fits = segmentations.map(({ goodnessOfFit }) => goodnessOfFit * unit);
  const lanes = segmentations.map(({ changePoints }) => ({
    name: String(changePoints.length),
    spans: changePoints.map((index) => [index, index] as const),
  }));
  return [
    {
      kind: "chart",
      title: "Goodness of fit by the number of changes",
      mark: "line",
      xLabel: "changes",
      yLabel: "goodness of fit",
      x: fits.map((_, i) => i + 1),
      lines: [{ name: "goodness of fit", values: fits }],
      chosen: count || undefined,
    },
    { kind: "spans", title: "The changes for each count", lanes },
  ];
}

/**
 * A pruned dynamic programme on the divergences between neighbouring segments.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * cp3o(series).changePoints; // => [ 60 ]
 */
export const cp3o = defineDetector<typeof cp3oOptions, Cp3oDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "cp3o",
  summary: "Any change in distribution, with a segmentation for every count up to a bound",
  citation:
    'Zhang, James and Matteson, "Pruning and Nonparametric Multiple Change Point Detection"',
  input: {
    heavyTails: true,
    minRows: 4,
    maxRows: 2_000_000,
    instead: "Use the method optimal with the cost rank.",
  },
  options: cp3oOptions,
  tasks: [...energyTasks, ksShuffles],
  run(series, options, context) {
    const { rows } = series;
    const minSize = chooseMinSize(options, rows);
    if (!hasRoomToSplit(rows, minSize, context)) return { changes: [], chosen: { minSize } };
    const settings = chooseSettings(series, options, minSize);
    const { grid, step, select, isTested, standardise, ranks } = settings;
    const measure = createMeasure(series, options, settings, context.within(0, 0.2));
    const found = runProgramme(measure.scorer, grid, context.within(0.2, 0.6).progress);
    const segmentations = finish(found, measure, settings, rows);

    const tests = new ChangeTests(measure.stretchOf, options, context.within(0.6, 1));
    const count = isTested
      ? testedCount(segmentations, rows, tests)
      : (options.changes ?? kneeCount(segmentations.map(({ goodnessOfFit }) => goodnessOfFit)));
    if (isTested && count === grid.mostChanges) {
      const message = `All ${count} changes are significant, so there may be more. Raise \`maxChanges\` or lower \`minSize\`.`;
      context.warn("max-changes", message);
    }
    const changes = placeAll(segmentations[count - 1]?.changePoints ?? [], rows).map(
      (change): Change => {
        const [start, index, end] = change;
        const verdict = isTested ? tests.test(change) : undefined;
        const statistic =
          verdict?.statistic ??
          measure.stretchOf(start, end).statisticsAt(Int32Array.of(index - start))[0];
        return { index, score: statistic * measure.unit, pValue: verdict?.pValue };
      },
    );
    const rule = options.changes === undefined ? `chosen by the ${select}` : "given";
    if (isTested) warnIfSerial(series, changes, context);
    return {
      changes,
      chosen: { minSize, step, select, standardise, ranks, maxChanges: grid.mostChanges },
      details: {
        explanation: `A pruned programme for 1 to ${grid.mostChanges} changes, with the count ${rule}.`,
        exact: false,
        segmentations: segmentations.map(({ changePoints, goodnessOfFit }) => ({
          changePoints: changePoints.map((index) => originalRow(series, index)),
          goodnessOfFit: goodnessOfFit * measure.unit,
        })),
        panels: panelsOf(segmentations, measure.unit, count),
      },
    };
  },
});
