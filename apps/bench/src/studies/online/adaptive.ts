import { readFileSync } from "node:fs";
import path from "node:path";
import { median, standardDeviation, type Random } from "@breakline/core-stats";
import { readSeries } from "@breakline/io";
import { restoreWatch, watch, type Alarm, type WatchOptions } from "breakline";
import { replicate, type Study } from "../../harness/study.js";
import type { Table } from "../../harness/table.js";

type Noise = (random: Random) => (row: number) => number;

const ROWS = 10_000;
const QUIET_ROWS = 2000;
const PATIENCE = 30;

const wave = (row: number, period: number): number => Math.sin((2 * Math.PI * row) / period);
const spike = (random: Random): number => (random.uniform() < 0.02 ? 20 * random.exponential() : 0);

const autoregression =
  (coefficient: number): Noise =>
  (random) => {
    let value = random.normal();
    return () => (value = coefficient * value + Math.sqrt(1 - coefficient ** 2) * random.normal());
  };

const NOISES: Record<string, Noise> = {
  normal: (random) => () => random.normal(),
  "a cycle of 24 rows": (random) => (row) => 5 * wave(row, 24) + random.normal(),
  "a cycle of 288 rows": (random) => (row) => 7 * wave(row, 288) + random.normal(),
  "a square cycle of 288 rows": (random) => (row) => (row % 288 < 100 ? 8 : 0) + random.normal(),
  "autocorrelation 0.7": autoregression(0.7),
  "autocorrelation 0.95": autoregression(0.95),
  "2% spikes of 20 sd": (random) => () => random.normal() + spike(random),
  "Student's t, 3 degrees": (random) => () => random.studentT(3),
  "cycle, drift, 0.7 and spikes": (random) => {
    const noise = autoregression(0.7)(random);
    return (row) => 5 * wave(row, 288) + row / 500 + noise(row) + spike(random);
  },
};

function alarmsOn(values: ArrayLike<number>, options: WatchOptions = {}): Alarm[] {
  const monitor = watch(options);
  return Array.from(values).flatMap((value) => monitor.push(value));
}

function simulatedTable(replicates: number): Table {
  const rows = Object.entries(NOISES).map(([name, noise]) => {
    const draw = (random: Random, count: number, step = 0): number[] => {
      const next = noise(random);
      return Array.from({ length: count }, (_, row) => next(row) + (row < QUIET_ROWS ? 0 : step));
    };
    const rate = (options: WatchOptions): number =>
      replicate(replicates, (random) => alarmsOn(draw(random, ROWS), options)).flat().length /
      replicates;
    function delay(step: number): number | string {
      const delays = replicate(replicates, (random) => {
        const alarms = alarmsOn(draw(random, QUIET_ROWS + 300, step));
        return (
          (alarms.find(({ detectedAt }) => detectedAt >= QUIET_ROWS)?.detectedAt ?? 1e9) -
          QUIET_ROWS
        );
      });
      return median(delays) > 300 ? "missed" : median(delays);
    }
    return [
      name,
      rate({}),
      rate({ falseAlarmEvery: 1000 }),
      rate({ method: "focus" }),
      ...[1, 2, 4].map(delay),
    ];
  });
  return {
    title: `Alarms in ${ROWS} rows with no change, and the median delay for a step; ${replicates} runs each`,
    header: [
      "noise",
      "1 promised",
      "10 promised",
      "focus, 1 promised",
      "delay, 1",
      "delay, 2",
      "delay, 4",
    ],
    rows,
  };
}

/** At five places and both ways, whether a step of 4 sd raises an alarm in time. */
function plantedSteps(
  values: Float64Array,
  method: string,
  sdAt: (row: number) => number,
): boolean[] {
  const monitor = watch({ method });
  return [0.3, 0.45, 0.6, 0.75, 0.9].flatMap((share) => {
    const row = Math.floor(share * values.length);
    while (monitor.rows < row) monitor.push(values[monitor.rows]);
    return [4, -4].map((size) => {
      const [copy, step] = [restoreWatch(monitor.save()), size * sdAt(row)];
      return values
        .subarray(row, row + PATIENCE)
        .some((value) => copy.push(value + step).length > 0);
    });
  });
}

async function serviceTable(dataFolder: string): Promise<Table> {
  const folder = path.join(dataFolder, "nab");
  const incidents = JSON.parse(readFileSync(path.join(folder, "windows.json"), "utf8")) as Record<
    string,
    [number, number][]
  >;
  const series = await Promise.all(
    Object.entries(incidents).map(async ([name, windows]) => {
      const [{ values }] = (await readSeries(path.join(folder, `${name}.csv`))).columns;
      return { values, windows };
    }),
  );
  const ofAll = (holds: readonly boolean[]): string =>
    `${holds.filter(Boolean).length} of ${holds.length}`;
  const rows = ["adaptive", "focus"].map((method) => {
    let [alarms, quiet] = [0, 0];
    const caught = series.flatMap(({ values, windows }) => {
      const raised = alarmsOn(values, { method }).map(({ detectedAt }) => detectedAt);
      alarms += raised.filter(
        (row) => !windows.some(([first, last]) => first <= row && row <= last),
      ).length;
      quiet += windows.reduce((left, [first, last]) => left - (last - first + 1), values.length);
      return windows.map(([first, last]) => raised.some((row) => first <= row && row <= last));
    });
    const [whole, recent] = [false, true].map((isRecent) =>
      series.flatMap(({ values }) =>
        plantedSteps(values, method, (row) =>
          standardDeviation(isRecent ? values.subarray(row - 500, row) : values),
        ),
      ),
    );
    return [method, alarms, (1000 * alarms) / quiet, ofAll(caught), ofAll(whole), ofAll(recent)];
  });
  return {
    title: `${series.length} service metrics of the Numenta Anomaly Benchmark`,
    header: [
      "method",
      "alarms outside incidents",
      "in 1,000 rows",
      "incidents with an alarm",
      "steps, by the series' sd",
      "by the last 500 rows' sd",
    ],
    rows,
  };
}

export const studies: Study[] = [
  {
    name: "adaptive",
    summary: "False alarms and delays of the default monitor, on simulated and real metrics",
    replicates: 40,
    run: async ({ replicates, dataFolder }) => [
      simulatedTable(replicates),
      await serviceTable(dataFolder),
    ],
  },
];
