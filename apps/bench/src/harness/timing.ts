import { execFileSync } from "node:child_process";
import path from "node:path";
import type { Random } from "@breakline/core-stats";
import type { Table } from "./table.js";

/** One method's growth with the rows. Export a list of them as `timings` under `timings/`. */
export interface Timing {
  readonly name: string;
  /** The data, in a few words. */
  readonly design: string;
  /** The usual size. It is also run at ten times this. */
  readonly rows: number;
  /** Makes the data, and returns the call to time. */
  prepare(rows: number, random: Random): () => unknown;
}

/** A timing that draws its data beforehand, and times `analyse` alone. */
export function timing<Data>(
  name: string,
  design: string,
  rows: number,
  draw: (rows: number, random: Random) => Data,
  analyse: (data: Data) => unknown,
): Timing {
  return {
    name,
    design,
    rows,
    prepare(size, random) {
      const data = draw(size, random);
      return () => analyse(data);
    },
  };
}

/** In a process of its own, so that the peak memory is this run's alone. */
function measureAlone({ name }: Timing, rows: number): { seconds: number; megabytes: number } {
  const script = path.join(import.meta.dirname, "time-one.js");
  const output = execFileSync(process.execPath, [script, name, String(rows)], { encoding: "utf8" });
  return JSON.parse(output) as { seconds: number; megabytes: number };
}

export function runTimings(timings: readonly Timing[]): Table {
  const rows = timings.map((timing) => {
    console.error(`Running ${timing.name}`);
    const usual = measureAlone(timing, timing.rows);
    const tenfold = measureAlone(timing, 10 * timing.rows);
    const figures = [usual, tenfold].flatMap(({ seconds, megabytes }) => [seconds, megabytes]);
    return [timing.name, timing.design, timing.rows, ...figures, tenfold.seconds / usual.seconds];
  });
  return {
    title: "CPU seconds in the call, and peak megabytes of the whole process, data included",
    header: ["method", "data", "rows", "s", "MB", "s at 10x", "MB at 10x", "growth"],
    rows,
  };
}
