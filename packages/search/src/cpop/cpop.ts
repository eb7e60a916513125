import { CONTRACT_VERSION, defineDetector, invalidOption, option } from "@breakline/core";
import { originalRow, timeLabel } from "@breakline/core";
import type { Details, ResolvedOptions, Series } from "@breakline/core";
import { requireWithin, rowPositions } from "@breakline/core/internal";
import { replaceWildValues, rescale, trendNoise } from "@breakline/core-stats/internal";
import { trend } from "@breakline/costs";
import { BrokenFit } from "../bends/broken-fit.js";
import { LineTable } from "../bends/line-moments.js";
import { clipSpikes } from "./clip.js";
import { dependenceAbout, estimateDependence, mayBeWander, scaledResiduals } from "./dependence.js";
import { describeBends, describeSegments } from "./describe.js";
import { BendSearch } from "./search.js";

const USUALLY_EXACT_ROWS = 1000;
const MOST_EXACT_ROWS = 100_000;

const cpopOptions = {
  penalty: option.number({
    description:
      "The price of a bend, in noise variances: higher gives fewer. By default 2 ln(rows), raised for autocorrelation.",
    above: 0,
  }),
  changes: option.integer({
    description: "Find exactly this many bends, in place of a penalty.",
    min: 0,
  }),
  noise: option.number({
    description: "The sd of the noise. By default it is estimated from second differences.",
    above: 0,
  }),
  exact: option.boolean({
    description: `Try a bend on every row, in time quadratic in a segment's length. By default, up to ${USUALLY_EXACT_ROWS} rows.`,
  }),
  preset: option.choice({
    description: "The published penalty takes the noise as independent.",
    choices: ["default", "paper"],
    default: "default",
  }),
};

export interface CpopDetails extends Details {
  /** The corners of the line. Each lies on the row before its change point. */
  readonly bends: readonly {
    readonly row: number;
    readonly time?: string;
    readonly level: number;
  }[];
  /** How many values were drawn towards their neighbours' median before the fit. */
  readonly clippedValues: number;
  /** In the user's units. */
  readonly squaredError: number;
  /** Of the residuals, at lag 1. */
  readonly autocorrelation: number;
  /** The unit of time that slopes are for. */
  readonly slopePer: string;
}

function checkOptions(
  { changes, penalty, exact }: ResolvedOptions<typeof cpopOptions>,
  rows: number,
): void {
  if (changes !== undefined && penalty !== undefined) {
    throw invalidOption("penalty", penalty, "left out when `changes` fixes the number of changes");
  }
  if (changes !== undefined && changes > rows - 2) {
    throw invalidOption("changes", changes, `at most ${rows - 2} for ${rows} rows`);
  }
  if (!exact) return;
  const instead = "Leave out `exact`.";
  requireWithin(rows, {
    subject: "The exact search",
    unit: "rows",
    limit: MOST_EXACT_ROWS,
    instead,
  });
}

function estimateNoise(series: Series, positions: Float64Array): number {
  if (!series.weights) return trendNoise(series.columns[0].values, positions);
  return (trend().prepare(series).estimates?.noise as number[])[0];
}

/**
 * The continuous piecewise straight line with the least squared error plus a penalty for each bend.
 *
 * @example
 * const tent = Array.from({ length: 60 }, (_, row) => -Math.abs(row - 40));
 * cpop(tent, { noise: 1 }).changePoints; // => [ 41 ]
 */
export const cpop = defineDetector<typeof cpopOptions, CpopDetails>({
  contractVersion: CONTRACT_VERSION,
  id: "cpop",
  summary: "Bends in an unbroken trend, with each slope and its standard error",
  citation: 'Fearnhead, Maidstone and Letchford, "Detecting changes in slope with an L0 penalty"',
  input: {
    minRows: 5,
    maxRows: 5_000_000,
    maxColumns: 1,
    weighting: ["weights"],
    instead: "The method mid, with `model` set to slope, takes more.",
  },
  options: cpopOptions,
  run(given, options, context) {
    const { rows, weights } = given;
    checkOptions(options, rows);
    // A row of little weight may rightly lie far from its neighbours.
    const series = weights ? given : replaceWildValues(given, context);
    const [{ name, values }] = series.columns;
    const { values: positions, unit } = rowPositions(series);
    const { noise = estimateNoise(series, positions) || 1, exact = rows <= USUALLY_EXACT_ROWS } =
      options;
    const isPaper = options.preset === "paper";
    const isDefaultRule =
      !isPaper && options.penalty === undefined && options.changes === undefined;
    const scaled = rescale(values, values[0], noise);
    const clipped =
      isDefaultRule && !weights ? clipSpikes(scaled, positions) : { values: scaled, count: 0 };
    const table = new LineTable(clipped.values, positions, weights?.values);
    let stage = context.within(0, exact ? 0.2 : 0.6);
    const search = new BendSearch(table, (fraction) => stage.progress(fraction));

    const base = 2 * Math.log(rows);
    const { penalty = isDefaultRule ? base * estimateDependence(search, base).inflation : base } =
      options;
    stage = context.within(exact ? 0.2 : 0.6, 1);
    const found =
      options.changes === undefined
        ? search.penalised(penalty, exact)
        : search.counted(options.changes, base, exact);

    const fit = new BrokenFit(table, found.rows);
    const { autocorrelation, inflation } = dependenceAbout(table, found.rows);
    if (mayBeWander(table, found.rows)) {
      const message = `A straight line under wandering noise explains "${name}" nearly as well, so the bends describe its course but may be chance.`;
      context.warn("residual-autocorrelation", message);
    }
    const units = { name, origin: values[0], noise, inflation: isPaper ? 1 : inflation };
    const paid = options.changes === undefined ? penalty : undefined;
    const rule =
      paid === undefined
        ? `a fixed count of ${options.changes}`
        : `a penalty of ${Number(paid.toPrecision(4))} for each`;
    return {
      changes: describeBends(fit, units),
      parameters: describeSegments(fit, units),
      objective: fit.error + (paid ?? 0) * found.rows.length,
      chosen: { penalty: paid, noise, exact },
      residuals: [{ name, values: scaledResiduals(table, fit) }],
      details: {
        explanation: `An unbroken line that bends, with ${rule}. Slopes are per ${unit}.`,
        exact,
        bends: found.rows.map((row, k) => ({
          row: originalRow(series, row),
          time: timeLabel(series, row),
          level: values[0] + noise * fit.heights[k + 1],
        })),
        clippedValues: clipped.count,
        squaredError: fit.error * noise ** 2,
        autocorrelation,
        slopePer: unit,
      },
    };
  },
});
