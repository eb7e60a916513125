import { invalidOption, type Cost, type Option, type OptionSchema } from "@breakline/core";
import { closestName, flagName, optionFromText, withFlags } from "@breakline/core/internal";
import { Option as Flag, type Command } from "commander";
import { usageError } from "../output/messages.js";

/** Gives the values of a group of flags by option name, once the command line is parsed. */
export type FlagValues = () => Record<string, unknown>;

const PLACEHOLDERS = {
  number: "n",
  choice: "word",
  text: "text",
  numbers: "n,n",
  names: "a,b",
  cost: "id",
};

const TEXT_PLACEHOLDERS: Record<string, string> = {
  out: "file",
  history: "file",
  accepted: "file",
  markdown: "file",
  report: "file",
  plot: "file",
  time: "column",
  batch: "column",
  trials: "column",
  exposure: "column",
  weights: "column",
  method: "id",
  at: "index|time",
  from: "index|time",
  to: "index|time",
};

/** Checks the value at once, so that a mistake is reported before a long read. */
function parseValue(name: string, entry: Option, text: string): unknown {
  const value = optionFromText(entry, text);
  if (entry.kind === "cost" || entry.accepts(value)) return value;
  const error = invalidOption(name, value, entry.expected);
  const closest = closestName(text, entry.words ?? []);
  throw closest ? usageError(`${error.message} Did you mean ${closest}?`) : error;
}

/** How the option is typed, as in "--min-size <n>". */
export function flagUsage(name: string, entry: Option): string {
  if (entry.kind === "custom") return "";
  if (entry.kind === "boolean")
    return flagName(name).replace(/^--/, entry.default === true ? "--no-" : "--");
  const placeholder =
    (entry.kind === "text" && TEXT_PLACEHOLDERS[name]) || PLACEHOLDERS[entry.kind];
  return `${flagName(name)} <${placeholder}>`;
}

export function flagHelp(entry: Option): string {
  const parts = [withFlags(entry.description)];
  if (entry.kind === "boolean") return entry.default === true ? `Turns off: ${parts[0]}` : parts[0];
  if (entry.words) parts.push(`Takes ${entry.expected}.`);
  if (entry.hasDefault) {
    parts.push(
      `Default: ${entry.kind === "cost" ? (entry.default as Cost).id : String(entry.default)}.`,
    );
  }
  return parts.join(" ");
}

function createFlags(name: string, entry: Option): Flag[] {
  if (entry.kind !== "boolean") {
    const isList = entry.kind === "names" || entry.kind === "numbers";
    const flag = new Flag(flagUsage(name, entry), flagHelp(entry));
    return [
      flag.argParser((text, earlier: unknown) => {
        const value = parseValue(name, entry, text);
        return isList ? [...((earlier ?? []) as unknown[]), ...(value as unknown[])] : value;
      }),
    ];
  }
  const negated = flagName(name).replace(/^--/, "--no-");
  return [
    new Flag(flagName(name), flagHelp(entry)).hideHelp(entry.default === true),
    new Flag(negated, entry.hasDefault ? flagHelp(entry) : "The opposite.").hideHelp(
      entry.default === false,
    ),
  ];
}

/** Adds a flag for each option. One whose flag is taken gets `prefix` before it, as in --cost-order. */
export function addSchemaFlags(
  command: Command,
  schema: OptionSchema,
  heading: string,
  prefix = "method",
): FlagValues {
  const attributes = new Map<string, string>();
  for (const [name, entry] of Object.entries(schema)) {
    if (entry.kind === "custom") continue;
    const isTaken = command.options.some(({ long }) => long === flagName(name));
    const flags = createFlags(
      isTaken ? prefix + name[0].toUpperCase() + name.slice(1) : name,
      entry,
    );
    for (const flag of flags) command.addOption(flag.helpGroup(`${heading}:`));
    attributes.set(name, flags[0].attributeName());
  }
  return () => {
    const values = [...attributes].map(
      ([name, attribute]) => [name, command.getOptionValue(attribute)] as const,
    );
    return Object.fromEntries(values.filter(([, value]) => value !== undefined));
  };
}
