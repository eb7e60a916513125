import { median } from "@breakline/core-stats";

/** A run this long is not repeated. */
const LONG_RUN_SECONDS = 5;
export const RUNS = 5;
const WARM_UP_SECONDS = 1;

/** What `calibrate` measured on the machine where the peers' times were recorded. */
const RECORDED_CALIBRATION_SECONDS = 0.83;

export interface Measurement<Result> {
  /** The median CPU time of the runs, which other work disturbs less than it does wall time. */
  readonly seconds: number;
  readonly firstSeconds: number;
  readonly result: Result;
}

export function measure<Result>(work: () => Result): Measurement<Result> {
  const times: number[] = [];
  for (;;) {
    const before = process.cpuUsage();
    const result = work();
    const { user, system } = process.cpuUsage(before);
    times.push((user + system) / 1e6);
    if (times.length === RUNS || times[0] > LONG_RUN_SECONDS) {
      return { seconds: median(times), firstSeconds: times[0], result };
    }
  }
}

/** The same once the engine has had time to optimise, as in a server. */
export function measureWarm(work: () => unknown): number {
  const until = performance.now() + 1000 * WARM_UP_SECONDS;
  while (performance.now() < until) work();
  return measure(work).seconds;
}

function calibrationLoop(): number {
  let total = 0;
  for (let i = 0; i < 1e9; i++) total += i * 0.5;
  return total;
}

/** The factor that turns a recorded time into one for this machine. */
export function calibrate(): number {
  return measure(calibrationLoop).seconds / RECORDED_CALIBRATION_SECONDS;
}
