import { invalidOption, option, type Cost, type Option, type OptionSchema } from "@breakline/core";
import { commonOptions, flagName, optionFromText, seriesOptions } from "@breakline/core/internal";
import type { ReadOptions } from "@breakline/io/browser";
import { readOptions } from "@breakline/io/internal";
import { catalogue, chooseDetector, type DetectOptions } from "breakline";
import { findCost, findDetector } from "breakline/internal";
import type { Field, Settings } from "../messages.js";

const DEFAULT_METHOD = "auto";
/** The reader must know these too. */
const ROLES = ["columns", "time", "response", "batch", "trials", "exposure", "weights"];

interface Entry {
  readonly name: string;
  readonly optionName: string;
  readonly group: Field["group"];
  readonly option: Option;
}

/** One run, as the library and as the command line are asked for it. */
export interface Plan {
  readonly read: ReadOptions;
  readonly detect: DetectOptions;
  readonly flags: readonly string[];
}

const methodOption = option.choice({
  description: "How changes are found. auto needs no settings.",
  choices: catalogue.detectors.map(({ id }) => id),
  default: DEFAULT_METHOD,
});
const responseOption = option.names({ description: seriesOptions.response.description });

/** The options that the chosen method and cost take, named as the command line names their flags. */
function entriesFor(settings: Settings): Entry[] {
  const entries: Entry[] = [];
  function add(group: Field["group"], schema: OptionSchema): void {
    for (const [optionName, entry] of Object.entries(schema)) {
      const isTaken = entries.some(({ name }) => name === optionName);
      const name = isTaken ? group + optionName[0].toUpperCase() + optionName.slice(1) : optionName;
      if (entry.kind !== "custom") entries.push({ name, optionName, group, option: entry });
    }
  }
  const { options, summary } = findDetector(settings.method ?? DEFAULT_METHOD);
  add("data", { ...seriesOptions, response: responseOption });
  add("read", readOptions);
  add("method", { method: { ...methodOption, description: summary }, seed: commonOptions.seed });
  add("method", options);
  const cost = settings.cost ?? (options.cost?.default as Cost | undefined)?.id;
  if (options.cost && catalogue.costs.some(({ id }) => id === cost))
    add("cost", findCost(cost ?? "").options);
  return entries;
}

function fieldOf({ name, group, option: entry }: Entry): Field {
  const { kind, description, expected, hasDefault } = entry;
  const usual = kind === "cost" ? (entry.default as Cost | undefined)?.id : String(entry.default);
  const words =
    kind === "cost"
      ? catalogue.costs.map(({ id }) => id)
      : kind === "boolean"
        ? ["true", "false"]
        : entry.words;
  return {
    name,
    group,
    kind,
    description,
    expected,
    default: hasDefault ? usual : undefined,
    words,
  };
}

export function fieldsFor(settings: Settings): Field[] {
  return entriesFor(settings).map(fieldOf);
}

function valueOf({ name, option: entry }: Entry, text: string): unknown {
  const value = entry.kind === "boolean" ? text === "true" : optionFromText(entry, text);
  if (entry.kind !== "cost" && !entry.accepts(value))
    throw invalidOption(name, value, entry.expected);
  return name === "response" && (value as string[]).length === 1 ? (value as string[])[0] : value;
}

function flagsOf({ name, option: { kind } }: Entry, text: string): string[] {
  if (kind === "boolean") return [flagName(name).replace("--", text === "true" ? "--" : "--no-")];
  return text.startsWith("-") ? [`${flagName(name)}=${text}`] : [flagName(name), text];
}

export function planOf(chosen: Settings): Plan {
  // With a number of changes and no method, the command line would choose another than the default.
  const isImplied = chooseDetector(chosen).id === (chosen.method ?? DEFAULT_METHOD);
  const settings = isImplied ? chosen : { ...chosen, method: chosen.method ?? DEFAULT_METHOD };
  const given = entriesFor(settings).flatMap((entry) => {
    const text = settings[entry.name];
    return text ? { ...entry, text, value: valueOf(entry, text) } : [];
  });
  const optionsWhere = (test: (entry: Entry) => boolean): Record<string, unknown> =>
    Object.fromEntries(given.filter(test).map(({ optionName, value }) => [optionName, value]));
  const costOptions = optionsWhere(({ group }) => group === "cost");
  return {
    read: optionsWhere(({ group, name }) => group === "read" || ROLES.includes(name)),
    detect: {
      ...optionsWhere(({ group }) => group === "data" || group === "method"),
      ...(Object.keys(costOptions).length > 0 && { costOptions }),
    },
    flags: given.flatMap((entry) => flagsOf(entry, entry.text)),
  };
}

/** A program that gives the same answer. */
export function codeOf(file: string, { read, detect }: Plan): string {
  const argument = (options: object): string =>
    Object.keys(options).length > 0 ? `, ${JSON.stringify(options)}` : "";
  return [
    'import { readSeries } from "@breakline/io";',
    'import { detect } from "breakline";',
    "",
    `const series = await readSeries(${JSON.stringify(file)}${argument(read)});`,
    `console.log(detect(series${argument(detect)}).changePoints);`,
  ].join("\n");
}
