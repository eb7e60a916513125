import path from "node:path";
import type { Detection } from "@breakline/core";
import { takeRows } from "@breakline/core/internal";
import { basadCp, nose, prisca, sbpcpm, soloCp } from "@breakline/bayes";
import type { Random } from "@breakline/core-stats";
import { l1 } from "@breakline/costs";
import { dynamicGgm, vbTvgm } from "@breakline/graphs";
import { readSeries } from "@breakline/io";
import { tbfl } from "@breakline/regression";
import { optimal } from "@breakline/search";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, type Table } from "../../harness/table.js";

type Detect = (rows: number[][]) => Detection;
type Draw = (random: Random, changed: boolean) => number[];

const hasChange = ({ changes }: Detection): boolean => changes.length > 0;
const warns = ({ warnings }: Detection): boolean =>
  warnings.some(({ code }) => code === "heavy-tails" || code === "residual-outliers");
const findsOnly = ({ changePoints }: Detection, row: number, margin: number): boolean =>
  changePoints.length === 1 && Math.abs(changePoints[0] - row) <= margin;
const rateOf = (found: readonly Detection[], holds: (each: Detection) => boolean): string =>
  rateOf(found, holds);

function run(count: number, rows: number, at: number, draw: Draw, detect: Detect): Detection[] {
  return replicate(count, (random) =>
    detect(Array.from({ length: rows }, (_, row) => draw(random, row >= at))),
  );
}

const spread =
  (degrees: number): Draw =>
  (random, changed) => [random.studentT(degrees) * (changed ? 3 : 1)];

/** At the change, columns 1 and 3 start to follow columns 0 and 2. A shared scale gives a multivariate t. */
const linked =
  (sharesScale: boolean): Draw =>
  (random, changed) => {
    const scale = Math.sqrt(4 / random.chiSquared(4));
    const row = Array.from({ length: 8 }, () =>
      sharesScale ? scale * random.normal() : random.studentT(4),
    );
    if (changed) for (const j of [1, 3]) row[j] = 0.6 * row[j] + 0.8 * row[j - 1];
    return row;
  };

function noiseTable(replicates: number): Table {
  const cases: [string, string, Draw, Detect][] = [
    ["prisca", "t(5)", spread(5), prisca],
    ["prisca", "t(3)", spread(3), prisca],
    ["nose, scale", "t(5)", spread(5), (rows) => nose(rows, { family: "scale", sweeps: 300 })],
    ["vb-tvgm", "t(4)", linked(false), (rows) => vbTvgm(rows, { variant: "fast" })],
    ["vb-tvgm", "multivariate t(4)", linked(true), (rows) => vbTvgm(rows, { variant: "fast" })],
    ["dynamic-ggm", "t(4)", linked(false), (rows) => dynamicGgm(rows, { sweeps: 200 })],
    ["dynamic-ggm", "multivariate t(4)", linked(true), (rows) => dynamicGgm(rows, { sweeps: 200 })],
  ];
  return {
    title: `500 rows, with one change at row 250 or with none, ${replicates} replicates`,
    header: ["method", "noise", "false alarms", "false changes", "that change alone"],
    rows: cases.map(([method, noise, draw, detect]) => {
      const [changed, quiet] = [250, Infinity].map((at) => run(replicates, 500, at, draw, detect));
      return [
        method,
        noise,
        rateOf(quiet, hasChange),
        estimate(quiet.map(({ changes }) => changes.length)),
        rateOf(changed, (each) => findsOnly(each, 250, 25)),
      ];
    }),
  };
}

function wildTable(replicates: number): Table {
  const cases: [string, number, Detect][] = [
    ["optimal, l1", 1000, (rows) => optimal(rows, { cost: l1() })],
    ["sbpcpm", -9999, (rows) => sbpcpm(rows, { sweeps: 300 })],
    ["tbfl", 2 ** 32 - 1, tbfl],
    ["basad-cp", 2 ** 32 - 1, (rows) => basadCp(rows, { sweeps: 300 })],
    ["solo-cp", 2 ** 32 - 1, soloCp],
    ["nose", -9999, (rows) => nose(rows, { sweeps: 300 })],
  ];
  const step: Draw = (random, changed) => [random.normal() + (changed ? 6 : 0)];
  return {
    title: `120 rows with a wild value at row 30, and a step of 6 sd at row 60 or none, ${replicates} replicates`,
    header: ["method", "value", "the step alone", "false alarms"],
    rows: cases.map(([method, value, detect]) => {
      const [changed, quiet] = [60, Infinity].map((at) =>
        run(replicates, 120, at, step, (rows) => detect(rows.with(30, [value]))),
      );
      const found = rateOf(changed, (each) => findsOnly(each, 60, 2));
      return [method, value, found, rateOf(quiet, hasChange)];
    }),
  };
}

function warningTable(replicates: number): Table {
  const noises: Draw[] = [(random) => [random.normal()], (random) => [random.studentT(4)]];
  return {
    title: `Warnings of tails or outliers from optimal, with no change, ${replicates} replicates`,
    header: ["rows", "normal: warned", "t(4): warned", "t(4): changes", "t(4): changes, unwarned"],
    rows: [50, 200, 1000].map((rows) => {
      const [normal, heavy] = noises.map((draw) => run(replicates, rows, Infinity, draw, optimal));
      const silent = rateOf(heavy, (each) => hasChange(each) && !warns(each));
      return [rows, rateOf(normal, warns), rateOf(heavy, warns), rateOf(heavy, hasChange), silent];
    }),
  };
}

export const studies: Study[] = [
  {
    name: "heavy-tails",
    summary: "Heavy-tailed noise and wild values, for the methods that take the noise as normal",
    replicates: 40,
    run: ({ replicates }) => [
      noiseTable(replicates),
      wildTable(replicates),
      warningTable(25 * replicates),
    ],
  },
  {
    name: "shuffled-stocks",
    summary: "The graph detectors on weekly returns whose rows were shuffled",
    replicates: 5,
    async run({ replicates, dataFolder }) {
      const series = await readSeries(path.join(dataFolder, "weekly_stocks", "weekly_stocks.csv"));
      const methods = {
        "vb-tvgm": (data: typeof series): Detection => vbTvgm(data, { variant: "fast" }),
        "dynamic-ggm": (data: typeof series): Detection => dynamicGgm(data, { sweeps: 100 }),
      };
      const rows = Object.entries(methods).map(([name, detect]) => {
        const counts = replicate(
          replicates,
          (random) => detect(takeRows(series, random.permutation(series.rows))).changes.length,
        );
        return [name, estimate(counts), counts.join(", ")];
      });
      return [{ title: `${replicates} shuffles`, header: ["method", "changes", "each"], rows }];
    },
  },
];
