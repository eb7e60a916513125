import { CONTRACT_VERSION, defineDetector, invalidOption, originalRow } from "@breakline/core";
import type { Context, Details, Panel } from "@breakline/core";
import { checkChangeCount, hasRoomToSplit, warnOfMaxChanges } from "@breakline/core/internal";
import { warnIfSerial } from "@breakline/core-stats/internal";
import { Energy, energyTasks } from "../energy/energy.js";
import { matrixPoints, scaledPoints } from "../energy/points.js";
import { checkLevel } from "../permutation/permutation-test.js";
import { divide, type Candidate, type Division } from "./divide.js";
import { eDivisiveOptions, type EDivisiveOptions } from "./options.js";

const [LEAST_MIN_SIZE, USUAL_MIN_SIZE] = [5, 30];
/** Fewer blocks than this have too few orders for a test. */
const LEAST_BLOCKS = 5;

export interface EDivisiveDetails extends Details {
  /** The changes in the order of discovery. */
  readonly accepted: readonly Candidate[];
  /** The candidate at which the search stopped. */
  readonly rejected?: Candidate;
  /** Whether any distances were approximated. */
  readonly approximate: boolean;
}

function chooseSettings(
  options: EDivisiveOptions,
  rows: number,
): { minSize: number; permutations: number; standardise: boolean } {
  const isPaper = options.preset === "paper";
  const fitted = Math.min(USUAL_MIN_SIZE, Math.max(LEAST_MIN_SIZE, Math.floor(rows / 10)));
  return {
    minSize: options.minSize ?? (isPaper ? USUAL_MIN_SIZE : fitted),
    permutations: options.permutations ?? (isPaper ? 499 : 199),
    standardise: options.standardise && !isPaper && !options.distanceMatrix,
  };
}

function checkOptions(options: EDivisiveOptions, rows: number, minSize: number): void {
  const { changes, atMostOne, permutationBlock } = options;
  checkChangeCount(options, rows, minSize);
  if (atMostOne && changes !== undefined && changes > 1) {
    throw invalidOption("changes", changes, "at most 1 with `atMostOne`");
  }
  const longest = Math.max(1, Math.floor(rows / LEAST_BLOCKS));
  if (permutationBlock > longest) {
    throw invalidOption(
      "permutationBlock",
      permutationBlock,
      `at most ${longest} for ${rows} rows`,
    );
  }
}

function warnOfLimits(division: Division, options: EDivisiveOptions, context: Context): void {
  const found = division.accepted.length;
  if (division.capped) warnOfMaxChanges(options.maxChanges, context);
  if (found < (options.changes ?? 0)) {
    const message = `After ${found} of the \`changes\`, no segment had room for another. Lower \`minSize\`.`;
    context.warn("fewer-changes", message);
  }
}

function discoveryPanel(accepted: readonly Candidate[], rejected?: Candidate): Panel {
  const candidates = rejected ? [...accepted, rejected] : accepted;
  return {
    kind: "table",
    title: "Candidates in the order of discovery",
    header: ["row", "statistic", "p-value", "outcome"],
    rows: candidates.map((candidate) => {
      const { index, statistic, pValue, pValueIsBound } = candidate;
      const passed = pValueIsBound ? "accepted early" : "accepted";
      return [index, statistic, pValue ?? null, candidate === rejected ? "rejected" : passed];
    }),
  };
}

/**
 * Bisection by the energy distance, with a permutation test for each change.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * eDivisive(series).changePoints; // => [ 60 ]
 */
export const eDivisive = defineDetector<typeof eDivisiveOptions, EDivisiveDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "e-divisive",
  summary: "Any change in distribution, with a p-value for each: bisection by energy distance",
  citation:
    'Matteson and James, "A Nonparametric Approach for Multiple Change Point Analysis of Multivariate Data"',
  input: {
    heavyTails: true,
    minRows: 4,
    maxRows: 2_000_000,
    instead: "Use the method optimal with the cost rank.",
  },
  options: eDivisiveOptions,
  tasks: energyTasks,
  run(series, options, context) {
    const { rows } = series;
    const { changes, exponent, atMostOne } = options;
    const chosen = chooseSettings(options, rows);
    const { minSize, permutations } = chosen;
    const level = changes === undefined ? { alpha: options.alpha, permutations } : undefined;
    if (level) checkLevel(level);
    checkOptions(options, rows, minSize);
    if (!hasRoomToSplit(rows, minSize, context)) return { changes: [], chosen };

    const points = options.distanceMatrix
      ? matrixPoints(series, exponent)
      : scaledPoints(series, exponent, chosen.standardise);
    const energy = new Energy(
      points,
      { ...options, blockSize: options.permutationBlock, isTested: level !== undefined },
      context,
    );
    const { acceptEarly = energy.approximates } = options;
    const mostChanges = Math.min(changes ?? options.maxChanges ?? rows, atMostOne ? 1 : rows);
    const settings = { minSize, freeEnd: !atMostOne, mostChanges, level, acceptEarly };
    const division = divide(energy, settings, context);
    warnOfLimits(division, options, context);

    const restore = (candidate: Candidate): Candidate => ({
      ...candidate,
      index: originalRow(series, candidate.index),
      statistic: candidate.statistic * points.unit,
    });
    const accepted = division.accepted.map(restore);
    const rejected = division.rejected && restore(division.rejected);
    const rule = level ? `tested at level ${level.alpha}` : "for a fixed count";
    const found = division.accepted
      .map(({ index, statistic, pValue }) => ({ index, score: statistic * points.unit, pValue }))
      .sort((a, b) => a.index - b.index);
    if (level && !atMostOne && !points.isMatrix && options.permutationBlock === 1)
      warnIfSerial(series, found, context);
    return {
      changes: found,
      // The columns of a distance matrix have no mean or spread worth reporting.
      parameters: points.isMatrix ? [...accepted, null].map(() => ({})) : undefined,
      chosen: { ...chosen, acceptEarly, approximate: energy.approximates },
      details: {
        explanation: `Bisection by energy distance, ${rule}.`,
        accepted,
        rejected,
        approximate: energy.hasApproximated,
        panels: [discoveryPanel(accepted, rejected)],
      },
    };
  },
});
