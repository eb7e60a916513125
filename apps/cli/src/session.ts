import type { Catalogue } from "breakline";
import type { Command } from "commander";
import type { Terminal } from "./terminal.js";

/** The exit code of a check that found a change. */
export const FAILED_GATE = 3;

/** What one run of the program knows before its flags are parsed. */
export interface Session {
  /** The arguments, from the command's name on. */
  readonly args: readonly string[];
  readonly terminal: Terminal;
  /** With the methods and costs of every `--plugin`. */
  readonly catalogue: Catalogue;
  /** The URL of each plugin's module. */
  readonly plugins: readonly string[];
  /** For a command that ends without an error, but not in success. */
  readonly outcome: { exitCode: number };
}

/** What a file in commands/ exports: it adds arguments, flags and an action. */
export interface CommandModule {
  readonly configure: (command: Command, session: Session) => void;
}
