// Checks the type of given options against what is taken. It refuses only what cannot run, so a
// value known only as a `string` may stand where one of a few words is wanted.
import type { OptionSchema, OptionsInput } from "@breakline/core";

/** The options of a detector, cost or monitor. For a union of them, a union. */
export type OptionsOf<Owner> = Owner extends { readonly options: infer Schema extends OptionSchema }
  ? OptionsInput<Schema>
  : never;

/** The names that any member of a union has. */
export type NameIn<Options> = Options extends unknown ? keyof Options : never;

/** What any member of a union has under this name. */
export type ValueIn<Options, Name> = Options extends unknown
  ? Name extends keyof Options
    ? Options[Name]
    : never
  : never;

/** Includes `true` if some value has both types. */
type Overlaps<Given, Taken> = Given extends Taken
  ? true
  : Taken extends Given
    ? true
    : [Given, Taken] extends [readonly (infer GivenItem)[], readonly (infer TakenItem)[]]
      ? Overlaps<GivenItem, TakenItem>
      : false;

/** The given type where it may do, and otherwise the type that is taken, for the error to name. */
export type Judged<Given, Taken> = true extends Overlaps<Given, Taken> ? Given | Taken : Taken;

/** `Offered` is what an editor completes. `Taken` may be more, where something is left unsaid. */
export type Checked<Given, Offered, Taken = Offered> = {
  readonly [Name in NameIn<Offered> | NameIn<Given>]?: Name extends NameIn<Taken>
    ? Judged<ValueIn<Given, Name>, ValueIn<Taken, Name>>
    : undefined extends ValueIn<Given, Name>
      ? unknown
      : `There is no option ${Name & string}`;
};

/**
 * `Check`, or no check inside a generic function, where `Given` is not known yet. The compiler takes
 * an index that it cannot work out as any string, which leads to the index signature.
 */
export type OnceKnown<Given, Check> = { [other: string]: unknown; known: Check }[IndexFor<
  ValueIn<Given, NameIn<Given>>,
  Check
>];

type IndexFor<Values, Check> = [Values, Check] extends [unknown, unknown] ? "known" : string;

/**
 * Lets the compiler infer `Given` from an argument, and then asks nothing more of that argument.
 * The test is of a pair, since a test of `Given` alone would narrow it.
 */
export type Inferred<Given> = [Given, 0] extends [never, 0] ? Given : AnyOptions;

/** The same as an index signature of `unknown`, but for also taking what an interface describes. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export type AnyOptions = Readonly<Record<string, any>>;
