import { segmentBounds } from "@breakline/core";
import { innovations, lagCorrelation, varianceFloor } from "../noise/autoregression.js";
import { localNoise } from "../noise/local-noise.js";
import { LineCost } from "../signal/line-cost.js";
import { LineSums } from "../signal/line-sums.js";
import { selectModel, type Model, type Selection } from "../signal/select.js";
import { subtractLines, type Shape } from "../signal/signal.js";
import {
  draftColumn,
  findSeason,
  type Adjusted,
  type ColumnSettings,
  type Draft,
} from "./adjust.js";
import { countKind, fitCounts, isPoissonLike, suitsSparseCounts } from "./counts.js";
import type { CountFit, CountKind } from "./counts.js";
import { lineTrack } from "./line-track.js";
import { seriesRow, type Observed } from "./observed.js";
import { cleanOutliers } from "./outliers.js";
import { fitSpread, type Spread } from "./spread.js";
import { inSeriesRows, simpleTrack, type Track } from "./track.js";

/** From this autocorrelation on, a column is a wandering curve more than a level with noise. */
const WANDERING_MEMORY = 0.7;
/** Counts are skewed, so a small one must be at least this far out to be an outlier. */
const LEAST_COUNT_OUTLIER = 9;

/** Everything that was learnt of one column on its own. */
export interface ColumnFit extends Adjusted {
  readonly column: Observed;
  readonly model: Shape | CountKind;
  readonly memory: number;
  readonly heavyTails: boolean;
  readonly wanders: boolean;
  readonly spreadFollowsLevel: boolean;
  /** How the rival shapes fared; absent for counts. */
  readonly selection?: Selection;
  /** The series' rows at which its sloped segments start and end. */
  readonly slopedRanges: readonly (readonly [number, number])[];
  /** What is left for each value once all that is modelled is taken out, at a variance near 1. */
  readonly remainder: Float64Array;
  /** In the series' rows. Absent where they have no changes, which frees their tables. */
  readonly levelTrack?: Track;
  readonly spreadTrack?: Track;
}

function keptTrack(track: Track, column: Observed): Track | undefined {
  return track.changePoints.length > 0 ? inSeriesRows(track, column) : undefined;
}

const UNREMARKABLE = {
  memory: 0,
  heavyTails: false,
  wanders: false,
  spreadFollowsLevel: false,
  slopedRanges: [],
};

function asCounts(column: Observed, { values, outliers }: Adjusted, fit: CountFit): ColumnFit {
  const { kind, search, changePoints, residuals, memory } = fit;
  return {
    ...UNREMARKABLE,
    column,
    values,
    outliers,
    model: kind,
    memory,
    remainder: innovations(residuals, segmentBounds(changePoints, values.length), memory),
    levelTrack: keptTrack(simpleTrack(search, changePoints, "level"), column),
  };
}

/** A model's innovations, and how their spread moves. */
function examine(
  { signal, season }: Draft,
  model: Model,
  settings: ColumnSettings,
): [Float64Array, Spread] {
  settings.tick();
  const rows = signal.values.length;
  const segments = segmentBounds(model.changePoints, rows);
  const residuals = subtractLines(signal, segments, model.lines, new Float64Array(rows));
  // The model allows no negative memory, but left in, it would make the squares cluster.
  const memory = model.noise.memory || Math.min(0, lagCorrelation(residuals));
  const fresh = innovations(residuals, segments, memory);
  const levelMoves = model.shape === "trend" || season !== undefined;
  const levels = levelMoves ? residuals : undefined;
  for (let row = 0; levels && row < rows; row++) {
    levels[row] = signal.values[row] - residuals[row] + (season?.values[row] ?? 0) / signal.scale;
  }
  return [fresh, fitSpread(fresh, varianceFloor(signal), levels, settings.rules)];
}

function asLines(column: Observed, draft: Draft, settings: ColumnSettings): ColumnFit {
  const { rules, tick } = settings;
  let { sums, selection } = draft;
  let [remainder, spread] = examine(draft, selection.best, settings);
  // Changes in level found so far may be no more than the noise of the noisiest stretch.
  if (spread.weights) {
    sums = new LineSums({ ...draft.signal, weights: spread.weights }, sums);
    selection = selectModel(sums, rules, tick);
    [remainder, spread] = examine(draft, selection.best, settings);
  }
  const { best } = selection;
  const { weights } = spread;
  if (weights) remainder = remainder.map((value, row) => value * Math.sqrt(weights[row]));
  const cost = new LineCost(sums, best.shape, best.noise, rules);
  const slopedRanges = segmentBounds(best.changePoints, remainder.length)
    .filter((_, i) => best.lines[i].slope !== 0)
    .map(([start, end]) => [seriesRow(column, start), seriesRow(column, end - 1) + 1] as const);
  return {
    column,
    values: draft.values,
    outliers: draft.outliers,
    season: draft.season,
    model: best.shape,
    memory: best.noise.memory,
    heavyTails: best.noise.heavyTails,
    wanders: Math.max(best.noise.memory, localNoise(draft.signal).persistence) >= WANDERING_MEMORY,
    spreadFollowsLevel: spread.followsLevel,
    selection,
    slopedRanges,
    remainder,
    levelTrack: keptTrack(lineTrack(cost, best, rules.minSize), column),
    spreadTrack: keptTrack(simpleTrack(spread.search, spread.changePoints, "spread"), column),
  };
}

/** Sets outliers and cycles aside, and chooses a model for what is left. */
export function fitColumn(column: Observed, settings: ColumnSettings): ColumnFit {
  const { values } = column;
  const { minSize } = settings.rules;
  if (values.length < 2 * minSize) {
    const remainder = new Float64Array(values.length);
    return { ...UNREMARKABLE, column, values, outliers: [], model: "level", remainder };
  }
  const counts = countKind(values);
  const leastLimit = counts?.isSparse ? LEAST_COUNT_OUTLIER : 0;
  const cleaned = cleanOutliers(values, minSize - 1, leastLimit);
  const season = findSeason(column, cleaned, settings);
  if (counts?.isSparse && !season) {
    const fit = fitCounts(cleaned.values, counts.kind, settings.rules);
    if (suitsSparseCounts(fit)) return asCounts(column, cleaned, fit);
  }

  const draft = draftColumn(column, cleaned, season, settings);
  const { shape, changePoints } = draft.selection.best;
  const isSteady = shape === "level" && !draft.season;
  if (counts && isSteady && isPoissonLike(draft.values, changePoints)) {
    return asCounts(column, draft, fitCounts(draft.values, counts.kind, settings.rules));
  }
  return asLines(column, draft, settings);
}
