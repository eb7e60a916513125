import * as z from "zod/mini";
import { invalidInput } from "../errors.js";
import { toJson, type JsonObject } from "../json.js";
import { SCHEMA_VERSION, type Detection } from "./detection.js";

const row = (): z.ZodMiniType => z.int().check(z.gte(0));
const span = (): z.ZodMiniType => z.tuple([row(), row()]);
const probability = (): z.ZodMiniType => z.optional(z.number().check(z.gte(0), z.lte(1)));
const names = (): z.ZodMiniType => z.array(z.string());
const list = (fields: Record<string, z.ZodMiniType>): z.ZodMiniType =>
  z.array(z.looseObject(fields));

function panelSchema(): z.ZodMiniType {
  const values = z.array(z.nullable(z.number()));
  const [name, title] = [z.string(), z.string()];
  const edges = list({
    from: row(),
    to: row(),
    weight: z.optional(z.number()),
    probability: probability(),
  });
  return z.discriminatedUnion("kind", [
    z.looseObject({
      kind: z.literal("curve"),
      title,
      label: z.string(),
      lines: list({ name, values, rows: z.optional(z.array(row())) }),
      threshold: z.optional(z.number()),
      overlay: z.optional(z.boolean()),
    }),
    z.looseObject({
      kind: z.literal("chart"),
      title,
      mark: z.enum(["line", "step", "bar"]),
      xLabel: z.string(),
      yLabel: z.string(),
      x: values,
      lines: list({ name, values }),
      chosen: z.optional(z.number()),
    }),
    z.looseObject({
      kind: z.literal("spans"),
      title,
      lanes: list({ name, spans: z.array(span()) }),
    }),
    z.looseObject({
      kind: z.literal("matrix"),
      title,
      rowLabels: names(),
      columnLabels: names(),
      frames: list({ name, values: z.array(values) }),
    }),
    z.looseObject({
      kind: z.literal("graph"),
      title,
      nodes: names(),
      directed: z.boolean(),
      frames: list({ name, edges }),
    }),
    z.looseObject({
      kind: z.literal("table"),
      title,
      header: names(),
      rows: z.array(z.array(z.union([z.string(), z.number(), z.null()]))),
    }),
  ]);
}

function changesSchema(): z.ZodMiniType {
  const sizes = list({
    column: z.string(),
    parameter: z.string(),
    before: z.number(),
    after: z.number(),
    difference: z.number(),
    relative: z.optional(z.number()),
    interval: z.optional(z.tuple([z.number(), z.number()])),
  });
  return list({
    index: z.int().check(z.gte(1)),
    time: z.optional(z.string()),
    interval: z.optional(span()),
    pValue: probability(),
    probability: probability(),
    score: z.optional(z.number()),
    prominence: probability(),
    tentative: z.optional(z.boolean()),
    columns: z.optional(names()),
    sizes: z.optional(sizes),
  });
}

// Objects are loose, so that fields added later leave a stored result valid and whole.
function detectionSchema(): z.ZodMiniType {
  return z.looseObject({
    schemaVersion: z.literal(SCHEMA_VERSION),
    method: z.string(),
    options: z.looseObject({}),
    rows: row(),
    columns: names(),
    changePoints: z.array(z.int().check(z.gte(1))),
    changes: changesSchema(),
    segments: list({ start: row(), end: row(), parameters: z.looseObject({}) }),
    objective: z.nullable(z.number()),
    warnings: list({ code: z.string(), message: z.string() }),
    details: z.looseObject({
      explanation: z.optional(z.string()),
      exact: z.optional(z.boolean()),
      converged: z.optional(z.boolean()),
      outliers: z.optional(list({ index: row(), column: z.string(), value: z.number() })),
      panels: z.optional(z.array(panelSchema())),
    }),
  });
}

/**
 * The JSON Schema of a Detection.
 *
 * @example
 * detectionJsonSchema().title; // => Breakline Detection
 */
export function detectionJsonSchema(): JsonObject {
  return toJson({
    title: "Breakline Detection",
    ...z.toJSONSchema(detectionSchema()),
  }) as JsonObject;
}

/**
 * Checks that parsed JSON is a Detection, and returns it whole.
 *
 * @example
 * parseDetection(JSON.parse(JSON.stringify(detect([1, 2, 3])))).rows; // => 3
 */
export function parseDetection(value: unknown): Detection {
  const { error } = detectionSchema().safeParse(value);
  if (!error) return value as Detection;
  const field = error.issues[0].path.join(".");
  throw invalidInput(
    field === ""
      ? "This is not a Breakline result: it is not a JSON object."
      : `This is not a Breakline result of format ${SCHEMA_VERSION}: "${field}" is absent or invalid.`,
  );
}
