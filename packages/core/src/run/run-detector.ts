import type { Cost } from "../cost.js";
import { SCHEMA_VERSION, type Details, type Detection } from "../detection/detection.js";
import type { DetectorDefinition, Findings } from "../detector.js";
import { toJson } from "../json.js";
import { commonOptions, type CommonOptions } from "../options/common.js";
import type { OptionSchema } from "../options/option.js";
import { resolveOptions } from "../options/resolve.js";
import { prepareSeries } from "../series/prepare.js";
import type { SeriesInput } from "../series/to-series.js";
import { admit, checkContract } from "./admit.js";
import { assemble } from "./assemble.js";
import { createContext } from "./context.js";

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
  return { ...record, columns, time, response, batch, missing, transform, seed };
}

/** Takes a detector from any data and options to a Detection. Every method runs through here. */
export function runDetector<Schema extends OptionSchema, MethodDetails extends Details>(
  detector: DetectorDefinition<Schema, MethodDetails>,
  data: SeriesInput,
  given?: unknown,
): Detection<MethodDetails> {
  checkContract(detector);
  const options = resolveOptions(detector.id, { ...detector.options, ...commonOptions }, given);
  const common = options as CommonOptions;
  const context = createContext(common);
  context.progress(0);

  const prepared = prepareSeries(data, common, detector.input);
  const { series, searchable } = admit(detector, prepared.series);
  const findings: Findings = searchable ? detector.run(series, options, context) : { changes: [] };
  context.progress(1);

  const { rows } = prepared.original;
  const { details, ...located } = assemble(findings, series, rows);
  return toJson({
    schemaVersion: SCHEMA_VERSION,
    method: detector.id,
    options: { ...recordOptions(detector.options, options), ...findings.chosen },
    rows,
    columns: [...series.columns, ...(series.textColumns ?? [])].map(({ name }) => name),
    ...located,
    objective: findings.objective ?? null,
    warnings: [...(series.warnings ?? []), ...context.warnings],
    details,
  }) as unknown as Detection<MethodDetails>;
}
