import { option, type Change, type OptionsInput, type Series } from "@breakline/core";
import { writeWholeFile } from "@breakline/io";
import { markdownOverview, type Overview } from "@breakline/report/text";
import type { Command } from "commander";
import { checkOutputFile } from "../flags/output.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { usageError } from "../output/messages.js";
import type { Session } from "../session.js";
import { firstRowSince } from "./since.js";

const CHANGED_EXIT_CODE = 3;

const gateOptions = {
  failOn: option.choice({
    description: "Exit with 3 if there is a change in this direction.",
    choices: ["increase", "decrease", "any"],
  }),
  since: option.text({
    description:
      "Count only changes from this time, label or index on, or in a last span such as 7d, 12h or 20rows.",
  }),
  markdown: option.text({ description: "Also write a summary for a pull request to this file." }),
};

/** What a check in continuous integration needs. */
export interface Gate {
  /** Fails before the work is done if the flags cannot be followed. */
  readonly check: (input?: string) => void;
  /** Whether there is anything to do. */
  readonly isUsed: () => boolean;
  /** The changes that fail the check, in words; undefined where there is no check. */
  readonly rule: () => string | undefined;
  /** Tells whether a change of this series fails the check. */
  readonly judge: (series: Series) => (change: Change) => boolean;
  /** Writes the Markdown, and sets the exit code. */
  readonly finish: (overview: Overview, failures: number) => void;
}

/** Each moved column goes the way of its most telling size. With no size, either way is possible. */
function goes({ sizes = [], columns = [] }: Change, sign: number): boolean {
  const moved = columns.length > 0 ? columns : sizes.map(({ column }) => column);
  const leading = moved.flatMap((name) => sizes.find(({ column }) => column === name) ?? []);
  return leading.length === 0 || leading.some(({ difference }) => sign * difference > 0);
}

export function addGateFlags(command: Command, session: Session): Gate {
  const values: () => OptionsInput<typeof gateOptions> = addSchemaFlags(
    command,
    gateOptions,
    "For continuous integration",
  );
  function rule(): string | undefined {
    const { failOn, since } = values();
    return (
      failOn &&
      `${failOn === "any" ? "change" : failOn}${since === undefined ? "" : ` since ${since}`}`
    );
  }
  return {
    rule,
    isUsed: () => Object.keys(values()).length > 0,
    check(input) {
      const { failOn, since, markdown } = values();
      if (since !== undefined && !failOn) throw usageError("`since` needs `failOn`.");
      if (markdown !== undefined) checkOutputFile("markdown", markdown, input);
    },
    judge(series) {
      const { failOn, since } = values();
      const first = since === undefined ? 0 : firstRowSince(since, series);
      return (change) =>
        failOn !== undefined &&
        change.index >= first &&
        (failOn === "any" || goes(change, failOn === "increase" ? 1 : -1));
    },
    finish(overview, failures) {
      const { markdown } = values();
      if (markdown !== undefined) writeWholeFile(markdown, markdownOverview(overview));
      if (failures === 0) return;
      session.terminal.err.write(`${overview.title}\n`);
      session.outcome.exitCode = CHANGED_EXIT_CODE;
    },
  };
}
