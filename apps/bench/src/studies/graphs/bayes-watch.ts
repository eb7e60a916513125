import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries } from "@breakline/evaluate";
import { bayesWatch } from "@breakline/graphs";
import { replicate, type Study } from "../../harness/study.js";
import { rateOf, type Table } from "../../harness/table.js";

/** Turns a row of correlated standard normals into what is observed. */
type Design = (values: Float64Array, changed: number, random: Random) => Float64Array;

const DAYS = 30;
const CHANGE_DAY = 14;
const ROWS = 6000;

const shiftOf = (column: number): number => (column === 2 ? 0.1 : column === 3 ? 0.2 : 0);
const spread: Design = (values, changed) =>
  values.map((value, j) => value * (1 + changed * shiftOf(j)));
const level: Design = (values, changed) => values.map((value, j) => value + changed * shiftOf(j));
const gaps: Design = (values, changed, random) =>
  values.map((value, j) => (j >= 5 && random.uniform() < 0.1 * (1 + changed) ? NaN : value));
const mixed: Design = (values, changed, random) =>
  gaps(level(values, 2 * changed, random), 0, random).map((value, j) =>
    j === 0 || j === 4 ? Number(value > 0) : value,
  );
/** The two modes of one column move inwards, so that its mean stays. */
const modes: Design = (values, changed, random) => {
  const side = 2 * Math.sign(random.normal());
  return values.map(
    (value, j) => value + (j === 2 ? side : j === 3 ? side * (1 - 0.2 * changed) : 0),
  );
};

function draw(design: Design, rows: number, hasChange: boolean, random: Random): Series {
  return drawSeries(rows, hasChange ? [(rows * CHANGE_DAY) / DAYS] : [], (changed) => {
    const values = random.normals(10);
    for (let j = 1; j < 10; j++) values[j] = 0.5 * values[j - 1] + Math.sqrt(0.75) * values[j];
    return design(values, changed, random);
  });
}

export function drawSpreadChange(rows: number, random: Random): Series {
  return draw(spread, rows, true, random);
}

type Case = [
  name: string,
  design: Design,
  culprits: string[],
  options: { sweeps: number; components?: number },
];

/** The chains are shorter than the default, so that there can be more replicates. */
function scenarios(cases: readonly Case[], replicates: number): Table {
  const rows = cases.map(([name, design, culprits, options]) => {
    const outcomes = replicate(replicates, (random) => {
      const [changed, unchanged] = [true, false].map(
        (hasChange) =>
          bayesWatch(draw(design, ROWS, hasChange, random), { ...options, batchSize: ROWS / DAYS })
            .details,
      );
      const days = changed.changeBatches ?? [];
      const near = days.findIndex((day) => Math.abs(day - CHANGE_DAY) <= 2);
      const isBlamed = near >= 0 && culprits.includes(changed.faults?.[near][0].column ?? "");
      const hasExtra = days.length > Number(near >= 0);
      return [
        days.includes(CHANGE_DAY),
        near >= 0,
        isBlamed,
        hasExtra,
        (unchanged.changeBatches ?? []).length > 0,
      ];
    });
    return [name, ...outcomes[0].map((_, k) => rateOf(outcomes, (outcome) => outcome[k]))];
  });
  const header = [
    "scenario",
    "exact day",
    "within 2",
    "right column first",
    "extra changes",
    "false alarms",
  ];
  return { title: `30 days of 200 rows, 10 columns, ${replicates} replicates`, header, rows };
}

function smallTables(replicates: number): Table {
  const rows = [100, 600].map((length) => {
    const counts = replicate(replicates, (random) => {
      const series = draw(level, length, false, random);
      return bayesWatch(series, { sweeps: 60, batchSize: length / 20 }).changes.length;
    });
    return [length, rateOf(counts, (count) => count > 0)];
  });
  return {
    title: `No change, 20 batches, ${replicates} replicates`,
    header: ["rows", "false alarms"],
    rows,
  };
}

const PLAIN: Case[] = [
  ["A: spread", spread, ["x4"], { sweeps: 60 }],
  ["B: mean", level, ["x4"], { sweeps: 60 }],
];
const LATENT: Case[] = [
  ["C: two modes, 3 components", modes, ["x4"], { sweeps: 60, components: 3 }],
  ["D: more missing", gaps, ["x6", "x7", "x8", "x9", "x10"], { sweeps: 60 }],
  ["H: mean, mixed and missing", mixed, ["x4"], { sweeps: 60 }],
];

export const studies: Study[] = [
  {
    name: "bayes-watch",
    summary: "Drift in daily tables of measurements, after Murph and others",
    replicates: 50,
    run: ({ replicates }) => [scenarios(PLAIN, replicates), smallTables(replicates)],
  },
  {
    name: "bayes-watch-mixed",
    summary: "The same with two modes, gaps and binary columns",
    replicates: 30,
    run: ({ replicates }) => [scenarios(LATENT, replicates)],
  },
];
