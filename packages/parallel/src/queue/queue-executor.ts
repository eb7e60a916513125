import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { parseDetection } from "@breakline/core";
import { Queue } from "bullmq";
import { failureOf, type Executor, type Job, type Outcome } from "../batch/executor.js";
import { connect, QUEUE_NAME } from "./connection.js";
import { encodeJob } from "./job-format.js";

export interface QueueSettings {
  /** Such as redis://localhost:6379. Its password, or else REDIS_PASSWORD, is never shown. */
  readonly url: string;
  /** Told when the connection is lost or regained, and of other things worth a line. */
  readonly onNotice?: (message: string) => void;
}

const JOBS_IN_FLIGHT = 256;
const [FIRST_POLL_MILLISECONDS, LAST_POLL_MILLISECONDS] = [20, 1000];
const MOST_OUTAGE_SECONDS = 60;
const NOTICE_AFTER_MILLISECONDS = 3000;
/** Results that no submitter came back for are dropped after a day. */
const UNCLAIMED = { age: 86_400 };

function checkOutcome(value: unknown): Outcome {
  const message = (value as { error?: { message?: unknown } } | null)?.error?.message;
  return typeof message === "string" ? (value as Outcome) : parseDetection(value);
}

/**
 * A job's id is its key, so a rerun finds the job that it had submitted. Asking for its state,
 * unlike listening for events, misses nothing across a restart, and notices a job that Redis lost.
 */
async function awaitJob(
  queue: Queue,
  key: string,
  data: object,
  signal: AbortSignal,
): Promise<unknown> {
  const submit = (): Promise<unknown> =>
    queue.add("detect", data, { jobId: key, removeOnComplete: UNCLAIMED, removeOnFail: UNCLAIMED });
  await submit();
  for (
    let pause = FIRST_POLL_MILLISECONDS;
    ;
    pause = Math.min(1.5 * pause, LAST_POLL_MILLISECONDS)
  ) {
    await sleep(pause, undefined, { signal });
    const state = await queue.getJobState(key);
    if (state === "unknown") await submit();
    const job = state === "completed" || state === "failed" ? await queue.getJob(key) : undefined;
    if (!job) continue;
    await queue.remove(key);
    return state === "completed"
      ? job.returnvalue
      : failureOf(`The workers failed on it: ${job.failedReason}`);
  }
}

/** Hands each series to the workers of `startWorker`, through a BullMQ queue on Redis. */
export async function queueExecutor({ url, onNotice }: QueueSettings): Promise<Executor> {
  const { redis, address, describe } = await connect(url);
  const queue = new Queue(QUEUE_NAME, { connection: redis }).on("error", () => undefined);
  const closing = new AbortController();
  setMaxListeners(0, closing.signal);
  const waiting = new Set<(error: Error) => void>();

  let outage: NodeJS.Timeout | undefined;
  function giveUp(): void {
    const message = `Redis at ${address} has been unreachable for ${MOST_OUTAGE_SECONDS} s. Run the same command again once it is back.`;
    for (const reject of waiting) reject(new Error(message));
  }
  redis.on("reconnecting", () => {
    if (!outage) onNotice?.(`Lost Redis at ${address}. Waiting for it to return.`);
    outage ??= setTimeout(giveUp, 1000 * MOST_OUTAGE_SECONDS);
  });
  redis.on("ready", () => (outage = void clearTimeout(outage)));
  const idleCheck = setTimeout(() => {
    const notice = `No worker is connected to ${address} yet. Start one with "breakline worker".`;
    queue.getWorkersCount().then(
      (count) => count === 0 && onNotice?.(notice),
      () => undefined,
    );
  }, NOTICE_AFTER_MILLISECONDS);

  function fetchResult(job: Job, data: object): Promise<unknown> {
    return new Promise((resolve, reject) => {
      waiting.add(reject);
      awaitJob(queue, job.key, data, closing.signal)
        .then(resolve, (error) =>
          reject(new Error(`Redis at ${address} failed: ${describe(error)}`)),
        )
        .finally(() => waiting.delete(reject));
    });
  }

  return {
    capacity: JOBS_IN_FLIGHT,
    async run(job) {
      let data: object;
      try {
        data = encodeJob(job);
      } catch (error) {
        return failureOf(error);
      }
      return Promise.resolve(await fetchResult(job, data))
        .then(checkOutcome)
        .catch(failureOf);
    },
    close() {
      for (const timer of [outage, idleCheck]) clearTimeout(timer);
      closing.abort();
      redis.disconnect();
      return Promise.resolve();
    },
  };
}
