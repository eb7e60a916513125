import { SCHEMA_VERSION, type Details, type Detection } from "../detection/detection.js";
import type { DetectorDefinition, Findings } from "../detector.js";
import { toJson } from "../json.js";
import { commonOptions, type CommonOptions } from "../options/common.js";
import type { Option, OptionSchema } from "../options/option.js";
import { recordOptions, reopenTuned } from "../options/record.js";
import { inGivenName, resolveOptions } from "../options/resolve.js";
import { prepareSeries } from "../series/prepare.js";
import { WEIGHTING_ROLES } from "../series/series.js";
import type { SeriesInput } from "../series/to-series.js";
import { admit, checkContract } from "./admit.js";
import { assemble } from "./assemble.js";
import { createContext } from "./context.js";
import { warnOfHeavyTails } from "./tails.js";

/** Takes a detector from any data and options to a Detection. Every method runs through here. */
export function runDetector<Schema extends OptionSchema, MethodDetails extends Details>(
  detector: DetectorDefinition<Schema, MethodDetails>,
  data: SeriesInput,
  given?: unknown,
): Detection<MethodDetails> {
  checkContract(detector);
  // A plugin may have an option of its own called `weights`, say, which keeps its meaning.
  const shadowed = WEIGHTING_ROLES.filter((role) => role in detector.options);
  const schema: Record<string, Option> = { ...detector.options, ...commonOptions };
  for (const role of shadowed) schema[role] = detector.options[role];
  const options = resolveOptions(
    detector.id,
    schema as Schema,
    "tuned" in schema ? given : reopenTuned(given),
  );
  const common: Record<string, unknown> & CommonOptions = { ...options };
  for (const role of shadowed) Object.assign(common, { [role]: undefined });
  const context = createContext(common);
  context.progress(0);

  const prepared = prepareSeries(data, common, detector.input, detector.id);
  const { series, searchable } = admit(detector, prepared.series);
  let findings: Findings = { changes: [] };
  try {
    if (searchable) findings = detector.run(series, options, context);
  } catch (error) {
    throw inGivenName(error, schema, given);
  }
  context.progress(1);

  const { rows } = prepared.original;
  const { details, ...located } = assemble(findings, series, rows);
  if (searchable && !detector.input.heavyTails) warnOfHeavyTails(series, findings, context);
  return {
    schemaVersion: SCHEMA_VERSION,
    method: detector.id,
    options: toJson(recordOptions(detector.options, options, findings.chosen)),
    rows,
    columns: [...series.columns, ...(series.textColumns ?? [])].map(({ name }) => name),
    ...located,
    objective: toJson(findings.objective),
    warnings: toJson([...(series.warnings ?? []), ...context.warnings]),
    details,
  } as unknown as Detection<MethodDetails>;
}
