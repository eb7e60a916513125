import { availableParallelism } from "node:os";
import { Piscina } from "piscina";
import type { ThreadSettings } from "../threads/thread-runner.js";
import { failureOf, type Executor, type Outcome } from "./executor.js";

const JOBS_WAITING_FOR_EACH_THREAD = 4;

/**
 * Analyses each series on one of this machine's threads. A thread that dies fails only its series.
 *
 * @example
 * const executor = localExecutor({ modules: [import.meta.resolve("breakline")] });
 * await runBatch([{ name: "sales", series: toSeries([5, 7]) }], { executor });
 * await executor.close();
 */
export function localExecutor({
  modules,
  threads = availableParallelism(),
}: Pick<ThreadSettings, "modules" | "threads">): Executor {
  const pool = new Piscina({
    filename: new URL("../../dist/batch/series-thread.js", import.meta.url).href,
    workerData: modules,
    minThreads: 0,
    maxThreads: threads,
    idleTimeout: 60_000,
    recordTiming: false,
    execArgv: [],
  });
  // An error between jobs concerns no series, and the pool replaces the thread.
  pool.on("error", () => undefined);
  return {
    capacity: JOBS_WAITING_FOR_EACH_THREAD * threads,
    run: (job) => (pool.run(job) as Promise<Outcome>).catch(failureOf),
    close: () => pool.destroy(),
  };
}
