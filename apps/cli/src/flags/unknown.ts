import type { BreaklineError, OptionSchema } from "@breakline/core";
import { closestName, flagName } from "@breakline/core/internal";
import type { Command } from "commander";
import { usageError } from "../output/messages.js";
import type { Session } from "../session.js";

function owners(flag: string, entries: readonly { id: string; options: OptionSchema }[]): string[] {
  const takes = (options: OptionSchema): boolean =>
    Object.entries(options).some(
      ([name, { kind, aliases = [] }]) =>
        kind !== "custom" &&
        [name, ...aliases].map(flagName).includes(flag.replace(/^--no-/, "--")),
    );
  return entries.filter(({ options }) => takes(options)).map(({ id }) => id);
}

function allFlags({ catalogue }: Session): string[] {
  return [...catalogue.detectors, ...catalogue.costs].flatMap(({ options }) =>
    Object.keys(options).map(flagName),
  );
}

/** Says which method or cost has the flag, or else which flag was probably meant. */
export function explainUnknownFlag(
  message: string,
  command: Command,
  session: Session,
): BreaklineError {
  const flag = /'([^'=]*)/.exec(message)?.[1] ?? "";
  const own = command.options.flatMap(({ long }) => long ?? []);
  const homes = [
    ["--method", owners(flag, session.catalogue.detectors)] as const,
    ["--cost", owners(flag, session.catalogue.costs)] as const,
  ].filter(
    ([chooser, ids]) =>
      ids.length > 0 &&
      (chooser === "--cost"
        ? own.includes("--cost") || own.includes("--method")
        : own.includes(chooser)),
  );
  if (homes.length > 0) {
    const where = homes.map(([chooser, ids]) => `${chooser} ${ids.join(", ")}`).join("; and with ");
    return usageError(
      `${flag} is not an option of the chosen method or cost. It goes with ${where}.`,
    );
  }
  const others = own.includes("--method") ? allFlags(session) : [];
  const bare = (names: readonly string[]): string[] => names.map((name) => name.slice(2));
  const typed = flag.replace(/^-+/, "");
  const closest =
    closestName(typed, bare(own)) ??
    closestName(typed, bare(others)) ??
    bare(own).find((name) => name.startsWith(typed));
  const help = command.parent ? `breakline ${command.name()}` : "breakline";
  const hint = closest ? `Did you mean --${closest}?` : `See "${help} --help".`;
  return usageError(`There is no flag ${flag}. ${hint}`);
}
