import { availableParallelism } from "node:os";
import {
  MessageChannel,
  receiveMessageOnPort,
  Worker,
  type MessagePort,
} from "node:worker_threads";
import type { TaskJob, TaskRunner } from "@breakline/core";
import { CANCELLED, NEXT, REPLIES, type Reply, type SharedJob } from "./shared-job.js";

export interface ThreadSettings {
  /** The URLs of the modules that export the detectors, such as `import.meta.resolve("breakline")`. */
  readonly modules: readonly string[];
  /** In all, the calling thread included; the number of cores where absent. */
  readonly threads?: number;
  /** Threads start once tasks have taken this long in all; 100 where absent. */
  readonly startAfterMilliseconds?: number;
}

export interface ThreadRunner {
  /** Give this as a detector's `taskRunner`. */
  readonly taskRunner: TaskRunner;
  /** Ends the threads. They never keep a process alive, so this only frees their memory early. */
  readonly close: () => void;
}

/** A shorter map does not repay copying its input. */
const SHARE_AFTER_MILLISECONDS = 2;
const POLL_MILLISECONDS = 50;
/** A blocked thread cannot hear that another died, so it takes over any run that is this overdue. */
const [OVERDUE_FACTOR, OVERDUE_MILLISECONDS] = [3, 2000];

function startThread(modules: readonly string[]): { worker: Worker; port: MessagePort } {
  const { port1, port2 } = new MessageChannel();
  const worker = new Worker(new URL("../../dist/threads/task-thread.js", import.meta.url), {
    workerData: { port: port2, modules },
    transferList: [port2],
    execArgv: [],
  });
  // The caller does the work of a thread that fails.
  worker.on("error", () => undefined).unref();
  return { worker, port: port1 };
}

/** One map: the caller works through its runs, and offers them to the threads once that pays. */
function runJob<Input, Output>(
  { task, input, seeds, progress }: TaskJob<Input, Output>,
  job: SharedJob,
  offer: () => void,
  replies: () => Iterable<Reply>,
): Output[] {
  const { control } = job;
  const outputs = new Map<number, Output>();
  const failed: number[] = [];
  let longest = 0;

  function report(running: number): void {
    offer();
    for (const reply of replies()) {
      if (reply.serial !== job.serial) continue;
      if (reply.failed) failed.push(reply.index);
      else outputs.set(reply.index, reply.output as Output);
    }
    progress((outputs.size + running) / seeds.length);
  }
  function runHere(index: number): void {
    const started = performance.now();
    outputs.set(index, task.run(input, { index, seed: seeds[index], progress: report }));
    longest = Math.max(longest, performance.now() - started);
    report(0);
  }

  for (let index; (index = Atomics.add(control, NEXT, 1)) < seeds.length;) runHere(index);
  const deadline = performance.now() + OVERDUE_FACTOR * longest + OVERDUE_MILLISECONDS;
  while (outputs.size < seeds.length && failed.length === 0 && performance.now() < deadline) {
    const heard = Atomics.load(control, REPLIES);
    report(0);
    if (outputs.size < seeds.length) Atomics.wait(control, REPLIES, heard, POLL_MILLISECONDS);
  }
  return seeds.map((_, index) => {
    if (!outputs.has(index)) runHere(index);
    return outputs.get(index) as Output;
  });
}

/**
 * Spreads a detector's tasks over threads while the call stays synchronous. Each run has its own
 * seed, so the result is the same for any number of threads. A task whose input holds a function,
 * or that no module lists, runs on the calling thread.
 *
 * @example
 * const { taskRunner } = createThreadRunner({ modules: [import.meta.resolve("breakline")] });
 * const { series } = simulate("steps", { rows: 100, at: [60], size: 8 });
 * detect(series, { method: "e-divisive", taskRunner }).changePoints; // => [ 60 ]
 */
export function createThreadRunner(settings: ThreadSettings): ThreadRunner {
  const { modules, threads = availableParallelism(), startAfterMilliseconds = 100 } = settings;
  let pool: ReturnType<typeof startThread>[] = [];
  let serial = 0;
  let spent = 0;
  const lastDurations = new Map<string, number>();

  function* replies(): Generator<Reply> {
    for (const { port } of pool) {
      for (let next; (next = receiveMessageOnPort(port));) yield next.message as Reply;
    }
  }

  function share(job: SharedJob): void {
    while (pool.length < Math.min(threads, job.seeds.length) - 1) pool.push(startThread(modules));
    try {
      for (const { port } of pool.slice(0, job.seeds.length - 1)) port.postMessage(job);
    } catch (error) {
      if ((error as Error).name !== "DataCloneError") throw error;
    }
  }

  const taskRunner: TaskRunner = (given) => {
    const { task, input, seeds } = given;
    const control = new Int32Array(new SharedArrayBuffer(12));
    const job = { serial: serial++, taskId: task.id, input, seeds, control };
    const started = performance.now();
    let isShared = threads < 2;
    function offer(): void {
      if (isShared || Atomics.load(control, NEXT) >= seeds.length) return;
      const elapsed = performance.now() - started;
      const expected = Math.max(elapsed, lastDurations.get(task.id) ?? 0);
      isShared = spent + elapsed >= startAfterMilliseconds && expected >= SHARE_AFTER_MILLISECONDS;
      if (isShared) share(job);
    }
    try {
      offer();
      return runJob(given, job, offer, replies);
    } finally {
      Atomics.store(control, NEXT, seeds.length);
      Atomics.store(control, CANCELLED, 1);
      lastDurations.set(task.id, performance.now() - started);
      spent += performance.now() - started;
    }
  };

  function close(): void {
    for (const { worker } of pool) void worker.terminate();
    pool = [];
  }
  return { taskRunner, close };
}
