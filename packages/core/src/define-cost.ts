import type { Cost, PreparedCost } from "./cost.js";
import type { SegmentParameters } from "./detection/detection.js";
import { toJson, type JsonObject } from "./json.js";
import type { OptionSchema, OptionsInput, ResolvedOptions } from "./options/option.js";
import { withAliases, type WithAliases } from "./options/option.js";
import { underRecordedNames } from "./options/record.js";
import { resolveOptions } from "./options/resolve.js";
import type { Series, WeightingRole } from "./series/series.js";

export interface CostDefinition<
  Schema extends OptionSchema = OptionSchema,
  Fit extends SegmentParameters = SegmentParameters,
> {
  readonly id: string;
  /** One line on what change it finds. */
  readonly summary: string;
  readonly options: Schema;
  readonly usesResponse?: boolean;
  readonly weighting?: readonly WeightingRole[];
  prepare(series: Series, options: ResolvedOptions<Schema>): PreparedCost<Fit>;
}

/** Call it to get a Cost; read it to list the cost in a catalogue. */
export interface CostFactory<
  Schema extends OptionSchema = OptionSchema,
  Fit extends SegmentParameters = SegmentParameters,
> extends CostDefinition<Schema, Fit> {
  readonly options: WithAliases<Schema>;
  (options?: OptionsInput<Schema>): Cost<Fit>;
}

const makers = /* @__PURE__ */ new WeakMap<Cost, CostDefinition["prepare"]>();

/** Sets the options of a cost. */
export function configureCost<Fit extends SegmentParameters>(
  definition: CostDefinition<OptionSchema, Fit>,
  given?: unknown,
): Cost<Fit> {
  const options = resolveOptions(`The cost ${definition.id}`, definition.options, given);
  const cost: Cost<Fit> = {
    id: definition.id,
    options: toJson(underRecordedNames(definition.options, options)) as JsonObject,
    usesResponse: definition.usesResponse,
    weighting: definition.weighting,
    prepare: (series) => definition.prepare(series, options),
  };
  makers.set(cost, (definition as { prepare: CostDefinition["prepare"] }).prepare);
  return cost;
}

/** Whether this definition made the cost. Its id cannot tell, since any cost may have that id. */
export function isMadeBy(cost: Cost, definition: CostDefinition): boolean {
  return makers.get(cost) === definition.prepare;
}

/**
 * Makes a cost with options, which any search takes. `evaluate` gets the rows `[start, end)`, and
 * should give -2 log-likelihood, the scale that named penalties assume.
 *
 * @example
 * const range = defineCost({
 *   id: "range",
 *   summary: "A change in the range of the values",
 *   options: {},
 *   prepare: ({ columns: [{ values }] }) => ({
 *     minSize: 2,
 *     parameterCount: 2,
 *     splittingNeverRaises: true,
 *     evaluate(start, end) {
 *       const part = values.subarray(start, end);
 *       return part.length * (Math.max(...part) - Math.min(...part));
 *     },
 *   }),
 * });
 * optimal([1, 2, 1, 9, 8, 9], { cost: range(), penalty: 5 }).changePoints; // => [ 3 ]
 */
export function defineCost<
  Schema extends OptionSchema,
  Fit extends SegmentParameters = SegmentParameters,
>(definition: CostDefinition<Schema, NoInfer<Fit>>): CostFactory<Schema, Fit> {
  const factory = (options?: OptionsInput<Schema>): Cost<Fit> => configureCost(definition, options);
  return Object.assign(factory, definition, { options: withAliases(definition.options) });
}
