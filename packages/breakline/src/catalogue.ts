import type { CostDefinition, DetectorDefinition } from "@breakline/core";
import { unknownName } from "@breakline/core/internal";
import * as general from "@breakline/costs";
import * as auto from "@breakline/auto";
import * as nonparametric from "@breakline/nonparametric";
import * as regression from "@breakline/regression";
import * as bayes from "@breakline/bayes";
import * as graphs from "@breakline/graphs";
import * as timeseries from "@breakline/timeseries";
import * as search from "@breakline/search";

/** The methods and costs that can be named by id. */
export interface Catalogue {
  readonly detectors: readonly DetectorDefinition[];
  readonly costs: readonly CostDefinition[];
}

/** Everything that ships with Breakline. Each list is named, so that bundlers can drop the rest. */
export const catalogue: Catalogue = {
  detectors: [
    ...auto.detectors,
    ...search.detectors,
    ...nonparametric.detectors,
    ...regression.detectors,
    ...bayes.detectors,
    ...timeseries.detectors,
    ...graphs.detectors,
  ],
  costs: [...general.costs, ...regression.costs, ...timeseries.costs],
};

export function findDetector(id: string, { detectors } = catalogue): DetectorDefinition {
  const found = detectors.find((detector) => detector.id === id || detector.aliases?.includes(id));
  if (found) return found;
  throw unknownName(
    "method",
    "method",
    id,
    detectors.map((detector) => detector.id),
  );
}

export function findCost(id: string, { costs } = catalogue): CostDefinition {
  const found = costs.find((cost) => cost.id === id);
  if (found) return found;
  throw unknownName(
    "cost",
    "cost",
    id,
    costs.map((cost) => cost.id),
  );
}
