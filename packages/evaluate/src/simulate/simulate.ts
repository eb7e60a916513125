import { invalidOption, option, type OptionsInput, type Series } from "@breakline/core";
import { commonOptions, requireWithin, resolveOptions } from "@breakline/core/internal";
import { unknownName } from "@breakline/core/internal";
import { createRandom } from "@breakline/core-stats";
import { tidyChangePoints } from "../metrics/change-points.js";
import { evenChanges } from "./locations.js";
import { scenarios } from "./scenarios.js";

export const simulationOptions = {
  rows: option.integer({ description: "How many rows.", default: 1000, min: 1 }),
  changes: option.integer({
    description: "How many changes to plant, evenly spaced.",
    default: 1,
    min: 0,
  }),
  at: option.numbers({
    description: "The change points to plant, in place of evenly spaced ones.",
  }),
  size: option.number({
    description: "The size of each change. By default, the scenario's own.",
    above: 0,
    max: 1e6,
  }),
  seed: commonOptions.seed,
};

const SIZE_LIMIT = {
  subject: "A simulation",
  unit: "values",
  limit: 10_000_000,
  instead: "Ask for fewer `rows`.",
};

export interface Simulation {
  readonly series: Series;
  readonly changePoints: readonly number[];
}

/**
 * Draws one series of a named scenario. The same options always give the same series.
 *
 * @example
 * simulate("steps", { rows: 90, changes: 2 }).changePoints; // => [ 30, 60 ]
 */
export function simulate(id: string, given?: OptionsInput<typeof simulationOptions>): Simulation {
  const scenario = scenarios.find((entry) => entry.id === id);
  if (!scenario) {
    const known = scenarios.map((entry) => entry.id);
    throw unknownName("scenario", "scenario", id, known);
  }
  const options = resolveOptions("A simulation", simulationOptions, given);
  const { rows, changes, at, size = scenario.size, seed } = options;
  if (at && given?.changes !== undefined) {
    throw invalidOption("changes", changes, "left out when `at` gives the change points");
  }
  requireWithin(rows * (scenario.columns ?? 1), SIZE_LIMIT);
  const changePoints = at ? tidyChangePoints(at, "planted", rows) : evenChanges(rows, changes);
  const series = scenario.generate({ random: createRandom(seed), rows, changePoints, size });
  return { series, changePoints };
}
