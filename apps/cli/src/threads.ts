import { availableParallelism } from "node:os";
import { option, type DetectorDefinition, type TaskRunner } from "@breakline/core";
import type { Command } from "commander";
import { addSchemaFlags } from "./flags/schema-flags.js";
import type { Session } from "./session.js";

const threadOptions = {
  threads: option.integer({
    description: "How many threads to use; the result is the same. By default, one for each core.",
    min: 1,
    max: 1024,
  }),
};

export interface Threads {
  readonly threads: number;
  readonly modules: readonly string[];
}

export function addThreadsFlag(command: Command, { plugins }: Session): () => Threads {
  const values = addSchemaFlags(command, threadOptions, "Running");
  return () => ({
    threads: (values().threads as number | undefined) ?? availableParallelism(),
    modules: [new URL("../dist/library.js", import.meta.url).href, ...plugins],
  });
}

/** Undefined where there is nothing to share. Threads start only once the work repays them. */
export async function taskRunnerFor(
  detector: DetectorDefinition,
  settings: Threads,
): Promise<TaskRunner | undefined> {
  if (settings.threads === 1 || !detector.tasks?.length) return undefined;
  const { createThreadRunner } = await import("@breakline/parallel/threads");
  return createThreadRunner(settings).taskRunner;
}
