import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { parseDetection } from "@breakline/core";
import { Queue } from "bullmq";
import { failureOf, type Executor, type Job, type Outcome } from "../batch/executor.js";
import { Admission, type QueueProbe, type QueueStatus } from "./admission.js";
import { connect, QUEUE_NAME } from "./connection.js";
import { encodeJob } from "./job-format.js";
import { evictionNotice, isOutOfMemory, readMemory } from "./redis-status.js";

export interface QueueSettings {
  /** Such as redis://localhost:6379. Its password, or else REDIS_PASSWORD, is never shown. */
  readonly url: string;
  /** Told when the connection is lost or regained, and of other things worth a line. */
  readonly onNotice?: (message: string) => void;
}

interface EncodedJob {
  readonly data: object;
  readonly bytes: number;
}

const JOB_NAME = "detect";
const STATUS_MILLISECONDS = 500;
/** A submitter that is alive has fetched its result by then, and would only send the job again. */
const CLAIM_MILLISECONDS = 3000;
const [FIRST_POLL_MILLISECONDS, LAST_POLL_MILLISECONDS] = [20, 1000];
const MOST_OUTAGE_SECONDS = 60;
const NOTICE_AFTER_MILLISECONDS = 3000;
/** Results that no submitter came back for are dropped after a day. */
const UNCLAIMED = { age: 86_400 };

function checkOutcome(value: unknown): Outcome {
  const message = (value as { error?: { message?: unknown } } | null)?.error?.message;
  return typeof message === "string" ? (value as Outcome) : parseDetection(value);
}

/** Tries again for as long as Redis refuses for lack of memory, and `onFull` allows. */
async function despiteFull<Result>(
  command: () => Promise<Result>,
  { onFull, signal }: QueueProbe,
): Promise<Result> {
  for (const since = performance.now(); ; await sleep(STATUS_MILLISECONDS, undefined, { signal })) {
    try {
      return await command();
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      await onFull((performance.now() - since) / 1000);
    }
  }
}

/**
 * A job's id is its key, so a rerun finds the job that it had submitted. Asking for its state,
 * unlike listening for events, misses nothing across a restart, and notices a job that Redis lost.
 */
async function awaitJob(
  queue: Queue,
  key: string,
  data: object,
  probe: QueueProbe,
): Promise<unknown> {
  const options = { jobId: key, removeOnComplete: UNCLAIMED, removeOnFail: UNCLAIMED };
  for (
    let pause = FIRST_POLL_MILLISECONDS;
    ;
    pause = Math.min(1.5 * pause, LAST_POLL_MILLISECONDS)
  ) {
    const state = await queue.getJobState(key);
    if (state === "unknown") await despiteFull(() => queue.add(JOB_NAME, data, options), probe);
    const job = state === "completed" || state === "failed" ? await queue.getJob(key) : undefined;
    if (state === "completed" || state === "failed")
      await despiteFull(() => queue.remove(key), probe);
    // A job whose data Redis evicted has lost its name too, and is sent again.
    if (job?.name === JOB_NAME)
      return state === "completed"
        ? job.returnvalue
        : failureOf(`The workers failed on it: ${job.failedReason}`);
    await sleep(pause, undefined, { signal: probe.signal });
  }
}

/**
 * Hands each series to the workers of `startWorker`, through a BullMQ queue on Redis.
 *
 * @example
 * const executor = await queueExecutor({ url: "redis://localhost" });
 * await runBatch([{ name: "sales", series: toSeries([5, 7]) }], { executor });
 * await executor.close();
 */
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

  const told = new Set<string>();
  function tellOnce(message: string): void {
    if (!told.has(message)) onNotice?.(message);
    told.add(message);
  }
  async function readStatus(): Promise<QueueStatus> {
    const [{ eviction, ...memory }, activeJobs] = await Promise.all([
      readMemory(redis),
      redis.llen(queue.toKey("active")),
    ]);
    if (eviction) tellOnce(evictionNotice(address, eviction));
    return { ...memory, evicts: eviction?.startsWith("allkeys") ?? false, activeJobs };
  }
  async function onFull(seconds: number): Promise<void> {
    if (seconds > MOST_OUTAGE_SECONDS)
      throw new Error(
        `it has been full for ${MOST_OUTAGE_SECONDS} s. Raise its maxmemory or free some of it, and run the same command again.`,
      );
    if (seconds > 1) tellOnce(`Redis at ${address} is full. Waiting for room.`);
    // Results that nobody came back for still hold their data.
    for (const state of ["completed", "failed"] as const)
      await queue.clean(CLAIM_MILLISECONDS, 100, state).catch(() => undefined);
  }
  const probe = { readStatus, onFull, signal: closing.signal };
  const unknown = { usedBytes: 0, mostBytes: Infinity, evicts: false, activeJobs: 0 };
  const admission = new Admission(probe, await readStatus().catch(() => unknown));
  const refresher = setInterval(
    () => redis.status === "ready" && void admission.refresh().catch(() => undefined),
    STATUS_MILLISECONDS,
  );

  async function exchange(key: string, { data, bytes }: EncodedJob): Promise<unknown> {
    await admission.enter(bytes, async () => (await queue.getJobState(key)) !== "unknown");
    return awaitJob(queue, key, data, probe).finally(() => admission.leave(bytes));
  }
  function fetchResult(job: Job, encoded: EncodedJob): Promise<unknown> {
    return new Promise((resolve, reject) => {
      waiting.add(reject);
      exchange(job.key, encoded)
        .then(resolve, (error) =>
          reject(new Error(`Redis at ${address} failed: ${describe(error)}`)),
        )
        .finally(() => waiting.delete(reject));
    });
  }

  return {
    get capacity() {
      return admission.capacity;
    },
    async run(job) {
      let encoded: EncodedJob;
      try {
        const data = encodeJob(job);
        encoded = { data, bytes: Buffer.byteLength(JSON.stringify(data)) };
        admission.checkSize(encoded.bytes);
      } catch (error) {
        return failureOf(error);
      }
      return Promise.resolve(await fetchResult(job, encoded))
        .then(checkOutcome)
        .catch(failureOf);
    },
    close() {
      for (const timer of [outage, idleCheck, refresher]) clearTimeout(timer);
      closing.abort();
      redis.disconnect();
      return Promise.resolve();
    },
  };
}
