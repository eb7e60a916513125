import { isBreaklineError } from "@breakline/core";
import { closestName } from "@breakline/core/internal";
import { fileErrorReason } from "@breakline/io/internal/node";
import { Command, CommanderError } from "commander";
import manifest from "../package.json" with { type: "json" };
import { commands } from "./commands/index.js";
import { peekFlag } from "./flags/peek.js";
import { explainUnknownFlag } from "./flags/unknown.js";
import { printError, usageError } from "./output/messages.js";
import { loadPlugins } from "./plugins.js";
import type { Session } from "./session.js";
import type { Terminal } from "./terminal.js";

const EXAMPLES = `
Examples:
  breakline detect sales.csv
  breakline detect sales.csv --columns revenue --report sales.html
  breakline detect sales.csv --cost trend --changes 2 --format json`;

function createProgram({ out, err }: Terminal): Command {
  return new Command("breakline")
    .description("Finds when data changed, how sure that is, and what changed.")
    .version(manifest.version, "-V, --version", "print the version")
    .option("--verbose", "show the stack trace of an error")
    .addHelpText("after", EXAMPLES)
    .exitOverride()
    .configureOutput({
      writeOut: out.write,
      writeErr: err.write,
      getOutHelpWidth: () => Math.min(out.width, 110),
      // Errors are printed in one place, below.
      outputError: () => undefined,
    });
}

function checkCommand(name: string): void {
  const names = [...commands.map(([known]) => known), "help"];
  if (names.includes(name)) return;
  const closest = /[./\\]/.test(name) ? `detect ${name}` : closestName(name, names);
  const hint = closest
    ? `Did you mean "breakline ${closest}"?`
    : `The commands are: ${names.join(", ")}.`;
  throw usageError(`There is no command ${JSON.stringify(name)}. ${hint}`);
}

async function dispatch(args: readonly string[], terminal: Terminal): Promise<number> {
  const program = createProgram(terminal);
  const [first, second] = args.filter((arg) => arg !== "--verbose");
  if (first !== undefined && !first.startsWith("-")) checkCommand(first);
  const session: Session = {
    args,
    terminal,
    outcome: { exitCode: 0 },
    ...(await loadPlugins(peekFlag(args, "plugin"))),
  };
  let chosen = program;
  for (const [name, summary, load] of commands) {
    const command = program.command(name).description(summary);
    if (name !== (first === "help" ? second : first)) continue;
    command.option(
      "--plugin <package>",
      "Add the methods and costs of a package or file. May be repeated.",
    );
    (await load()).configure(command, session);
    chosen = command;
  }
  try {
    await program.parseAsync(args, { from: "user" });
    return session.outcome.exitCode;
  } catch (error) {
    if (!(error instanceof CommanderError) || /help|version/.test(error.code)) throw error;
    if (error.code === "commander.unknownOption")
      throw explainUnknownFlag(error.message, chosen, session);
    const help = chosen === program ? "breakline" : `breakline ${chosen.name()}`;
    throw usageError(`${error.message.replace(/^error: |\.$/g, "")}. See "${help} --help".`);
  }
}

async function exitCodeOf(args: readonly string[], terminal: Terminal): Promise<number> {
  try {
    return await dispatch(args, terminal);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    const reason = fileErrorReason(error);
    const isWrite = reason && (error as NodeJS.ErrnoException).syscall === "write";
    printError(
      terminal,
      isWrite ? usageError(`Cannot write the results: ${reason}.`) : error,
      args.includes("--verbose"),
    );
    return isBreaklineError(error) && error.code !== "aborted" ? 2 : 1;
  }
}

/** Runs the program and returns its exit code: 0, 2 for bad input or usage, 3 for a failed check, and 1 otherwise. */
export async function run(args: readonly string[], terminal: Terminal): Promise<number> {
  const exitCode = await exitCodeOf(args, terminal);
  const failure = terminal.out.failure?.();
  // A reader that stops early, as `head` does, is no failure, and changes no verdict.
  if (!failure || failure.code === "EPIPE" || failure.code === "ECONNRESET") return exitCode;
  const reason = fileErrorReason(failure) ?? failure.message;
  printError(terminal, usageError(`Cannot write all of the standard output: ${reason}.`), false);
  return exitCode || 1;
}
