import { availableParallelism } from "node:os";
import { invalidOption } from "@breakline/core";
import { Worker } from "bullmq";
import { failureOf, type Outcome } from "../batch/executor.js";
import { localExecutor } from "../batch/local-executor.js";
import { loadLibrary } from "../library.js";
import type { ThreadSettings } from "../threads/thread-runner.js";
import { connect, QUEUE_NAME } from "./connection.js";
import { decodeJob } from "./job-format.js";
import type { QueueSettings } from "./queue-executor.js";

export interface WorkerSettings extends QueueSettings, Pick<ThreadSettings, "modules" | "threads"> {
  /** The ids of the methods that it runs; all those of its modules where absent. */
  readonly methods?: readonly string[];
}

/** The job of a worker that died goes to another after about the sum of these. */
const [LOCK_MILLISECONDS, STALL_CHECK_MILLISECONDS] = [10_000, 2000];
/** A job that has outlived this many workers is taken to be what kills them. */
const MOST_RESTARTS = 3;

/**
 * Takes jobs from the queue until it is closed. A job names its method by id and can load no code.
 * Detection runs on threads, which leaves this one free to renew the jobs' locks.
 *
 * @example
 * const modules = [import.meta.resolve("breakline")];
 * const worker = await startWorker({ url: "redis://localhost", modules });
 * await worker.close();
 */
export async function startWorker(
  settings: WorkerSettings,
): Promise<{ close: () => Promise<void> }> {
  const { modules, methods, onNotice, threads = availableParallelism() } = settings;
  const { redis, address, describe } = await connect(settings.url);
  const executor = localExecutor({ modules, threads });

  async function work({ id = "", data }: { id?: string; data: unknown }): Promise<Outcome> {
    try {
      const { series, options } = decodeJob(data);
      const method = methods && (options.method ?? (await loadLibrary(modules)).methodFor(options));
      if (!methods || methods.includes(method ?? ""))
        return await executor.run({ key: id, series, options });
      throw invalidOption("method", method, `one that this worker runs (${methods.join(", ")})`);
    } catch (error) {
      return failureOf(error);
    }
  }
  const worker = new Worker(QUEUE_NAME, work, {
    connection: redis,
    concurrency: threads,
    lockDuration: LOCK_MILLISECONDS,
    stalledInterval: STALL_CHECK_MILLISECONDS,
    maxStalledCount: MOST_RESTARTS,
    runRetryDelay: STALL_CHECK_MILLISECONDS,
  });
  let lastNotice = "";
  worker.on("error", (error) => {
    const notice = `Redis at ${address}: ${describe(error)}`;
    if (notice !== lastNotice) onNotice?.((lastNotice = notice));
  });
  await worker.waitUntilReady();
  onNotice?.(`Taking jobs from ${address}, ${threads} at a time.`);

  return {
    /** Finishes the jobs in hand first, where Redis is there to take their results. */
    async close() {
      await worker.close(redis.status !== "ready");
      redis.disconnect();
      await executor.close();
    },
  };
}
