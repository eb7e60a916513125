import { readdirSync } from "node:fs";
import path from "node:path";
import type { Random } from "@breakline/core-stats";
import { check, type Finding, type Metric } from "@breakline/history";
import { readSeries } from "@breakline/io";
import { replicate, type Study } from "../../harness/study.js";
import { percent, rateOf, type Table } from "../../harness/table.js";

const SETTLED = 100;
const WINDOW = SETTLED + 3;

async function timingWindows(dataFolder: string, offset: number): Promise<Float64Array[]> {
  const folder = path.join(dataFolder, "numpy_timings");
  const windows = [];
  for (const file of readdirSync(folder).filter((name) => name.endsWith(".csv"))) {
    const [{ values }] = (await readSeries(path.join(folder, file))).columns;
    for (let start = offset; start + WINDOW <= values.length; start += WINDOW)
      windows.push(values.slice(start, start + WINDOW));
  }
  return windows;
}

function plantedTable(windows: readonly Float64Array[], offset: number): Table {
  const planted = (window: Float64Array, runs: number, by: number): Metric => ({
    name: "seconds",
    values: window
      .slice(0, SETTLED + runs)
      .map((value, run) => value * (run < SETTLED ? 1 : 1 + by)),
  });
  const count = (findings: readonly Finding[], by: number): number =>
    findings.filter(({ index }) => by === 0 || index === SETTLED).length;
  const rows = [0.05, 0.2, 0].flatMap((by) =>
    [1, 3].map((runs) => {
      const metrics = windows.map((window) => planted(window, runs, by));
      const found = (some: Metric[], falseAlarms?: number): readonly Finding[] =>
        check(some, { since: "5rows", falseAlarms }).regressions;
      // Alone, a series is held to a fifth of the level; among n quiet ones, to 1 / n of it.
      const alone = [0.05, 0.05 / 20].map((level) =>
        metrics.flatMap((metric) => found([metric], level)),
      );
      return [percent(by), runs, ...[found(metrics), ...alone].map((each) => count(each, by))];
    }),
  );
  return {
    title: `${windows.length} windows of NumPy's timings, from run ${offset}: exact commits, or alarms where nothing is planted`,
    header: ["planted", "runs", "together", "each alone", "as one of 100"],
    rows,
  };
}

function autoregression(random: Random, coefficient: number): () => number {
  let value = random.normal();
  return () => (value = coefficient * value + Math.sqrt(1 - coefficient ** 2) * random.normal());
}

type Design = readonly [
  name: string,
  draw: (random: Random) => (run: number) => number,
  series?: number,
];

const DESIGNS: readonly Design[] = [
  ["normal noise", (random) => () => random.normal()],
  ["normal noise, 50 series", (random) => () => random.normal(), 50],
  ["Student's t, 3 degrees", (random) => () => random.studentT(3)],
  ["Student's t, 3 degrees, 50 series", (random) => () => random.studentT(3), 50],
  ["5% spikes of 25 sd", (random) => () => random.normal() + (random.uniform() < 0.05 ? 25 : 0)],
  [
    "1% spikes of 25 sd, 50 series",
    (random) => () => random.normal() + (random.uniform() < 0.01 ? 25 : 0),
    50,
  ],
  ["autocorrelation 0.5", (random) => autoregression(random, 0.5)],
  ["autocorrelation 0.8", (random) => autoregression(random, 0.8)],
  ["8 times the noise for 30 runs", (random) => (run) => random.normal() * (run < 70 ? 1 : 8)],
  ["8 times the noise for 5 runs", (random) => (run) => random.normal() * (run < 95 ? 1 : 8)],
  ["6 sd worse for 1 run", (random) => (run) => random.normal() + (run < 99 ? 0 : 6)],
  ["2 sd worse for 10 runs", (random) => (run) => random.normal() + (run < 90 ? 0 : 2)],
  ["1 sd worse for 40 runs", (random) => (run) => random.normal() + (run < 60 ? 0 : 1)],
  ["a creep of 3 sd in all", (random) => (run) => random.normal() + 0.03 * run],
];

function simulatedTable(replicates: number): Table {
  const rows = DESIGNS.map(([name, draw, series = 1]) => {
    const histories = replicate(replicates, (random) =>
      Array.from({ length: series }, () => {
        const next = draw(random);
        return { name: "ms", values: Array.from({ length: 100 }, (_, run) => 100 + next(run)) };
      }),
    );
    const failed = (since?: string): string =>
      rateOf(histories, (metrics) => check(metrics, { since }).status === "failed");
    return [name, failed(), failed("5rows")];
  });
  return {
    title: `The share of ${replicates} checks of 100 runs that fail`,
    header: ["history", "all runs", "since 5rows"],
    rows,
  };
}

export const studies: Study[] = [
  {
    name: "gate-timings",
    summary: "regressions planted in NumPy's real timings",
    replicates: 1,
    run: ({ dataFolder }) =>
      Promise.all(
        [0, 25].map(async (offset) =>
          plantedTable(await timingWindows(dataFolder, offset), offset),
        ),
      ),
  },
  {
    name: "gate-simulated",
    summary: "false failures and power of `check`",
    replicates: 400,
    run: ({ replicates }) => [simulatedTable(replicates)],
  },
];
