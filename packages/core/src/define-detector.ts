import type { Cost } from "./cost.js";
import type { Details, Detection, SegmentParameters } from "./detection/detection.js";
import type { DetectorDefinition } from "./detector.js";
import type { CommonOptions } from "./options/common.js";
import type { Option, OptionSchema, OptionsInput } from "./options/option.js";
import { withAliases, type WithAliases } from "./options/option.js";
import { runDetector } from "./run/run-detector.js";
import type { SeriesInput } from "./series/to-series.js";

/** A search's segments have the parameters that its cost fits. */
type FitByCost<Schema, Fit extends SegmentParameters> = Schema extends { cost: Option<Cost> }
  ? { readonly cost?: Cost<Fit> }
  : unknown;

/** Call it to detect; read it to list the method in a catalogue. */
export interface Detector<
  Schema extends OptionSchema = OptionSchema,
  MethodDetails extends Details = Details,
  MethodFit extends SegmentParameters = SegmentParameters,
> extends DetectorDefinition<Schema, MethodDetails> {
  readonly options: WithAliases<Schema>;
  /** Each change point is the 0-based index, in your own rows, of the first row of a new segment. */
  <Fit extends SegmentParameters = MethodFit>(
    data: SeriesInput,
    options?: OptionsInput<Schema> & CommonOptions & FitByCost<Schema, Fit>,
  ): Detection<MethodDetails, Fit>;
}

/**
 * Makes a detector: a function whose options are typed and checked by `options`, and which is also
 * its own description. `run` gets clean columns, and returns rising changes, each the 0-based first
 * row of a new segment. They are moved back to the user's rows for it.
 *
 * @example
 * const firstAbove = defineDetector({
 *   contractVersion: CONTRACT_VERSION,
 *   id: "first-above",
 *   summary: "The first row above a limit",
 *   citation: "None",
 *   input: { maxColumns: 1 },
 *   options: { limit: option.number({ description: "The limit.", default: 0 }) },
 *   run({ columns }, { limit }) {
 *     const index = columns[0].values.findIndex((value) => value > limit);
 *     return { changes: index > 0 ? [{ index }] : [] };
 *   },
 * });
 * firstAbove([1, null, 2, 9], { limit: 5 }).changePoints; // => [ 3 ]
 */
export function defineDetector<
  Schema extends OptionSchema,
  MethodDetails extends Details = Details,
  MethodFit extends SegmentParameters = SegmentParameters,
>(
  definition: DetectorDefinition<Schema, MethodDetails>,
): Detector<Schema, MethodDetails, MethodFit> {
  const detect = (data: SeriesInput, options?: object): Detection<MethodDetails> =>
    runDetector(definition, data, options);
  return Object.assign(detect, definition, {
    options: withAliases(definition.options),
  }) as Detector<Schema, MethodDetails, MethodFit>;
}
