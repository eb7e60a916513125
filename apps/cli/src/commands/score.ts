import { readFile } from "node:fs/promises";
import { text } from "node:stream/consumers";
import { invalidInput, option, type OptionsInput } from "@breakline/core";
import { score, type ChangePoints, type Scores, type Truth } from "@breakline/evaluate";
import { DEFAULT_MARGIN } from "@breakline/evaluate/internal";
import { formatNumber } from "@breakline/report/internal";
import type { Command } from "commander";
import { addOutputFlags } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { usageError } from "../output/messages.js";
import { formatTerms, joinLines } from "../output/table.js";
import type { Session } from "../session.js";
import type { Terminal } from "../terminal.js";

const scoreOptions = {
  margin: option.number({
    description: "The most rows by which a found change may miss a true one.",
    default: DEFAULT_MARGIN,
    min: 0,
  }),
  countStart: option.boolean({
    description:
      "Count row 0 as a change in every list, as the Turing change point benchmark does.",
    default: false,
  }),
  rows: option.integer({
    description: "The length of the series, where neither file says.",
    min: 1,
  }),
};

const LABELS: Record<keyof Scores, string> = {
  precision: "precision",
  recall: "recall",
  f1: "F1",
  covering: "covering",
  hausdorff: "Hausdorff distance",
  randIndex: "Rand index",
  adjustedRandIndex: "adjusted Rand index",
};

/** Change points as a file or an argument gives them. `score` checks the numbers themselves. */
interface Marks {
  readonly points: unknown;
  readonly rows?: number;
}

async function readJson(source: string, terminal: Terminal): Promise<unknown> {
  const name = source === "-" ? "Standard input" : JSON.stringify(source);
  const stream = source === "-" ? terminal.stdin() : undefined;
  if (source === "-" && !stream)
    throw usageError("Nothing is piped in. Name a file in place of -.");
  const content = await (stream ? text(stream) : readFile(source, "utf8")).catch((error: Error) => {
    throw invalidInput(`${name} cannot be read: ${error.message}.`);
  });
  try {
    return JSON.parse(content.replace(/^\uFEFF/, ""));
  } catch {
    throw invalidInput(`${name} is not JSON. Make a result with "breakline detect --format json".`);
  }
}

async function readMarks(source: string, terminal: Terminal): Promise<Marks> {
  if (source === "none") return { points: [] };
  if (/^\d+(\s*,\s*\d+)*$/.test(source)) return { points: source.split(",").map(Number) };
  const json = await readJson(source, terminal);
  if (Array.isArray(json)) return { points: json };
  const fields = (typeof json === "object" ? { ...json } : {}) as Record<string, unknown>;
  if ("changePoints" in fields) {
    return { points: fields.changePoints, rows: fields.rows as number | undefined };
  }
  const lists = Object.values(fields);
  if (lists.length > 0 && lists.every(Array.isArray)) return { points: lists };
  throw invalidInput(
    `${JSON.stringify(source)} holds no change points. Give a list of them, a list for each annotator, or an object with "changePoints".`,
  );
}

function agreedRows(candidates: readonly (number | undefined)[]): number {
  const lengths = [...new Set(candidates)].filter((rows) => rows !== undefined);
  if (lengths.length === 1) return lengths[0];
  if (lengths.length === 0)
    throw usageError("Neither list says how long the series is. Give `rows`.");
  throw invalidInput(
    `These are not of one series: it is said to have ${lengths.join(" and ")} rows.`,
  );
}

export function configure(command: Command, session: Session): void {
  const { terminal } = session;
  const values: () => OptionsInput<typeof scoreOptions> = addSchemaFlags(
    command,
    scoreOptions,
    "Scoring",
  );
  const output = addOutputFlags(command, session);

  command
    .argument("<result>", "JSON from detect, - for standard input, or indices such as 98,250")
    .argument("<truth>", "JSON with the true changes, indices such as 100,250, or none")
    .action(async (resultSource: string, truthSource: string) => {
      if (resultSource === "-" && truthSource === "-") {
        throw usageError("Only one of the result and the truth can come from standard input.");
      }
      for (const source of [resultSource, truthSource]) output.check(source);
      const found = await readMarks(resultSource, terminal);
      const truth = await readMarks(truthSource, terminal);
      const { rows: givenRows, ...matching } = values();
      const rows = agreedRows([found.rows, truth.rows, givenRows]);
      const scores = score(truth.points as Truth, found.points as ChangePoints, rows, matching);

      const names = Object.keys(LABELS) as (keyof Scores)[];
      const terms = names.map((name) => [LABELS[name], formatNumber(scores[name], 4)] as const);
      output.print({
        table: (style) => joinLines(formatTerms(terms, style)),
        json: () => scores,
        csv: () => [names, names.map((name) => scores[name])],
      });
    });
}
