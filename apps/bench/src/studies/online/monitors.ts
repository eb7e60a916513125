import { mean, median, standardDeviation, type Random } from "@breakline/core-stats";
import { watch, type WatchOptions } from "breakline";
import { replicate, type Study } from "../../harness/study.js";

const QUIET_ROWS = 200;

/** The rows up to and including the first alarm. */
function runLength(options: WatchOptions, columns: number, random: Random): number {
  const monitor = watch(options);
  while (monitor.push(random.normals(columns)).length === 0);
  return monitor.rows;
}

/** The rows from a step of 1 sd in one column to its alarm; undefined after an earlier alarm. */
function delay(options: WatchOptions, columns: number, random: Random): number | undefined {
  const monitor = watch(options);
  for (;;) {
    const row = random.normals(columns);
    if (monitor.rows >= QUIET_ROWS) row[0] += 1;
    if (monitor.push(row).length > 0)
      return monitor.rows > QUIET_ROWS ? monitor.rows - QUIET_ROWS : undefined;
  }
}

const designs = [
  ["focus", 100, 1],
  ["focus", 1000, 1],
  ["focus", 10_000, 1],
  ["focus", 100_000, 1],
  ["focus", 1000, 5],
  ["bocpd", 100, 1],
  ["bocpd", 1000, 1],
  ["bocpd", 10_000, 1],
] as const;

export const studies: Study[] = [
  {
    name: "monitors",
    summary: "Rows between false alarms, and the delay to an alarm, of the online methods",
    replicates: 400,
    run: ({ replicates }) => [
      {
        title: `Normal noise; ${replicates} runs each. The delay is the median, for a step of 1 sd after ${QUIET_ROWS} rows`,
        header: ["method", "columns", "stated rows", "measured rows", "standard error", "delay"],
        rows: designs.map(([method, falseAlarmEvery, columns]) => {
          const options = { method, falseAlarmEvery };
          const lengths = replicate(replicates, (random) => runLength(options, columns, random));
          const delays = replicate(replicates, (random) => delay(options, columns, random));
          const error = standardDeviation(lengths) / Math.sqrt(replicates);
          const typical = median(delays.filter((rows) => rows !== undefined));
          return [
            method,
            columns,
            falseAlarmEvery,
            Math.round(mean(lengths)),
            Math.round(error),
            typical,
          ];
        }),
      },
    ],
  },
];
