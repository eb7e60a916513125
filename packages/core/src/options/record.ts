// Options as a result holds them, and the way back from there to the same run.
import type { Cost } from "../cost.js";
import { isSameValue, type JsonObject } from "../json.js";
import { WEIGHTING_ROLES } from "../series/series.js";
import type { CommonOptions } from "./common.js";
import type { OptionSchema } from "./option.js";

type Values = Readonly<Record<string, unknown>>;

/** A value that a method found by itself, and what the option was until then, if anything. */
interface Tuning {
  readonly from?: unknown;
  readonly to: unknown;
}

export function underRecordedNames(schema: OptionSchema, values: Values): Record<string, unknown> {
  const named: Record<string, unknown> = {};
  for (const name of Object.keys(values)) named[schema[name]?.recordedAs ?? name] = values[name];
  return named;
}

/** Of the values that a method chose, those that it cannot be given: tuned ones, and any that are no option. */
function tuningsOf(
  schema: OptionSchema,
  options: Values,
  chosen: JsonObject,
): Record<string, Tuning> | undefined {
  let tunings: Record<string, Tuning> | undefined;
  for (const [name, to] of Object.entries(chosen)) {
    const isTuned = Object.hasOwn(schema, name) ? schema[name].tuned : !(name in options);
    if (!isTuned || to === undefined || isSameValue(options[name], to)) continue;
    tunings = { ...tunings, [name]: { from: options[name], to } };
  }
  return tunings && (underRecordedNames(schema, tunings) as Record<string, Tuning>);
}

/** The options as a result stores them: a cost by its id, and nothing that only steers the run. */
export function recordOptions(
  schema: OptionSchema,
  options: Values,
  chosen: JsonObject = {},
): Record<string, unknown> {
  const record: Record<string, unknown> = {};
  for (const [name, { kind }] of Object.entries(schema)) {
    const value = options[name];
    if (kind === "cost" && value !== undefined) {
      record[name] = (value as Cost).id;
      record[`${name}Options`] = (value as Cost).options;
    } else record[name] = value;
  }
  const { columns, time, response, batch, missing, transform, seed } = options as CommonOptions;
  for (const role of WEIGHTING_ROLES) record[role] ??= options[role];
  Object.assign(record, { columns, time, response, batch, missing, transform, seed }, chosen);
  // A plugin may have an option of its own with this name.
  if (!("tuned" in record)) record.tuned = tuningsOf(schema, options, chosen);
  return underRecordedNames(schema, record);
}

function isTunings(value: unknown): value is Record<string, Tuning> {
  const isTuning = (each: unknown): boolean =>
    typeof each === "object" && each !== null && "to" in each;
  return typeof value === "object" && value !== null && Object.values(value).every(isTuning);
}

/** Recorded options, with each tuned value open again, unless the user has since changed it. */
export function reopenTuned<Given>(given: Given): Given {
  const tuned = (given as Values | null | undefined)?.tuned;
  if (!isTunings(tuned)) return given;
  const options: Record<string, unknown> = { ...given, tuned: undefined };
  for (const [name, { from, to }] of Object.entries(tuned)) {
    if (isSameValue(options[name], to)) options[name] = from;
  }
  return options as Given;
}
