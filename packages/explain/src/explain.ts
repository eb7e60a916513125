import { timeLabel, type SeriesInput } from "@breakline/core";
import { createContext, prepareSeries, recordOptions } from "@breakline/core/internal";
import { requireWithin, resolveOptions, toJson } from "@breakline/core/internal";
import { MOMENTS, rankColumns } from "./columns.js";
import { compareCorrelations } from "./correlations.js";
import {
  compareRegressions,
  describeEffect,
  levelMove,
  plainLevelTest,
  trendMove,
} from "./effect.js";
import type { Explanation } from "./explanation.js";
import { adjustMoves, byEvidence } from "./family.js";
import { compareLinks } from "./links.js";
import { allOptions, explainOptions, type ExplainOptions } from "./options.js";
import { fitPatterns } from "./pattern/fit-patterns.js";
import { planAnalyses } from "./plan.js";
import { compareRegions } from "./regions.js";
import { findSegments } from "./segments.js";
import { compareSpreads } from "./spread.js";
import { settledSides, steadySides } from "./steady.js";
import { survey, type Survey } from "./survey.js";

const MOST_CELLS = 10_000_000;
const MOST_CORRELATIONS = 200;
const CAVEAT =
  "The p-values take the location as given. They are optimistic when it came from the same data.";

/**
 * What differs between the segments on either side of a date: its effect against the earlier
 * pattern, which columns moved and how, where in the data space rows appeared or vanished, and
 * which links differ at which frequencies. `at` is the first row after the change, or its time
 * label.
 *
 * @example
 * const { series } = simulate("spread", { rows: 200, at: [120], size: 8 });
 * explain(series, { at: 120 }).columns[0].moved; // => [ 'spread' ]
 */
export function explain(data: SeriesInput, options: ExplainOptions): Explanation {
  const settings = resolveOptions("explain", allOptions, options);
  const context = createContext(settings);
  const prepared = prepareSeries(data, settings, {}, "explain");
  requireWithin(prepared.series.rows * prepared.series.columns.length, {
    subject: "explain",
    unit: "values",
    limit: MOST_CELLS,
    instead: "Choose fewer `columns`, or give it the rows around the change.",
  });
  let surveyed: Survey | undefined;
  const seen = (): Survey =>
    (surveyed ??= survey(prepared.original, settings, context.within(0, 0.2)));
  const { before, after, compared, isDetected } = findSegments(
    prepared,
    settings,
    () => seen().changePoints,
    context,
  );
  const split = before.rows;
  const [response] = compared.response ?? [];
  const analysed = response ? [response] : compared.columns;
  const patterns = fitPatterns(compared, split, seen(), context.within(0.2, 0.4));
  const sides = steadySides(analysed, patterns, split);
  const settled = settledSides(analysed, patterns, split);
  const plan = planAnalyses(
    sides,
    settled,
    response ? { ...settings, regions: false, links: false } : settings,
    context,
  );
  // A regression has two kinds of test: of all its coefficients, and of each.
  const kinds = MOMENTS.length + Object.values(plan).filter(Boolean).length + (response ? 2 : 0);
  const { alpha, scan = isDetected, samplingRate } = settings;
  const level = { alpha, kinds, scan, samplingRate };

  const pairs = plan.correlations ? compareCorrelations(sides, context.within(0.4, 0.45)) : [];
  const correlations = adjustMoves(pairs, kinds).sort(byEvidence);
  const moments = analysed.map(({ name, values }, j) => ({
    name,
    level: levelMove(values, patterns[j], split),
    plainLevel: plainLevelTest(patterns[j], split),
    spread: compareSpreads(sides.map((side) => side.columns[j].values)),
    trend: trendMove(patterns[j]),
  }));
  const columns = rankColumns(moments, correlations, level, context);
  const leading = analysed.findIndex(({ name }) => name === columns[0].name);
  const effect = describeEffect(analysed[leading], patterns[leading], columns[0].level, {
    split,
    rows: compared.originalRows ?? new Int32Array(),
    columns: columns.length,
    isLog: settings.transform === "log",
  });
  const regression = response ? compareRegressions(response.name, patterns[0], kinds) : null;
  const regions = plan.regions ? compareRegions(settled, level, context.within(0.45, 0.8)) : null;
  const links = plan.links ? compareLinks(sides, level, context.within(0.8, 1)) : null;
  const clearest = [
    columns[0],
    ...(regions?.moves ?? []),
    links?.pairs[0],
    links?.own[0],
    regression,
    regression?.coefficients[0],
  ];
  context.progress(1);

  const chosen = { at: after.start, from: before.start, to: after.end, scan };
  return toJson({
    schemaVersion: 1,
    options: recordOptions(explainOptions, { ...settings, ...chosen }),
    index: after.start,
    time: timeLabel(prepared.original, after.start),
    before,
    after,
    alpha,
    pValue: Math.min(...clearest.map((finding) => finding?.pValue ?? 1)),
    effect,
    regression,
    columns,
    correlations: correlations.slice(0, MOST_CORRELATIONS),
    regions,
    links,
    caveat: CAVEAT,
    warnings: [...(prepared.series.warnings ?? []), ...context.warnings],
  }) as unknown as Explanation;
}
