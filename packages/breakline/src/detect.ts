import { invalidOption } from "@breakline/core";
import type { CommonOptions, Cost, Detection, DetectorDefinition } from "@breakline/core";
import type { OptionSchema, SeriesInput } from "@breakline/core";
import { configureCost, runDetector } from "@breakline/core/internal";
import { penaltyPath, type PenaltyPath } from "@breakline/search";
import { pathOptions } from "@breakline/search/internal";
import { catalogue, findCost, findDetector, type Catalogue } from "./catalogue.js";

/** The options of the method and of its cost, side by side. They are checked when it runs. */
export interface DetectOptions extends CommonOptions {
  /** A method's id, or a detector of your own. */
  readonly method?: string | DetectorDefinition;
  /** A cost's id, or a cost of your own. */
  readonly cost?: string | Cost;
  /** Options for a cost given by id, where their names clash with the method's. */
  readonly costOptions?: object;
  readonly [option: string]: unknown;
}

/** Options that mean a search over a cost, where no method is named. */
const SEARCH_OPTIONS = ["cost", "penalty", "changes"];

/** The detector that `detect` runs for these options. */
export function chooseDetector(options: DetectOptions, known = catalogue): DetectorDefinition {
  const wantsSearch = SEARCH_OPTIONS.some((name) => options[name] !== undefined);
  const { method = wantsSearch ? "optimal" : "auto" } = options;
  if (typeof method === "string") return findDetector(method, known);
  if (typeof method?.run === "function") return method;
  throw invalidOption("method", method, "a method's id or a detector");
}

/** Turns a cost's id into a cost, which takes those of its options that `schema` does not have. */
function bindCost(given: DetectOptions, schema: OptionSchema, known: Catalogue): object {
  const { costOptions, ...options }: Record<string, unknown> = given;
  if (schema.cost?.kind !== "cost") return given;
  const id = given.cost ?? (schema.cost.default as Cost | undefined)?.id;
  const isCatalogued = given.cost !== undefined || known.costs.some((cost) => cost.id === id);
  if (typeof id !== "string" || !isCatalogued) return given;

  const definition = findCost(id, known);
  const forCost: Record<string, unknown> = { ...(costOptions as object) };
  for (const name of Object.keys(definition.options)) {
    if (name in schema || options[name] === undefined) continue;
    forCost[name] = options[name];
    options[name] = undefined;
  }
  const keepsDefault = given.cost === undefined && Object.keys(forCost).length === 0;
  return keepsDefault ? options : { ...options, cost: configureCost(definition, forCost) };
}

/** Finds the changes in any data, by any method. It needs no options. */
export function detect(
  data: SeriesInput,
  options: DetectOptions = {},
  known = catalogue,
): Detection {
  if (typeof options !== "object" || options === null)
    throw invalidOption("options", options, "an object");
  const detector = chooseDetector(options, known);
  const rest = { ...options, method: undefined };
  return runDetector(detector, data, bindCost(rest, detector.options, known));
}

/** Every segmentation that is optimal for some penalty. It takes a cost as `detect` does. */
export function path(
  data: SeriesInput,
  options: DetectOptions = {},
  known = catalogue,
): PenaltyPath {
  return penaltyPath(data, bindCost(options, pathOptions, known));
}
