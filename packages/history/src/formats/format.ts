import type { Result, Run } from "../run.js";

/** Parsed JSON of a shape that is yet to be seen. */
export type Fields = Readonly<Record<string, unknown>>;

/** What a tool printed. A result that is not a finite number is a benchmark that failed. */
export interface Format<Input> {
  readonly tool: string;
  /** Whether the commit or time that it notes is only that of the moment, so that git knows better. */
  readonly defersToGit?: boolean;
  /** Undefined where the input is not this tool's. */
  readonly read: (input: Input) => readonly Run[] | undefined;
}

export const fieldsOf = (value: unknown): Fields =>
  typeof value === "object" && value !== null ? (value as Fields) : {};

export const listOf = (value: unknown): Fields[] =>
  Array.isArray(value) ? value.map(fieldsOf) : [];

export function textOf(value: unknown): string | undefined {
  if (typeof value === "number") return String(value);
  return typeof value === "string" && value !== "" ? value : undefined;
}

/** From ISO text or milliseconds since 1970. */
export function timeOf(value: unknown): string | undefined {
  const at = new Date(typeof value === "number" || typeof value === "string" ? value : NaN);
  return Number.isNaN(at.getTime()) ? undefined : at.toISOString().replace(".000Z", "Z");
}

export function result(name: unknown, value: unknown, unit?: unknown): Result {
  return { name: textOf(name) ?? "", value: Number(textOf(value)), unit: textOf(unit) };
}

export const oneRun = (results: readonly Result[]): Run[] | undefined =>
  results.length > 0 ? [{ results }] : undefined;
