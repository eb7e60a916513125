import { option, timeLabel, type Detection, type OptionsInput, type Series } from "@breakline/core";
import { pValueCutoff, whichIsBetter } from "@breakline/history/internal";
import { writeWholeFile } from "@breakline/io";
import { formatCount, listSome } from "@breakline/report/internal";
import { shownSeries, markdownOverview, type Overview } from "@breakline/report/text";
import type { Command } from "commander";
import { checkOutputFile } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { printWarnings, usageError } from "../output/messages.js";
import { printable } from "../output/style.js";
import { FAILED_GATE, type Session } from "../session.js";
import { findBreaches, type Sign } from "./breaches.js";
import { changeRows } from "./digest.js";
import { firstRowSince } from "./since.js";

const FALSE_ALARMS = 0.05;
const FEWEST_ROWS = 6;

const gateOptions = {
  failOn: option.choice({
    description:
      "Exit with 3 if there is a change in this direction. A regression is whichever way a column's name says is worse.",
    choices: ["increase", "decrease", "regression", "any"],
  }),
  since: option.text({
    description:
      "Count only changes from this time, commit, label or index on, or in a last span such as 7d, 12h or 20rows.",
  }),
  markdown: option.text({ description: "Also write a summary for a pull request to this file." }),
};

/** A move that fails the check, unless the other series give it a reason not to. */
interface Suspect {
  /** Under `CHANGE_HEADER`. */
  readonly cells: readonly string[];
  readonly pValue?: number;
  readonly isDetected: boolean;
  readonly isUndone: boolean;
  /** Whether the column's name says that this way is better. */
  readonly isWelcome: boolean;
}

/** The little that the check keeps of a series. */
export interface Judged {
  readonly name: string;
  readonly suspects: readonly Suspect[];
  readonly isTooShort: boolean;
  /** Whether a column's name says that the failing way is worse. */
  readonly hasUnwelcome: boolean;
}

export interface Outcome {
  /** The changes that fail the check, in words. */
  readonly rule: string;
  readonly failing: readonly {
    readonly name: string;
    readonly rows: readonly (readonly string[])[];
  }[];
  readonly hasUnjudged: boolean;
  readonly notes: readonly string[];
}

/** What a check in continuous integration needs. */
export interface Gate {
  /** Fails before the work is done if the flags cannot be followed. */
  readonly check: (input?: string) => void;
  /** Whether there is anything to do. */
  readonly isUsed: () => boolean;
  /** Undefined where there is no check, as is `conclude`'s result. */
  readonly judge: (name: string, series: Series, detection: Detection) => Judged | undefined;
  readonly conclude: (judged: readonly Judged[]) => Outcome | undefined;
  /** Writes the Markdown, and sets the exit code. */
  readonly finish: (overview: Overview, outcome: Outcome | undefined) => void;
}

type GateFlags = OptionsInput<typeof gateOptions>;

function judge(
  { failOn, since }: GateFlags,
  name: string,
  series: Series,
  detection: Detection,
): Judged {
  const worseSign = (column: string): Sign =>
    (({ lower: 1, higher: -1, unknown: 0 }) as const)[
      whichIsBetter(undefined, column, name) ?? "unknown"
    ];
  const signOf = (column: string): Sign =>
    failOn === "regression"
      ? worseSign(column) || 1
      : failOn === "any"
        ? 0
        : failOn === "increase"
          ? 1
          : -1;
  const first = since === undefined ? 0 : firstRowSince(since, series);
  const breaches = findBreaches(series, detection, { signOf, first });
  const changes = breaches.map(({ change }) => ({
    ...change,
    time: change.time ?? timeLabel(series, change.index),
  }));
  const rows =
    changes.length > 0 ? changeRows({ ...detection, changes }, shownSeries(series, detection)) : [];
  return {
    name,
    suspects: breaches.map(({ column, change, isDetected, isUndone }, i) => ({
      cells: rows[i],
      pValue: change.pValue,
      isDetected,
      isUndone,
      isWelcome: signOf(column) * worseSign(column) < 0,
    })),
    isTooShort: series.rows < FEWEST_ROWS,
    hasUnwelcome: detection.columns.some((column) => signOf(column) * worseSign(column) > 0),
  };
}

function conclude({ failOn, since }: GateFlags, judged: readonly Judged[]): Outcome {
  // Among times and rates, "increase" is meant for the times. Given only rates, it is taken at its word.
  const isMixed = judged.some(({ hasUnwelcome }) => hasUnwelcome);
  const stands = ({ isUndone, isWelcome }: Suspect): boolean =>
    !isUndone && !(isWelcome && isMixed);
  const smallest = judged.map(({ suspects }) =>
    suspects.filter(stands).reduce((least, { pValue = 1 }) => Math.min(least, pValue), 1),
  );
  const cutoff = pValueCutoff(smallest, FALSE_ALARMS);
  const isSure = ({ pValue = 0, isDetected }: Suspect): boolean =>
    pValue <= cutoff || (isDetected && judged.length === 1);
  const failing = judged
    .map(({ name, suspects }) => ({
      name,
      rows: suspects.filter((each) => stands(each) && isSure(each)).map(({ cells }) => cells),
    }))
    .filter(({ rows }) => rows.length > 0);

  const suspects = judged.flatMap((each) => each.suspects);
  const excuses = [
    [suspects.filter(({ isUndone }) => isUndone), "since undone"],
    [suspects.filter((each) => !each.isUndone && !stands(each)), "for the better"],
    [
      suspects.filter((each) => stands(each) && !isSure(each)),
      "that may be chance among so many series",
    ],
  ] as const;
  const short = judged.filter(({ isTooShort }) => isTooShort).map(({ name }) => name);
  return {
    rule: `${failOn === "any" ? "change" : failOn}${since === undefined ? "" : ` since ${since}`}`,
    failing,
    hasUnjudged: short.length > 0,
    notes: [
      ...excuses.flatMap(([{ length }, why]) =>
        length > 0 ? `Not counted: ${formatCount(length, "change")} ${why}.` : [],
      ),
      ...(short.length > 0 ? [`Too few rows to judge ${listSome(short, 5)}.`] : []),
    ],
  };
}

export function addGateFlags(command: Command, { terminal, outcome: exit }: Session): Gate {
  const values: () => GateFlags = addSchemaFlags(
    command,
    gateOptions,
    "For continuous integration",
  );
  return {
    isUsed: () => Object.keys(values()).length > 0,
    check(input) {
      const { failOn, since, markdown } = values();
      if (since !== undefined && !failOn) throw usageError("`since` needs `failOn`.");
      if (markdown !== undefined) checkOutputFile("markdown", markdown, input);
    },
    judge: (name, series, detection) => values().failOn && judge(values(), name, series, detection),
    conclude: (judged) => values().failOn && conclude(values(), judged),
    finish(overview, outcome) {
      const { markdown } = values();
      if (markdown !== undefined) writeWholeFile(markdown, markdownOverview(overview));
      printWarnings(
        terminal,
        outcome?.notes.map((message) => ({ code: "not-counted", message })) ?? [],
      );
      if (!outcome?.failing.length) return;
      // The newest runs may fail though the printed result has no change there, so say where.
      const [{ name, rows }] = outcome.failing;
      const [when, what, from, to] = rows[0];
      const example = what ? `, such as ${name} at ${when}: ${what} from ${from} to ${to}` : "";
      terminal.err.write(`${printable(overview.title + example)}\n`);
      exit.exitCode = FAILED_GATE;
    },
  };
}
