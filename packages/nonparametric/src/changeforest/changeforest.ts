import { CONTRACT_VERSION, defineDetector, originalRow } from "@breakline/core";
import type { Details, Panel, Series } from "@breakline/core";
import { hasRoomToSplit, requireWithin, warnOfMaxChanges } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { warnIfSerial } from "@breakline/core-stats/internal";
import { randomIntervals, seededIntervals, type Interval } from "@breakline/search/internal";
import { checkLevel } from "../permutation/permutation-test.js";
import { featuresOf } from "./features.js";
import { forestLearner, growTrees } from "./forest.js";
import { gainShuffles } from "./gain.js";
import { customLearner } from "./learner.js";
import { neighbourLearner, scaleForNeighbours } from "./neighbours.js";
import { changeforestOptions, type ChangeforestOptions } from "./options.js";
import { growSplitTree, type SearchSettings, type SplitNode } from "./search.js";

const LEAST_SHARE = 0.01;
const MOST_ROWS_FOR_NEIGHBOURS = 50_000;
const MOST_ROWS_FOR_INTERVALS = 100_000;
/** Seeded intervals stop at this share of the rows, or their number would swamp the test. */
const SHORTEST_SEEDED_SHARE = 0.02;
/** Deeper trees fit more noise, which hides a faint difference. */
const SHALLOW_DEPTH = 3;
const MOST_CURVE_POINTS = 1000;
const MOST_CURVES_DRAWN = 12;

export interface ChangeforestNode extends Omit<SplitNode, "gains" | "firstSplit"> {
  /** The gain of a split at each of these rows, thinned to at most 1,000. */
  readonly curve: { readonly rows: readonly number[]; readonly gains: readonly number[] };
}

export interface ChangeforestDetails extends Details {
  /** Every segment that was examined, parents before their children. */
  readonly nodes: readonly ChangeforestNode[];
}

function chooseLearner(
  columns: readonly Float64Array[],
  options: ChangeforestOptions,
  columnsPerSplit: number,
): Pick<SearchSettings, "columns" | "learner"> {
  const { classifier, trees, maxDepth } = options;
  if (typeof classifier === "function") return { columns, learner: customLearner(classifier) };
  if (classifier === "forest") {
    return { columns, learner: forestLearner({ trees, maxDepth, columnsPerSplit }) };
  }
  requireWithin(columns[0].length, {
    subject: "The classifier knn",
    unit: "rows",
    limit: MOST_ROWS_FOR_NEIGHBOURS,
    instead: "Set `classifier` to forest.",
  });
  const scaled = scaleForNeighbours(columns, options.standardise);
  return { columns: scaled, learner: neighbourLearner(options.neighbours) };
}

function chooseIntervals(rows: number, options: ChangeforestOptions, seed: number): Interval[] {
  if (options.search === "binseg") return [];
  requireWithin(rows, {
    subject: `changeforest with the search ${options.search}`,
    unit: "rows",
    limit: MOST_ROWS_FOR_INTERVALS,
    instead: "Set `search` to binseg.",
  });
  return options.search === "wbs"
    ? randomIntervals(rows, options.intervals, createRandom(seed))
    : seededIntervals(rows, Math.SQRT1_2, Math.max(4, SHORTEST_SEEDED_SHARE * rows));
}

/** Thins the curve by a stride that passes through its peak. */
function withCurve({ gains, firstSplit, ...node }: SplitNode): ChangeforestNode {
  const stride = Math.ceil(gains.length / MOST_CURVE_POINTS);
  const rows: number[] = [];
  for (let i = (node.bestSplit - firstSplit) % stride; i < gains.length; i += stride) {
    rows.push(firstSplit + i);
  }
  return { ...node, curve: { rows, gains: rows.map((row) => gains[row - firstSplit]) } };
}

function restoreNode(node: ChangeforestNode, series: Series): ChangeforestNode {
  const restore = (row: number): number => originalRow(series, row);
  return {
    ...node,
    start: node.start === 0 ? 0 : restore(node.start),
    end: node.end === series.rows ? restore(node.end - 1) + 1 : restore(node.end),
    bestSplit: restore(node.bestSplit),
    curve: { ...node.curve, rows: node.curve.rows.map(restore) },
  };
}

function panelsOf(seen: readonly ChangeforestNode[], nodes: readonly ChangeforestNode[]): Panel[] {
  const lines = seen.slice(0, MOST_CURVES_DRAWN).map(({ curve }, i) => ({
    name: `rows ${nodes[i].start} to ${nodes[i].end - 1}`,
    values: curve.gains,
    rows: curve.rows,
  }));
  const rows = nodes.map(({ depth, start, end, bestSplit, gain, pValue, significant }) => {
    return [depth, start, end, bestSplit, gain, pValue, significant ? "yes" : "no"];
  });
  const header = ["depth", "start", "end", "best split", "gain", "p-value", "significant"];
  return [
    { kind: "curve", title: "The gain of a split in each segment", label: "gain", lines },
    { kind: "table", title: "The split tree", header, rows },
  ];
}

/**
 * Splits where a classifier can tell the earlier rows from the later ones.
 *
 * @example
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * changeforest(series).changePoints; // => [ 60 ]
 */
export const changeforest = defineDetector<typeof changeforestOptions, ChangeforestDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "changeforest",
  summary: "Any change in many columns of mixed kinds, found by a random forest",
  citation: 'Londschien, Bühlmann and Kovács, "Random Forests for Change Point Detection"',
  input: {
    heavyTails: true,
    minRows: 4,
    maxRows: 2_000_000,
    textColumns: true,
    instead: "Use the method optimal with the cost rank.",
  },
  options: changeforestOptions,
  tasks: [growTrees, gainShuffles],
  run(series, options, context) {
    const { rows } = series;
    const { minSize = Math.max(2, Math.ceil(LEAST_SHARE * rows)), maxChanges = rows } = options;
    checkLevel(options);
    if (!hasRoomToSplit(rows, minSize, context)) return { changes: [], chosen: { minSize } };
    const features = featuresOf(series, options.lags, context);
    const { columnsPerSplit = Math.floor(Math.sqrt(features.length)) } = options;
    const { secondLook = options.preset !== "paper" && options.search === "binseg" } = options;
    const learning = chooseLearner(features, options, columnsPerSplit);
    const shallow = {
      trees: Math.ceil(options.trees / 2),
      maxDepth: Math.min(options.maxDepth, SHALLOW_DEPTH),
      columnsPerSplit,
    };
    const second = options.classifier === "forest" ? forestLearner(shallow) : learning.learner;
    const settings = {
      ...learning,
      secondLearner: secondLook ? second : undefined,
      intervals: chooseIntervals(rows, options, context.seed),
      minSize,
      level: options,
      mostChanges: maxChanges,
    };
    const tree = growSplitTree(settings, context);
    if (tree.capped) warnOfMaxChanges(maxChanges, context);
    if (options.lags > 0) {
      const message =
        "With `lags` the rows are not independent, so the test finds too many changes.";
      context.warn("dependent-rows", message);
    }

    const seen = tree.nodes.map(withCurve);
    const nodes = seen.map((node) => restoreNode(node, series));
    const changes = tree.splits
      .map(({ bestSplit, gain, pValue }) => ({ index: bestSplit, score: gain, pValue }))
      .sort((a, b) => a.index - b.index);
    if (options.lags === 0) warnIfSerial(series, changes, context);
    return {
      changes,
      chosen: { minSize, columnsPerSplit, secondLook },
      details: {
        explanation: `Splits by classifier log-likelihood ratio, tested at level ${options.alpha}. The p-values are approximate.`,
        nodes,
        panels: panelsOf(seen, nodes),
      },
    };
  },
});
