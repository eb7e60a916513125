import { BreaklineError, invalidOption } from "../errors.js";
import { closestName } from "../suggest.js";
import type { OptionSchema, ResolvedOptions } from "./option.js";

function unknownOption(owner: string, name: string, known: readonly string[]): BreaklineError {
  const closest = closestName(name, known);
  const listed = known.map((other) => `\`${other}\``).join(", ") || "none";
  const hint = closest ? `Did you mean \`${closest}\`?` : `Its options are: ${listed}.`;
  const message = `${owner} has no option \`${name}\`. ${hint}`;
  return new BreaklineError("invalid-option", message, { option: name });
}

/** Checks `given` against the schema and fills in defaults. `owner` names the taker in errors. */
export function resolveOptions<Schema extends OptionSchema>(
  owner: string,
  schema: Schema,
  given: unknown = {},
): ResolvedOptions<Schema> {
  if (typeof given !== "object" || given === null || Array.isArray(given)) {
    throw invalidOption("options", given, "an object");
  }
  const values = given as Record<string, unknown>;
  for (const name of Object.keys(values)) {
    if (!Object.hasOwn(schema, name) && values[name] !== undefined) {
      throw unknownOption(owner, name, Object.keys(schema));
    }
  }
  const resolved: Record<string, unknown> = {};
  for (const [name, entry] of Object.entries(schema)) {
    const value = values[name];
    if (value !== undefined && !entry.accepts(value)) {
      throw invalidOption(name, value, entry.expected);
    }
    resolved[name] = value ?? entry.default;
  }
  return resolved as ResolvedOptions<Schema>;
}
