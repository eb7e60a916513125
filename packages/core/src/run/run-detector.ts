import type { Cost } from "../cost.js";
import { SCHEMA_VERSION, type Details, type Detection } from "../detection/detection.js";
import type { DetectorDefinition, Findings } from "../detector.js";
import { toJson } from "../json.js";
import { commonOptions, type CommonOptions } from "../options/common.js";
import type { Option, OptionSchema } from "../options/option.js";
import { resolveOptions } from "../options/resolve.js";
import { prepareSeries } from "../series/prepare.js";
import type { SeriesInput } from "../series/to-series.js";
import { WEIGHTING_ROLES } from "../series/weighting.js";
import { admit, checkContract } from "./admit.js";
import { assemble } from "./assemble.js";
import { createContext } from "./context.js";
import { warnOfHeavyTails } from "./tails.js";

/** The options as a result stores them: a cost by its id, and nothing that only steers the run. */
export function recordOptions(
  schema: OptionSchema,
  options: Readonly<Record<string, unknown>>,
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
  return { ...record, columns, time, response, batch, missing, transform, seed };
}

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
  const options = resolveOptions(detector.id, schema as Schema, given);
  const common: Record<string, unknown> & CommonOptions = { ...options };
  for (const role of shadowed) Object.assign(common, { [role]: undefined });
  const context = createContext(common);
  context.progress(0);

  const prepared = prepareSeries(data, common, detector.input, detector.id);
  const { series, searchable } = admit(detector, prepared.series);
  const findings: Findings = searchable ? detector.run(series, options, context) : { changes: [] };
  context.progress(1);

  const { rows } = prepared.original;
  const { details, ...located } = assemble(findings, series, rows);
  if (searchable && !detector.input.heavyTails) warnOfHeavyTails(series, findings, context);
  return {
    schemaVersion: SCHEMA_VERSION,
    method: detector.id,
    options: toJson({ ...recordOptions(detector.options, options), ...findings.chosen }),
    rows,
    columns: [...series.columns, ...(series.textColumns ?? [])].map(({ name }) => name),
    ...located,
    objective: toJson(findings.objective),
    warnings: toJson([...(series.warnings ?? []), ...context.warnings]),
    details,
  } as unknown as Detection<MethodDetails>;
}
