import { BreaklineError, isBreaklineError, type Warning } from "@breakline/core";
import { withFlags } from "@breakline/core/internal";
import type { Terminal } from "../terminal.js";
import { printable, styleFor } from "./style.js";

/** A mistake on the command line; the program exits with 2. */
export function usageError(message: string): BreaklineError {
  return new BreaklineError("invalid-option", message);
}

export function printWarnings({ err }: Terminal, warnings: readonly Warning[]): void {
  const label = styleFor(err).yellow("warning:");
  for (const { message } of warnings) err.write(`${label} ${printable(withFlags(message))}\n`);
}

/** An address given in the wrong place may come back in a message, password and all. */
function withoutPasswords(text: string): string {
  return text.replace(/(rediss?:\/+)\S*@/gi, "$1***@");
}

export function printError({ err }: Terminal, error: unknown, verbose: boolean): void {
  const message = withoutPasswords(error instanceof Error ? error.message : String(error));
  const hint = isBreaklineError(error) || verbose ? "" : " (--verbose shows where this happened)";
  err.write(`${styleFor(err).red("error:")} ${printable(withFlags(message))}${hint}\n`);
  if (verbose && error instanceof Error)
    err.write(
      `${withoutPasswords(error.stack ?? "")
        .split("\n")
        .map(printable)
        .join("\n")}\n`,
    );
}
