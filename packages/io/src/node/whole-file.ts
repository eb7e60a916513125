import {
  accessSync,
  constants,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import path from "node:path";
import { invalidInput } from "@breakline/core";
import { fileError } from "./file.js";

/** Fails now, before long work, if `file` could not be written afterwards. */
export function checkWritable(file: string): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (existing?.isDirectory())
      throw invalidInput(`Cannot write ${JSON.stringify(file)}: it is a folder.`);
    accessSync(existing ? file : path.dirname(file), constants.W_OK);
  } catch (error) {
    throw fileError(error, "write", file);
  }
}

let latestWrite = 0;

/** With a listener, a signal waits for a synchronous write; it is then raised again. */
function raiseAgain(signal: NodeJS.Signals): void {
  releaseSignals();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function releaseSignals(): void {
  process.off("SIGINT", raiseAgain).off("SIGTERM", raiseAgain);
}

function replace(target: string, content: string | Uint8Array, mode?: number): void {
  const draft = path.join(path.dirname(target), `.breakline-${crypto.randomUUID()}.tmp`);
  const write = ++latestWrite;
  if (!process.listeners("SIGINT").includes(raiseAgain))
    process.on("SIGINT", raiseAgain).on("SIGTERM", raiseAgain);
  try {
    writeFileSync(draft, content, { flag: "wx", mode });
    renameSync(draft, target);
  } finally {
    rmSync(draft, { force: true });
    // Two turns of the event loop include the poll that delivers a waiting signal.
    setImmediate(() => setImmediate(() => write === latestWrite && releaseSignals()));
  }
}

/**
 * Writes a file whole or not at all: a failure or an interrupt leaves what was there before.
 *
 * @example
 * writeWholeFile("sales.csv", "sales\n5\n7\n");
 * (await readSeries("sales.csv")).rows; // => 2
 */
export function writeWholeFile(file: string, content: string | Uint8Array): void {
  try {
    const existing = statSync(file, { throwIfNoEntry: false });
    if (!existing) replace(file, content);
    else if (existing.isFile()) replace(realpathSync(file), content, existing.mode);
    // A device or a pipe must not be replaced.
    else writeFileSync(file, content);
  } catch (error) {
    throw fileError(error, "write", file);
  }
}
