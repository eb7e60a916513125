// What `detect` and `path` take and give, worked out from the schemas of the method and cost named.
import type { CommonOptions, Cost, CostDefinition, Details, Detection } from "@breakline/core";
import type { Detector, DetectorDefinition } from "@breakline/core";
import type { Json, OptionSchema, SegmentParameters, SeriesOptions } from "@breakline/core";
import type { pathOptions } from "@breakline/search/internal";
import type { Costs, Methods } from "./by-id.js";
import type {
  Checked,
  Inferred,
  Judged,
  NameIn,
  OnceKnown,
  OptionsOf,
  ValueIn,
} from "./checked.js";

/** Options that are built at run time: those of the method and of its cost, side by side. */
export interface DetectOptions extends CommonOptions {
  /** A method's id, or a detector of your own. */
  readonly method?: string | DetectorDefinition;
  /** A cost's id, or a cost of your own. */
  readonly cost?: string | Cost;
  /** Options for a cost given by id, where their names clash with the method's. */
  readonly costOptions?: object;
  readonly [option: string]: unknown;
}

type Said<Given, Name> = Exclude<ValueIn<Given, Name>, undefined>;
type Or<Found, Otherwise> = [Found] extends [never] ? Otherwise : Found;

/** What an id stands for in a table. Any other id, or any `string`, gives `Unknown`. */
type ById<Chosen, Table, Unknown> = Chosen extends keyof Table
  ? Table[Chosen]
  : Chosen extends string
    ? Unknown
    : Chosen;

type NamedMethod<Given> = ById<Said<Given, "method">, Methods, DetectorDefinition>;
type NamedCost<Given> = ById<Said<Given, "cost">, Costs, Costs[keyof Costs]>;
type DefaultMethod<Given> = [Said<Given, "cost" | "penalty" | "changes">] extends [never]
  ? Methods["auto"]
  : Methods["optimal"];
type MethodFor<Given> = string extends keyof Given
  ? DetectorDefinition
  : Or<NamedMethod<Given>, DefaultMethod<Given>>;

/** The options of a method, with those of these costs if it takes one. */
type OptionsWith<Method, SomeCost> = Method extends { readonly options: { readonly cost: unknown } }
  ? | Omit<OptionsOf<Method>, "cost">
    | { readonly cost?: keyof Costs | Cost; readonly costOptions?: object }
    | (OptionsOf<SomeCost> extends infer Each
        ? Each extends unknown
          ? Omit<Each, keyof OptionsOf<Method>>
          : never
        : never)
  : OptionsOf<Method>;

/** A spread may hide a method or a cost from the compiler, so where none is named, any may be meant. */
type CheckedFor<Given, Offered, Taken, Shared> = Checked<
  Given,
  OptionsWith<Offered, Or<NamedCost<Given>, Costs["mean"]>> | Shared,
  OptionsWith<Taken, Or<NamedCost<Given>, Costs[keyof Costs]>> | Shared
> &
  CheckedCostOptions<Given>;

type CheckedCostOptions<Given> = [Said<Given, "cost">] extends [keyof Costs]
  ? string extends NameIn<Said<Given, "costOptions">>
    ? unknown
    : {
        readonly costOptions?: Checked<
          Said<Given, "costOptions">,
          OptionsOf<Or<NamedCost<Given>, Costs[keyof Costs]>>
        >;
      }
  : unknown;

interface Shared extends CommonOptions {
  readonly method?: keyof Methods | DetectorDefinition;
  /** As a result records it. */
  readonly tuned?: Json;
}

/** With a catalogue of the user's own, or a method that is only known at run time, nothing can be checked. */
type IsOpen<Method, Known> = [Known] extends [undefined]
  ? Method extends { readonly options: infer Schema extends OptionSchema }
    ? string extends keyof Schema
      ? true
      : false
    : true
  : true;

/** Even then, an id that is no method's cannot run, unless a catalogue comes with it. */
type CheckedId<Given, Known> = [Known] extends [undefined]
  ? { readonly method?: Judged<ValueIn<Given, "method">, Shared["method"]> }
  : unknown;

type Basics = Pick<DetectOptions, keyof CommonOptions | "method" | "cost" | "costOptions">;

/** The options that `detect` takes, once it has seen which were given. `More` adds to them. */
export type OptionsFor<Given, Known = undefined, More = never> = Inferred<Given> &
  Basics &
  OnceKnown<
    Given,
    true extends IsOpen<MethodFor<Given>, Known>
      ? CheckedId<Given, Known>
      : CheckedFor<
          Given,
          MethodFor<Given>,
          Or<NamedMethod<Given>, Methods[keyof Methods]>,
          Shared | More
        >
  >;

type PathSearch = { readonly options: typeof pathOptions };

/** The options that `path` takes, once it has seen which were given. */
export type PathOptionsFor<Given, Known = undefined> = Inferred<Given> &
  Basics &
  OnceKnown<
    Given,
    true extends IsOpen<string extends keyof Given ? DetectorDefinition : PathSearch, Known>
      ? CheckedId<Given, Known>
      : CheckedFor<Given, PathSearch, PathSearch, CommonOptions>
  >;

/** The `details` of the method that these options name. */
export type DetailsFor<Given, Known = undefined> = [Known] extends [undefined]
  ? MethodFor<Given> extends infer Method
    ? Method extends { run(...args: never): { readonly details?: infer Found extends Details } }
      ? Found
      : Details
    : never
  : Details;

type FitOf<Owner> = Owner extends Cost<infer Fit> | CostDefinition<OptionSchema, infer Fit>
  ? Fit
  : // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Each must be named to reach the third.
    Owner extends Detector<infer Schema, infer MethodDetails, infer Fit>
    ? Fit
    : SegmentParameters;

/** The parameters of a segment, under the cost or else the method that these options name. */
export type FitFor<Given> = FitOf<Or<ById<Said<Given, "cost">, Costs, Cost>, MethodFor<Given>>>;

/** A name has one type in all results, so that a variable can hold one method's and then another's. */
type Recorded<Name> = Name extends "cost"
  ? string
  : Or<Extract<ValueIn<OptionsOf<Methods[keyof Methods]> | CommonOptions, Name>, Json>, Json>;

/** The names of the options that the method, so named, records. */
export type NamesFor<Given> = NameIn<OptionsOf<MethodFor<Given>> | SeriesOptions> | "seed";

/** A Detection that knows which options it holds. */
export type DetectionWith<
  Names extends PropertyKey,
  MethodDetails extends Details,
  Fit extends SegmentParameters,
> = Detection<MethodDetails, Fit> & {
  readonly options: string extends Names ? unknown : { readonly [Name in Names]?: Recorded<Name> };
};
