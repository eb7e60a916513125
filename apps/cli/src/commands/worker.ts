import { option, type OptionsInput } from "@breakline/core";
import { startWorker } from "@breakline/parallel/queue";
import { findDetector } from "breakline/internal";
import type { Command } from "commander";
import { queueOption, queueSettings } from "../batch/queue-flag.js";
import { addSchemaFlags } from "../flags/schema-flags.js";
import { usageError } from "../output/messages.js";
import type { Session } from "../session.js";
import { addThreadsFlag } from "../threads.js";

const workerOptions = {
  queue: queueOption,
  methods: option.names({ description: "Run only these methods. By default, all that it knows." }),
};

/** A second signal finds no listener, and ends the process at once. */
function nextSignal(): Promise<void> {
  return new Promise((resolve) => {
    function stop(): void {
      process.off("SIGINT", stop).off("SIGTERM", stop);
      resolve();
    }
    process.on("SIGINT", stop).on("SIGTERM", stop);
  });
}

export function configure(command: Command, session: Session): void {
  const values: () => OptionsInput<typeof workerOptions> = addSchemaFlags(
    command,
    workerOptions,
    "The queue",
  );
  const threads = addThreadsFlag(command, session);

  command.action(async () => {
    const { queue, methods: named } = values();
    if (queue === undefined)
      throw usageError("A worker needs `queue`, such as redis://localhost:6379.");
    const methods = named?.map((id) => findDetector(id, session.catalogue).id);
    const worker = await startWorker({ ...queueSettings(queue, session), ...threads(), methods });
    await nextSignal();
    session.terminal.err.write("Finishing the jobs in hand. Interrupt again to stop at once.\n");
    await worker.close();
  });
}
