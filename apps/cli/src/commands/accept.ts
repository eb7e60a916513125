import { option, type OptionsInput } from "@breakline/core";
import { acceptanceOf } from "@breakline/history";
import { acceptancesFile, recordAcceptance } from "@breakline/history/files";
import type { Command } from "commander";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { DEFAULT_HISTORY, sourceOptions } from "../history/results.js";
import { readSource } from "../history/source.js";
import { usageError } from "../output/messages.js";
import { printable } from "../output/style.js";
import type { Session } from "../session.js";

const acceptOptions = {
  reason: option.text({ description: "Why the change is all right. Required." }),
  history: option.text({
    description: "The history, table or folder that has the change.",
    default: DEFAULT_HISTORY,
  }),
  accepted: option.text({
    description: "The file of accepted changes. By default, the one beside the history.",
  }),
};

export function configure(command: Command, { terminal }: Session): void {
  const values: () => OptionsInput<typeof acceptOptions> = addSchemaFlags(
    command,
    acceptOptions,
    "The change",
  );
  const reading = addSchemaFlags(command, sourceOptions, "Reading a table");

  command
    .argument("<series>", "its name as check prints it; * stands for any text")
    .argument("<commit>", "the commit that check blames; where there is none, the time or index")
    .action(async (series: string, commit: string) => {
      const { reason, history = DEFAULT_HISTORY, accepted } = values();
      if (!reason?.trim()) throw usageError("Say why the change is all right, with `reason`.");
      if (history === "-" && accepted === undefined)
        throw usageError("Standard input has no file beside it. Name one with `accepted`.");
      const { metrics } = await readSource(history, reading(), terminal);
      const acceptance = acceptanceOf(metrics, { series, commit, reason });
      const file = accepted ?? acceptancesFile(history);
      const verb = recordAcceptance(file, acceptance) ? "Accepted" : "Already accepted";
      terminal.out.write(
        `${printable(`${verb}: ${series} at ${acceptance.commit}, in ${file}.`)}\n`,
      );
    });
}
