import { invalidOption } from "@breakline/core";
import type { Cost, Details, DetectorDefinition, OptionSchema } from "@breakline/core";
import type { SegmentParameters, SeriesInput } from "@breakline/core";
import { configureCost, namesOf, reopenTuned, runDetector } from "@breakline/core/internal";
import { penaltyPath, type PenaltyPath } from "@breakline/search";
import { pathOptions } from "@breakline/search/internal";
import { catalogue, findCost, findDetector, type Catalogue } from "./catalogue.js";
import type { AnyOptions } from "./types/checked.js";
import type { DetailsFor, DetectionWith, DetectOptions, FitFor, NamesFor } from "./types/detect.js";
import type { OptionsFor, PathOptionsFor } from "./types/detect.js";

/** Options that mean a search over a cost, where no method is named. */
const SEARCH_OPTIONS = ["cost", "penalty", "changes"];

/** The options that a result of `auto` records have `changes` beside this, which no search takes. */
const AUTO_OPTION = "sensitivity";

function defaultMethod(given: DetectOptions): string {
  const options = reopenTuned(given);
  const [first] = SEARCH_OPTIONS.filter((name) => options[name] !== undefined);
  const isAuto = !first || (first === "changes" && options[AUTO_OPTION] !== undefined);
  return isAuto ? "auto" : "optimal";
}

/**
 * The detector that `detect` runs for these options: `method`, or else `optimal` where a cost, a
 * penalty or a count is given, and otherwise `auto`. A count beside `sensitivity` is for `auto`.
 *
 * @example
 * chooseDetector({ cost: "trend" }).id; // => optimal
 */
export function chooseDetector(options: DetectOptions, known = catalogue): DetectorDefinition {
  const { method = defaultMethod(options) } = options;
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
  const own = namesOf(schema);
  for (const name of namesOf(definition.options)) {
    if (own.includes(name) || options[name] === undefined) continue;
    forCost[name] = options[name];
    options[name] = undefined;
  }
  const keepsDefault = given.cost === undefined && Object.keys(forCost).length === 0;
  return keepsDefault ? options : { ...options, cost: configureCost(definition, forCost) };
}

/**
 * Finds the changes in any data, by any method. It needs no options. A change point is the 0-based
 * index of the first row of the new segment, in your own rows; 0 and the length are never listed.
 * The options, and the result's `details`, are typed by `method` and `cost`. `known` is for a
 * catalogue with methods or costs of your own.
 *
 * @example
 * const latencies = [20, 21, 19, 20, 21, 20, 19, 20, 31, 30, 29, 30, 31, 30, 29, 30];
 * detect(latencies).changePoints; // => [ 8 ]
 * detect(latencies, { method: "binseg", cost: "l1" }).changePoints; // => [ 8 ]
 */
export function detect<
  const Given extends AnyOptions = Record<never, never>,
  Known extends Catalogue | undefined = undefined,
  // Where the result goes into a variable, these follow that variable's type.
  MethodDetails extends Details = DetailsFor<Given, Known>,
  Fit extends SegmentParameters = FitFor<Given>,
>(
  data: SeriesInput,
  options?: OptionsFor<Given, Known>,
  known?: Known,
): DetectionWith<NamesFor<Given>, MethodDetails, Fit>;
export function detect(data: SeriesInput, options: DetectOptions = {}, known = catalogue): object {
  if (typeof options !== "object" || options === null)
    throw invalidOption("options", options, "an object");
  const detector = chooseDetector(options, known);
  const rest = { ...options, method: undefined };
  return runDetector(detector, data, bindCost(rest, detector.options, known));
}

/**
 * Every segmentation that is optimal for some penalty. It takes a cost as `detect` does, and its
 * penalties are on that cost's scale.
 *
 * @example
 * const { segmentations, suggested } = path([1, 2, 1, 2, 9, 8, 9, 8], { cost: "l2" });
 * segmentations[suggested].changePoints; // => [ 4 ]
 */
export function path<
  const Given extends AnyOptions = Record<never, never>,
  Known extends Catalogue | undefined = undefined,
>(data: SeriesInput, options?: PathOptionsFor<Given, Known>, known?: Known): PenaltyPath;
export function path(
  data: SeriesInput,
  options: DetectOptions = {},
  known = catalogue,
): PenaltyPath {
  return penaltyPath(data, bindCost(options, pathOptions, known));
}
