import { BreaklineError, invalidOption, isBreaklineError, showValue } from "../errors.js";
import { isSameValue } from "../json.js";
import { closestName } from "../suggest.js";
import type { Option, OptionSchema, ResolvedOptions } from "./option.js";

/** Every name that a schema takes, aliases included. */
export function namesOf(schema: OptionSchema): string[] {
  return Object.entries(schema).flatMap(([name, { aliases = [] }]) => [name, ...aliases]);
}

function unknownOption(owner: string, name: string, schema: OptionSchema): BreaklineError {
  const closest = closestName(name, namesOf(schema));
  const listed =
    Object.keys(schema)
      .map((other) => `\`${other}\``)
      .join(", ") || "none";
  const hint = closest ? `Did you mean \`${closest}\`?` : `Its options are: ${listed}.`;
  const message = `${owner} has no option \`${name}\`. ${hint}`;
  return new BreaklineError("invalid-option", message, { option: name });
}

/** The name, or the alias, under which an option was given. Any others must have the same value. */
export function givenName(
  name: string,
  { aliases }: Option,
  values: Record<string, unknown>,
): string {
  if (!aliases) return name;
  const [first = name, ...others] = [name, ...aliases].filter((each) => values[each] !== undefined);
  const rival = others.find((other) => !isSameValue(values[other], values[first]));
  if (rival === undefined) return first;
  const message = `\`${first}\` and \`${rival}\` are two names of one option, but one is ${showValue(values[first])} and the other ${showValue(values[rival])}. Give only one.`;
  throw new BreaklineError("invalid-option", message, { option: name });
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
    if (Object.hasOwn(schema, name) || values[name] === undefined) continue;
    if (!namesOf(schema).includes(name)) throw unknownOption(owner, name, schema);
  }
  const resolved: Record<string, unknown> = {};
  for (const [name, entry] of Object.entries(schema)) {
    const usedName = givenName(name, entry, values);
    const value = values[usedName];
    if (value !== undefined && !entry.accepts(value)) {
      throw invalidOption(usedName, value, entry.expected);
    }
    resolved[name] = value ?? entry.default;
  }
  return resolved as ResolvedOptions<Schema>;
}

/** The error of a run, told in the name by which the user gave the option. */
export function inGivenName(error: unknown, schema: OptionSchema, given: unknown = {}): unknown {
  if (!isBreaklineError(error) || !error.option || !schema[error.option]?.aliases) return error;
  const option = givenName(error.option, schema[error.option], given as Record<string, unknown>);
  if (option === error.option) return error;
  const message = error.message.replaceAll(`\`${error.option}\``, `\`${option}\``);
  return new BreaklineError(error.code, message, { option, row: error.row, column: error.column });
}
