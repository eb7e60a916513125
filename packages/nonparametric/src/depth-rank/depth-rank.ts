import { CONTRACT_VERSION, defineDetector, originalRow, segmentBounds } from "@breakline/core";
import type { SegmentParameters } from "@breakline/core";
import type { Change, Context, Details, JsonObject, Panel } from "@breakline/core";
import { hasRoomToSplit, summariseSegment } from "@breakline/core/internal";
import { l2 } from "@breakline/costs";
import { createRandom, mean, type Random } from "@breakline/core-stats";
import { indexOfLargest, sum, warnIfSerial } from "@breakline/core-stats/internal";
import { createProblem, randomIntervals, segmentOptimally } from "@breakline/search/internal";
import { splitGain } from "@breakline/search/internal";
import { chooseDepths } from "./depths.js";
import type { Depths } from "./line-depths.js";
import { depthRankOptions, type DepthRankOptions } from "./options.js";
import { groupStatistic, rankAtRandom, standardRanks } from "./ranks.js";
import { schwarzCurve, significantCandidates, wildCandidates } from "./wild-search.js";
import type { RankSplit } from "./wild-search.js";

export interface DepthRankDetails extends Details {
  /** Of the rows that were analysed, from 1 for the most outlying. */
  readonly ranks: ArrayLike<number>;
  /** For the segmentation that is returned. */
  readonly kruskalWallis: number;
  /** Under wbs: every split above the threshold, the first to appear first. */
  readonly candidates?: readonly RankSplit[];
}

interface Ranked {
  readonly ranks: Float64Array;
  readonly width: number;
  readonly depths: Depths;
  readonly random: Random;
  readonly penalty: number;
}

interface Found {
  readonly changes: Change[];
  readonly candidates?: RankSplit[];
  readonly chosen?: JsonObject;
  readonly panels?: Panel[];
}

/**
 * The penalty at which about 4% of shuffled rankings still have a change. Ranks have the same law
 * whatever the data's, so this is a curve fitted once, to shuffles of 10 to 10,000 rows.
 */
function chancePenalty(rows: number): number {
  return Math.min(2.5 * Math.log(rows), Math.log(rows) + 4.5);
}

function choosePenalty({ penalty, preset, search }: DepthRankOptions, rows: number): number {
  if (typeof penalty === "number") return penalty;
  const published = search === "pelt" ? 0.18 * Math.sqrt(rows) + 3.74 : 2 * Math.log(rows) ** 0.9;
  const isPaper = penalty === "paper" || preset === "paper";
  const floor = search === "pelt" ? chancePenalty(rows) : 2 * Math.log(rows);
  return isPaper ? published : Math.max(published, floor);
}

/** The squared error of the standardised ranks is a constant less the Kruskal-Wallis statistic. */
function searchExactly({ ranks, penalty }: Ranked, minSize: number, context: Context): Found {
  const rows = ranks.length;
  const cost = l2().prepare({ rows, columns: [{ name: "rank", values: standardRanks(ranks) }] });
  const problem = createProblem({ rows, cost, minSize, progress: context.progress });
  const { changePoints } = segmentOptimally(problem, { penalty });
  const changes = changePoints.map((index, i) => ({
    index,
    score: splitGain(problem, changePoints[i - 1] ?? 0, index, changePoints[i + 1] ?? rows),
  }));
  return { changes };
}

function criterionPanel(curve: readonly number[], chosen: number): Panel {
  return {
    kind: "chart",
    title: "The Schwarz criterion by the number of changes",
    mark: "line",
    xLabel: "changes",
    yLabel: "criterion",
    x: curve.map((_, count) => count),
    lines: [{ name: "criterion", values: curve }],
    chosen,
  };
}

function searchWildly(ranked: Ranked, options: DepthRankOptions, context: Context): Found {
  const { ranks, width, depths, random, penalty } = ranked;
  const rows = ranks.length;
  const { depth, select, intervals: count = 100 * Math.floor(Math.log(rows)) } = options;
  const needsCovariance = depth === "mahalanobis" || depth === "mcd75";
  const shortest = Math.max(width + 2, needsCovariance ? 2 * width : 0) + 1;
  if (rows < shortest) {
    const message = `The series is too short for wbs: ${width} columns need ${shortest} rows. Set \`search\` to pelt.`;
    context.warn("too-short", message);
  }
  const intervals = randomIntervals(rows, count, random);
  const settings = { ...options, rows, depths, intervals, shortest, random };
  const candidates = wildCandidates(settings, context);
  const curve = schwarzCurve(candidates, ranks, penalty);
  const bestCount = indexOfLargest(curve.map((value) => -value));
  const kept =
    select === "sic" || select === "threshold"
      ? candidates.slice(0, select === "sic" ? bestCount : undefined)
      : significantCandidates(candidates, select, options.alpha, count + 1);
  return {
    changes: kept
      .map(({ index, cusum, pValue }) => ({ index, score: cusum, pValue }))
      .sort((a, b) => a.index - b.index),
    candidates,
    chosen: { intervals: count },
    panels: select === "sic" ? [criterionPanel(curve, bestCount)] : [],
  };
}

function rankPanel(ranks: Float64Array, segments: readonly [number, number][]): Panel {
  const levels = new Float64Array(ranks.length);
  for (const [start, end] of segments) levels.fill(mean(ranks.subarray(start, end)), start, end);
  const lines = [
    { name: "rank", values: ranks },
    { name: "segment mean", values: levels },
  ];
  return { kind: "curve", title: "Depth ranks: lower means more spread", label: "rank", lines };
}

interface DepthRankFit extends SegmentParameters {
  readonly meanRank?: number;
}

/**
 * Changes in the spread of a cloud of rows, from the ranks of their depths.
 *
 * @example
 * const { series } = simulate("spread", { rows: 200, at: [120], size: 8 });
 * depthRank(series).changePoints; // => [ 120 ]
 */
export const depthRank = defineDetector<typeof depthRankOptions, DepthRankDetails, DepthRankFit>({
  contractVersion: CONTRACT_VERSION,
  id: "depth-rank",
  summary: "Changes in spread about a constant centre, under heavy tails and outliers",
  citation:
    'Ramsay and Chenouri, "Robust multiple change-point detection for multivariate variability using data depth"',
  input: {
    heavyTails: true,
    minRows: 4,
    maxRows: 5_000_000,
    instead: "Use optimal with the cost variance.",
  },
  options: depthRankOptions,
  run(series, options, context) {
    const { rows } = series;
    const { minSize, search } = options;
    if (!hasRoomToSplit(rows, minSize, context)) return { changes: [] };
    const share = search === "pelt" ? 0.9 : 0.2;
    const depths = chooseDepths(series, options, context);
    const random = createRandom(context.seed + 1);
    const ranks = rankAtRandom(depths([[0, rows]], context.within(0, share).progress)[0], random);
    const penalty = choosePenalty(options, rows);
    const ranked = { ranks, width: series.columns.length, depths, random, penalty };
    const { changes, candidates, chosen, panels } =
      search === "pelt"
        ? searchExactly(ranked, minSize, context.within(share, 1))
        : searchWildly(ranked, options, context.within(share, 1));

    const changePoints = changes.map(({ index }) => index);
    const segments = segmentBounds(changePoints, rows);
    const statistic = groupStatistic(ranks);
    const kruskalWallis = sum(segments.map(([start, end]) => statistic(start, end)));
    warnIfSerial(series, changes, context);
    return {
      changes,
      parameters: segments.map(([start, end]) => ({
        ...summariseSegment(series, start, end),
        meanRank: mean(ranks.subarray(start, end)),
      })),
      objective: search === "pelt" ? penalty * changes.length - kruskalWallis : undefined,
      chosen: { penalty, ...chosen },
      details: {
        explanation: `Ranks by ${options.depth} depth, searched by ${search}.`,
        exact: search === "pelt",
        ranks,
        kruskalWallis,
        candidates: candidates?.map((each) => ({
          ...each,
          index: originalRow(series, each.index),
        })),
        panels: [rankPanel(ranks, segments), ...(panels ?? [])],
      },
    };
  },
});
