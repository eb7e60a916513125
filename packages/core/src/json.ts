export type Json = number | string | boolean | null | readonly Json[] | JsonObject;

export interface JsonObject {
  readonly [key: string]: Json | undefined;
}

const PLAIN_FIELD = { enumerable: true, writable: true, configurable: true };

/** Curves can hold millions of values. A loop of their own neither boxes them nor regrows the list. */
function numbersToJson(values: Float64Array): Json {
  const copy = new Array<number | null>(values.length);
  let hasGaps = false;
  for (let i = 0; i < values.length; i++) {
    copy[i] = values[i] + 0;
    hasGaps ||= !Number.isFinite(values[i]);
  }
  for (let i = 0; hasGaps && i < values.length; i++) {
    if (!Number.isFinite(values[i])) copy[i] = null;
  }
  return copy;
}

/** Adds to `copy` the fields that are defined, each as `toJson` gives it. */
export function addJsonFields(copy: Record<string, unknown>, fields: object): JsonObject {
  for (const name in fields) {
    const field = (fields as Record<string, unknown>)[name];
    if (field === undefined || !Object.prototype.hasOwnProperty.call(fields, name)) continue;
    const value = toJson(field);
    // A column may have this name, and assigning to it would set the prototype.
    if (name !== "__proto__") copy[name] = value;
    else Object.defineProperty(copy, name, { value, ...PLAIN_FIELD });
  }
  return copy as JsonObject;
}

/**
 * A copy that survives `JSON.stringify` unchanged: typed arrays become arrays, numbers that are not
 * finite become null, -0 becomes 0, undefined fields go, and a function becomes "custom".
 */
export function toJson(value: unknown): Json {
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : null;
  if (typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value === "function") return "custom";
  if (typeof value !== "object" || value === null) return null;
  if (value instanceof Float64Array) return numbersToJson(value);
  if (Array.isArray(value) || ArrayBuffer.isView(value)) {
    const items = value as ArrayLike<unknown>;
    // A list that grows by pushing reserves 17 places, and most here have one or two entries.
    const copy = new Array<Json>(items.length);
    for (let i = 0; i < items.length; i++) copy[i] = toJson(items[i]);
    return copy;
  }
  return addJsonFields({}, value);
}

/** Whether two values are the same, or are lists of the same values. */
export function isSameValue(left: unknown, right: unknown): boolean {
  if (!Array.isArray(left) || !Array.isArray(right)) return left === right;
  return left.length === right.length && left.every((item, i) => isSameValue(item, right[i]));
}
