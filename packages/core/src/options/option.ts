import * as z from "zod/mini";
import type { Cost } from "../cost.js";

/** How the command line reads a value. A `custom` option has no flag. */
export type OptionKind =
  "number" | "boolean" | "choice" | "text" | "numbers" | "names" | "cost" | "custom";

/** How an option is named, shown and recorded, whatever its kind. */
interface Traits<Alias extends string = string> {
  /** Other names for it, which functions and flags take too. */
  readonly aliases?: readonly Alias[];
  /** The alias under which results hold it: a stored format keeps the name that it began with. */
  readonly recordedAs?: Alias;
  /** Few users need it, so the short help leaves it out. */
  readonly advanced?: boolean;
  /**
   * The method may find its value by a search, which giving that value would not repeat. A result
   * notes this under `options.tuned`, so that its options ask for the same search.
   */
  readonly tuned?: boolean;
}

/** One option of a detector or cost. Flags, help, validation and the reference derive from it. */
export interface Option<
  Value = unknown,
  HasDefault extends boolean = boolean,
  Alias extends string = string,
> extends Traits<Alias> {
  readonly kind: OptionKind;
  readonly description: string;
  /** Completes "must be". */
  readonly expected: string;
  readonly hasDefault: HasDefault;
  readonly default?: Value;
  /** The words that it takes, alone or beside numbers. */
  readonly words?: readonly string[];
  readonly accepts: (value: unknown) => boolean;
}

export type OptionSchema = Readonly<Record<string, Option>>;

type ValueOf<Entry> = Entry extends Option<infer Value> ? Value : never;

type AliasOf<Entry> =
  Entry extends Option<unknown, boolean, infer Alias>
    ? string extends Alias
      ? never
      : Alias
    : never;

/** Options as a user gives them: by name, or by an alias. */
export type OptionsInput<Schema extends OptionSchema> = {
  readonly [Name in keyof Schema]?: ValueOf<Schema[Name]>;
} & {
  readonly [Name in keyof Schema as AliasOf<Schema[Name]>]?: ValueOf<Schema[Name]>;
};

/** A schema whose entries can also be read by alias, as programs did before a renaming. */
export type WithAliases<Schema extends OptionSchema> = Schema & {
  readonly [Name in keyof Schema as AliasOf<Schema[Name]>]: Schema[Name];
};

/** The aliases are not enumerable, so a list of the schema has each option once. */
export function withAliases<Schema extends OptionSchema>(schema: Schema): WithAliases<Schema> {
  const aliased = Object.values(schema).flatMap((value) =>
    (value.aliases ?? []).map((alias) => [alias, { value }] as const),
  );
  const free = aliased.filter(([alias]) => !(alias in schema));
  const copy = { ...schema };
  return Object.defineProperties(copy, Object.fromEntries(free));
}

/** Options as `run` or `prepare` receives them: checked, with defaults filled in. */
export type ResolvedOptions<Schema extends OptionSchema> = {
  readonly [Name in keyof Schema]: Schema[Name]["hasDefault"] extends true
    ? ValueOf<Schema[Name]>
    : ValueOf<Schema[Name]> | undefined;
};

interface Spec<Value> extends Traits {
  /** A sentence. Where there is no default, it says what happens when the option is left out. */
  readonly description: string;
  readonly default?: Value;
}

interface Range {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly below?: number;
}

interface NumberSpec extends Spec<number | string>, Range {
  /** Words that may stand for a number, such as "auto". */
  readonly or?: readonly string[];
}

type StatesDefault<Given> = Given extends { default: unknown } ? true : false;
type Built<Value, Given> = Given extends { aliases: readonly (infer Alias extends string)[] }
  ? Option<Value, StatesDefault<Given>, Alias>
  : Option<Value, StatesDefault<Given>>;
type WordsOf<Given> = Given extends { or: readonly (infer Word)[] } ? Word : never;

function build<Value, Given extends Spec<unknown>>(
  kind: OptionKind,
  spec: Given,
  expected: string,
  schema: z.ZodMiniType,
  words?: readonly string[],
): Built<Value, Given> {
  return {
    kind,
    description: spec.description,
    expected,
    hasDefault: spec.default !== undefined,
    default: spec.default,
    words,
    aliases: spec.aliases,
    recordedAs: spec.recordedAs,
    advanced: spec.advanced,
    tuned: spec.tuned,
    accepts: (value) => schema.safeParse(value).success,
  } as Built<Value, Given>;
}

function inRange(base: z.ZodMiniNumber<number>, range: Range): [z.ZodMiniType, string] {
  const limits = [
    [range.min, z.gte, "at least"],
    [range.above, z.gt, "above"],
    [range.max, z.lte, "at most"],
    [range.below, z.lt, "below"],
  ] as const;
  let schema = base;
  const phrases: string[] = [];
  for (const [limit, check, phrase] of limits) {
    if (limit === undefined) continue;
    schema = schema.check(check(limit));
    phrases.push(`${phrase} ${limit}`);
  }
  return [schema, phrases.length > 0 ? ` (${phrases.join(", ")})` : ""];
}

function numeric<Given extends NumberSpec>(
  noun: string,
  base: z.ZodMiniNumber<number>,
  spec: Given,
): Built<number | WordsOf<Given>, Given> {
  const [schema, range] = inRange(base, spec);
  if (!spec.or) return build("number", spec, noun + range, schema);
  const expected = `${noun}${range} or ${oneOf(spec.or)}`;
  return build("number", spec, expected, z.union([schema, z.enum(spec.or)]), spec.or);
}

function oneOf(words: readonly string[]): string {
  return words.length === 1 ? words[0] : `one of ${words.join(", ")}`;
}

function isCost(value: unknown): boolean {
  return typeof value === "object" && typeof (value as Partial<Cost>)?.prepare === "function";
}

/**
 * Builders for the entries of an options schema. An option with a `default` is never undefined in
 * `run`. `min` and `max` include their limit; `above` and `below` do not.
 *
 * @example
 * const window = option.integer({ description: "Rows in a window.", min: 2, or: ["auto"] });
 * window.expected; // => a whole number (at least 2) or auto
 */
export const option = {
  number<const Given extends NumberSpec>(spec: Given): Built<number | WordsOf<Given>, Given> {
    return numeric("a number", z.number(), spec);
  },

  integer<const Given extends NumberSpec>(spec: Given): Built<number | WordsOf<Given>, Given> {
    return numeric("a whole number", z.int(), spec);
  },

  boolean<const Given extends Spec<boolean>>(spec: Given): Built<boolean, Given> {
    return build("boolean", spec, "true or false", z.boolean());
  },

  choice<const Given extends Spec<string> & { readonly choices: readonly string[] }>(
    spec: Given,
  ): Built<Given["choices"][number], Given> {
    return build("choice", spec, oneOf(spec.choices), z.enum(spec.choices), spec.choices);
  },

  text<const Given extends Spec<string>>(spec: Given): Built<string, Given> {
    return build("text", spec, "a text", z.string());
  },

  numbers<const Given extends Spec<readonly number[]> & Range>(
    spec: Given,
  ): Built<readonly number[], Given> {
    const [item, range] = inRange(z.number(), spec);
    return build("numbers", spec, `a list of numbers${range}`, z.array(item));
  },

  names<const Given extends Spec<readonly string[]>>(spec: Given): Built<readonly string[], Given> {
    return build("names", spec, "a list of names", z.array(z.string()));
  },

  /** A segment cost. The command line and `detect` also take a cost's id for it. */
  cost<const Given extends Spec<Cost>>(spec: Given): Built<Cost, Given> {
    return build("cost", spec, "a cost, such as the result of mean()", z.custom(isCost));
  },

  /** For the library alone: a user's own function, classifier or matrix. */
  custom<Value>(spec: {
    readonly description: string;
    readonly expected: string;
    readonly accepts: (value: unknown) => boolean;
  }): Option<Value, false> {
    return { ...spec, kind: "custom", hasDefault: false };
  },
};
