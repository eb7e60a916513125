import { run } from "./run.js";
import { processTerminal } from "./terminal.js";

// A reader that stops early, as `head` does, is no failure.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error: NodeJS.ErrnoException) =>
    process.exit(error.code === "EPIPE" ? 0 : 1),
  );
}

process.exitCode = await run(process.argv.slice(2), processTerminal());
