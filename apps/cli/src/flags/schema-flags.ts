import { invalidOption, type Cost, type Option, type OptionSchema } from "@breakline/core";
import {
  closestName,
  flagName,
  givenName,
  optionFromText,
  withFlags,
} from "@breakline/core/internal";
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

/**
 * Adds a flag for each option and alias. One whose flag is taken gets `prefix` before it, as in
 * --cost-order. The help leaves out aliases and advanced options.
 */
export function addSchemaFlags(
  command: Command,
  schema: OptionSchema,
  heading: string,
  prefix = "method",
): FlagValues {
  const entries = Object.entries(schema).filter(([, { kind }]) => kind !== "custom");
  const attributes = new Map<string, string>();
  function addFlags(name: string, entry: Option, isShown: boolean): void {
    const isTaken = command.options.some(({ long }) => long === flagName(name));
    const flags = createFlags(
      isTaken ? prefix + name[0].toUpperCase() + name.slice(1) : name,
      entry,
    );
    for (const flag of flags) {
      command.addOption(flag.hideHelp(flag.hidden || !isShown).helpGroup(`${heading}:`));
    }
    attributes.set(name, flags[0].attributeName());
  }
  for (const [name, entry] of entries) {
    addFlags(name, entry, !entry.advanced);
    for (const alias of entry.aliases ?? []) addFlags(alias, entry, false);
  }
  return () => {
    const typed: Record<string, unknown> = {};
    for (const [name, attribute] of attributes) typed[name] = command.getOptionValue(attribute);
    const used = entries.map(([name, entry]) => givenName(name, entry, typed));
    return Object.fromEntries(
      used.flatMap((name) => (typed[name] === undefined ? [] : [[name, typed[name]]])),
    );
  };
}

/** Says, under the help, where to find the flags that it leaves out. */
export function pointToAdvanced(command: Command, id: string, schema: OptionSchema): void {
  const count = Object.values(schema).filter(({ advanced }) => advanced).length;
  if (count === 0) return;
  const options = count === 1 ? "option" : "options";
  command.addHelpText(
    "after",
    `
${id} has ${count} advanced ${options}: see "breakline methods ${id}".`,
  );
}
