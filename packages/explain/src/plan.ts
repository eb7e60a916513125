import type { Context } from "@breakline/core";
import { isConstant, listNames } from "@breakline/core/internal";
import type { ExplainSettings } from "./options.js";
import type { Sides } from "./segments.js";

/** The least rows on each side, and the most columns, for each analysis beyond single columns. */
const LIMITS = {
  correlations: { rows: 5, columns: 500 },
  regions: { rows: 20, columns: 500 },
  links: { rows: 32, columns: 50 },
};

export type Plan = Record<keyof typeof LIMITS, boolean>;

/** Which analyses run. One that was asked for and does not fit the data gets a warning. */
export function planAnalyses(
  sides: Sides,
  settled: Sides,
  settings: ExplainSettings,
  context: Context,
): Plan {
  const rows = Math.min(sides[0].rows, sides[1].rows);
  const width = sides[0].columns.length;
  const varying = sides[0].columns.filter((_, j) =>
    sides.every(({ columns }) => !isConstant(columns[j].values)),
  ).length;

  function fits(name: keyof Plan): boolean {
    const limit = LIMITS[name];
    if (rows >= limit.rows && width <= limit.columns) return true;
    const reason =
      rows < limit.rows
        ? `that needs ${limit.rows} rows on each side, and one has ${rows}`
        : `that takes at most ${limit.columns} \`columns\`, and there are ${width}`;
    context.warn(`no-${name}`, `The ${name} were not compared: ${reason}.`);
    return false;
  }
  const mayLink = settings.links && fits("links");
  if (mayLink && varying === 0) {
    context.warn("no-links", "The links were not compared: no column varies on both sides.");
  }
  const moving = sides[0].columns.filter(
    ({ name }) => !settled[0].columns.some((each) => each.name === name),
  );
  if (settings.regions && moving.length > 0) {
    const message = `The regions leave out ${listNames(moving)}: a trend or a wandering level always moves on to new ones.`;
    context.warn("no-regions", message);
  }
  return {
    correlations: varying > 1 && fits("correlations"),
    regions: settings.regions && moving.length < width && fits("regions"),
    links: mayLink && varying > 0,
  };
}
