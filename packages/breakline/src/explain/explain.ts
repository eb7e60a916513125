import { createContext, prepareSeries, recordOptions, requireWithin } from "@breakline/core";
import { resolveOptions, timeLabel, toJson, type SeriesInput } from "@breakline/core";
import { MOMENTS, rankColumns } from "./columns.js";
import { compareCorrelations } from "./correlations.js";
import type { Explanation } from "./explanation.js";
import { adjustMoves, byEvidence } from "./family.js";
import { compareLinks } from "./links.js";
import { allOptions, explainOptions, type ExplainOptions } from "./options.js";
import { planAnalyses } from "./plan.js";
import { compareRegions } from "./regions.js";
import { findSegments } from "./segments.js";

const MOST_CELLS = 10_000_000;
const MOST_CORRELATIONS = 200;
const CAVEAT =
  "The p-values take the location as given. They are optimistic when it came from the same data.";

/**
 * What differs between the segments on either side of a change: which columns moved and how, where
 * in the data space rows appeared or vanished, and which links differ at which frequencies.
 */
export function explain(data: SeriesInput, options: ExplainOptions): Explanation {
  const settings = resolveOptions("explain", allOptions, options);
  const context = createContext(settings);
  const prepared = prepareSeries(data, settings);
  requireWithin(prepared.series.rows * prepared.series.columns.length, {
    subject: "explain",
    unit: "values",
    limit: MOST_CELLS,
    instead: "Choose fewer `columns`, or give it the rows around the change.",
  });
  const { before, after, sides, isDetected } = findSegments(
    prepared,
    settings,
    context.within(0, 0.2),
  );
  const plan = planAnalyses(sides, settings, context);
  const kinds = MOMENTS.length + Object.values(plan).filter(Boolean).length;
  const { alpha, scan = isDetected, samplingRate } = settings;
  const level = { alpha, kinds, scan, samplingRate };

  const pairs = plan.correlations ? compareCorrelations(sides, context.within(0.2, 0.3)) : [];
  const correlations = adjustMoves(pairs, kinds).sort(byEvidence);
  const columns = rankColumns(sides, correlations, level, context.within(0.3, 0.4));
  const regions = plan.regions ? compareRegions(sides, level, context.within(0.4, 0.8)) : null;
  const links = plan.links ? compareLinks(sides, level, context.within(0.8, 1)) : null;
  const clearest = [columns[0], ...(regions?.moves ?? []), links?.pairs[0], links?.own[0]];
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
    columns,
    correlations: correlations.slice(0, MOST_CORRELATIONS),
    regions,
    links,
    caveat: CAVEAT,
    warnings: [...(prepared.series.warnings ?? []), ...context.warnings],
  }) as unknown as Explanation;
}
