import {
  closeSync,
  existsSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readFileSync,
  writeSync,
} from "node:fs";
import path from "node:path";
import { invalidInput, isBreaklineError } from "@breakline/core";

/** Names the file in whatever goes wrong with it. */
export function withFile<Value>(verb: string, file: string, action: () => Value): Value {
  try {
    return action();
  } catch (error) {
    if (!isBreaklineError(error) && !(error instanceof Error && "syscall" in error)) throw error;
    throw invalidInput(`Cannot ${verb} ${JSON.stringify(file)}. ${error.message}`);
  }
}

export const textIfAny = (file: string): string =>
  existsSync(file) ? readFileSync(file, "utf8") : "";

/**
 * Adds lines to a file that held `known`. One write in append mode cannot mix with another
 * process's, so no lock is needed, and none can be left behind.
 */
export function appendLines(file: string, known: string, lines: readonly string[]): void {
  if (lines.length === 0) return;
  const bytes = Buffer.from((known === "" || known.endsWith("\n") ? "" : "\n") + lines.join(""));
  mkdirSync(path.dirname(file), { recursive: true });
  const descriptor = openSync(file, "a");
  try {
    if (writeSync(descriptor, bytes) < bytes.length) throw invalidInput("The disk is full.");
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
