import { unknownName, type CostDefinition, type DetectorDefinition } from "@breakline/core";
import { costs as generalCosts } from "@breakline/costs";
import { detectors as searches } from "@breakline/search";

/** The methods and costs that can be named by id. */
export interface Catalogue {
  readonly detectors: readonly DetectorDefinition[];
  readonly costs: readonly CostDefinition[];
}

/** Everything that ships with Breakline. */
export const catalogue: Catalogue = {
  detectors: [
    // Each package lists its own, one package a line.
    ...searches,
  ],
  costs: [
    // The same for costs.
    ...generalCosts,
  ],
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
