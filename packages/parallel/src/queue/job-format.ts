import { invalidInput, type Series } from "@breakline/core";
import { requireWithin } from "@breakline/core/internal";
import * as z from "zod/mini";
import type { Job } from "../batch/executor.js";

const JOB_VERSION = 1;
/** Redis holds a job in one string, which this keeps to about 110 MB. */
const MOST_VALUES = 10_000_000;

/** A job as JSON. It carries its data, with each array of numbers as the base64 of its bytes. */
export function encodeJob({ series, options }: Job): object {
  const width = series.columns.length + (series.response?.length ?? 0);
  requireWithin(series.rows * width, {
    subject: "A job on the queue",
    unit: "values",
    limit: MOST_VALUES,
    instead: "Analyse this series without `queue`.",
  });
  const json = JSON.stringify({ version: JOB_VERSION, series, options }, (_, value: unknown) =>
    ArrayBuffer.isView(value)
      ? Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString("base64")
      : value,
  );
  return JSON.parse(json) as object;
}

function packed<Values>(type: {
  new (buffer: ArrayBuffer): Values;
  BYTES_PER_ELEMENT: number;
}): z.ZodMiniType<Values> {
  const fitsType = (text: string): boolean =>
    Buffer.byteLength(text, "base64") % type.BYTES_PER_ELEMENT === 0;
  return z.pipe(
    z.string().check(z.regex(/^[A-Za-z0-9+/]*={0,2}$/), z.refine(fitsType)),
    z.transform((text) => new type(new Uint8Array(Buffer.from(text, "base64")).buffer)),
  );
}

function jobSchema(): z.ZodMiniType<{ series: Series; options: { method?: string } }> {
  const [name, values, texts] = [z.string(), packed(Float64Array), z.optional(z.array(z.string()))];
  const column = z.strictObject({ name, values, levels: texts });
  const series = z.strictObject({
    rows: z.int().check(z.gte(0)),
    columns: z.array(column),
    time: z.optional(
      z.strictObject({
        name,
        labels: texts,
        values: z.optional(values),
        isDate: z.optional(z.boolean()),
        labelExample: z.optional(z.string()),
      }),
    ),
    response: z.optional(z.array(column)),
    batch: z.optional(column),
    trials: z.optional(column),
    exposure: z.optional(column),
    weights: z.optional(column),
    textColumns: z.optional(z.array(column)),
    originalRows: z.optional(packed(Int32Array)),
    warnings: z.optional(z.array(z.object({ code: z.string(), message: z.string() }))),
  });
  return z.object({
    version: z.literal(JOB_VERSION),
    series,
    options: z.looseObject({ method: z.optional(z.string()) }),
  });
}

/** Checks the form of a job. The method checks its own options, and that the columns fit the rows. */
export function decodeJob(data: unknown): { series: Series; options: { method?: string } } {
  const { data: job, error } = jobSchema().safeParse(data);
  if (!error) return job;
  const field = error.issues[0].path.join(".") || "the job";
  throw invalidInput(
    `This is not a Breakline job of format ${JOB_VERSION}: "${field}" is absent or invalid.`,
  );
}
