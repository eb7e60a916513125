import { option, type Cost, type DetectorDefinition, type OptionSchema } from "@breakline/core";
import { commonOptions, configureCost } from "@breakline/core/internal";
import { chooseDetector, type DetectOptions } from "breakline";
import { findCost } from "breakline/internal";
import type { Command } from "commander";
import type { Session } from "../session.js";
import { peekFlag } from "./peek.js";
import { addSchemaFlags, pointToAdvanced, type FlagValues } from "./schema-flags.js";

export interface MethodFlags {
  readonly detector: DetectorDefinition;
  /** The options for `detect`: the method's id, its options, its cost's, and the seed. */
  readonly options: () => DetectOptions;
}

/** Adds the flags of a schema, and those of the cost that its `cost` option names. */
export function addFlagsWithCost(
  command: Command,
  session: Session,
  schema: OptionSchema,
  heading: string,
): FlagValues {
  const { args, catalogue } = session;
  const ownValues = addSchemaFlags(command, schema, heading);
  let costValues: FlagValues = () => ({});
  if (schema.cost?.kind === "cost") {
    const given = peekFlag(args, "cost").at(-1);
    const usual = catalogue.costs.find(
      ({ id }) => id === (schema.cost.default as Cost | undefined)?.id,
    );
    const cost = given === undefined ? usual : findCost(given, catalogue);
    if (cost) {
      costValues = addSchemaFlags(command, cost.options, `Options of the cost ${cost.id}`, "cost");
      pointToAdvanced(command, cost.id, cost.options);
    }
  }
  return () => {
    const values = ownValues();
    for (const [name, id] of Object.entries(values)) {
      // `detect` looks up only the option called `cost`.
      if (name !== "cost" && schema[name]?.kind === "cost")
        values[name] = configureCost(findCost(id as string, catalogue));
    }
    const costOptions = costValues();
    return Object.keys(costOptions).length > 0 ? { ...values, costOptions } : values;
  };
}

/**
 * Adds --method, --seed and the flags of the chosen method and cost. Call it after adding other
 * flags, which keep their names in a clash.
 */
export function addMethodFlags(
  command: Command,
  session: Session,
  defaultMethod?: string,
): MethodFlags {
  const peek = (name: string): string | undefined => peekFlag(session.args, name).at(-1);
  const detector = chooseDetector(
    {
      method: peek("method") ?? defaultMethod,
      cost: peek("cost"),
      penalty: peek("penalty"),
      changes: peek("changes"),
    },
    session.catalogue,
  );
  const description = `The method; "breakline methods" lists them. Add --help for its flags. Here: ${detector.id}.`;
  const general = { method: option.text({ description }), seed: commonOptions.seed };
  const generalValues = addSchemaFlags(command, general, "Choosing the method");
  const ownValues = addFlagsWithCost(
    command,
    session,
    detector.options,
    `Options of the method ${detector.id}`,
  );
  pointToAdvanced(command, detector.id, detector.options);
  if (peek("method") === undefined && !defaultMethod && !("cost" in detector.options)) {
    command.addHelpText(
      "after",
      "\n--cost <id>, --penalty <n> or --changes <n> chooses the method optimal; add --help for its flags.",
    );
  }
  return { detector, options: () => ({ ...generalValues(), ...ownValues(), method: detector.id }) };
}
