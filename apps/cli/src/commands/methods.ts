import type { Cost, CostDefinition, DetectorDefinition, DetectorInput } from "@breakline/core";
import type { Option, OptionSchema } from "@breakline/core";
import { unknownName, flagName } from "@breakline/core/internal";
import { formatNumber } from "@breakline/report/internal";
import type { Catalogue } from "breakline";
import type { Command } from "commander";
import { addOutputFlags, type Renderings } from "../flags/output.js";
import { flagHelp, flagUsage } from "../flags/schema-flags.js";
import { wrap, type Style } from "../output/style.js";
import { formatTerms, joinLines } from "../output/table.js";
import type { Session } from "../session.js";

type Entry = DetectorDefinition | CostDefinition;

function optionRecords(schema: OptionSchema): object[] {
  return Object.entries(schema).map(([name, entry]) => ({
    name,
    flag: entry.kind === "custom" ? undefined : flagName(name),
    aliases: entry.aliases ?? [],
    recordedAs: entry.recordedAs,
    advanced: entry.advanced ?? false,
    kind: entry.kind,
    description: entry.description,
    expected: entry.expected,
    default: entry.kind === "cost" ? (entry.default as Cost | undefined)?.id : entry.default,
  }));
}

function flagList(title: string, entries: readonly [string, Option][], style: Style): string[] {
  const terms = entries.map(([name, entry]) => {
    const aliases = entry.aliases?.length ? ` Also ${entry.aliases.map(flagName).join(", ")}.` : "";
    return [flagUsage(name, entry), flagHelp(entry) + aliases] as const;
  });
  return terms.length > 0 ? ["", style.bold(title), ...formatTerms(terms, style)] : [];
}

function record(entry: Entry): object {
  const { id, summary } = entry;
  const options = optionRecords(entry.options);
  if (!("run" in entry))
    return { id, kind: "cost", summary, usesResponse: Boolean(entry.usesResponse), options };
  const { aliases = [], citation, input } = entry;
  return { id, kind: "method", aliases, summary, citation, input, options };
}

function describeInput(input: DetectorInput): string {
  const { minColumns = 1, maxColumns, maxRows, response } = input;
  const width = maxColumns
    ? `${minColumns} to ${formatNumber(maxColumns)} columns`
    : `${minColumns} or more columns`;
  const parts = [
    maxColumns === 1 ? "one column" : width,
    maxRows && `at most ${formatNumber(maxRows)} rows`,
    response && (response === "required" ? "a --response" : "optionally a --response"),
    input.textColumns && "text columns",
    input.missingValues && "missing values",
  ];
  return `Takes ${parts.filter(Boolean).join("; ")}.`;
}

function entryTable(entry: Entry, style: Style): string {
  const isMethod = "run" in entry;
  const facts = isMethod
    ? [
        describeInput(entry.input),
        `From ${entry.citation}.`,
        ...(entry.aliases?.length ? [`Also called ${entry.aliases.join(", ")}.`] : []),
      ]
    : [
        entry.usesResponse
          ? "A cost for searches such as optimal. It needs a --response."
          : "A cost for searches such as optimal.",
      ];
  const flags = Object.entries(entry.options).filter(([, { kind }]) => kind !== "custom");
  return joinLines([
    `${style.bold(entry.id)}: ${entry.summary}`,
    "",
    ...facts.flatMap((fact) => wrap(fact, style.width)),
    "",
    `  breakline detect <file> --${isMethod ? "method" : "cost"} ${entry.id}`,
    ...flagList(
      "Options",
      flags.filter(([, { advanced }]) => !advanced),
      style,
    ),
    ...flagList(
      "Advanced options",
      flags.filter(([, { advanced }]) => advanced),
      style,
    ),
  ]);
}

function describeOne(id: string, { detectors, costs }: Catalogue): Renderings {
  const entries = [...detectors, ...costs];
  const entry = entries.find(
    (each) => each.id === id || ("run" in each && each.aliases?.includes(id)),
  );
  if (!entry)
    throw unknownName(
      "method",
      "method",
      id,
      entries.map((each) => each.id),
    );
  return {
    table: (style) => entryTable(entry, style),
    json: () => record(entry),
    csv: () => [
      ["name", "flag", "kind", "description"],
      ...Object.entries(entry.options).map(([name, option]) => [
        name,
        flagUsage(name, option).slice(2),
        option.kind,
        flagHelp(option),
      ]),
    ],
  };
}

function describeAll({ detectors, costs }: Catalogue): Renderings {
  const terms = (entries: readonly Entry[], style: Style): string[] =>
    formatTerms(
      entries.map(({ id, summary }) => [id, summary]),
      style,
    );
  return {
    table: (style) =>
      joinLines([
        style.bold("Methods (--method)"),
        ...terms(detectors, style),
        "",
        style.bold("Costs (--cost)"),
        ...terms(costs, style),
        "",
        style.dim('"breakline methods <id>" describes one.'),
      ]),
    json: () => ({ methods: detectors.map(record), costs: costs.map(record) }),
    csv: () => [
      ["id", "kind", "summary"],
      ...detectors.map(({ id, summary }) => [id, "method", summary]),
      ...costs.map(({ id, summary }) => [id, "cost", summary]),
    ],
  };
}

export function configure(command: Command, session: Session): void {
  const output = addOutputFlags(command, session);
  command.argument("[id]", "a method or cost").action((id?: string) => {
    output.print(
      id === undefined ? describeAll(session.catalogue) : describeOne(id, session.catalogue),
    );
  });
}
