import path from "node:path";
import type { Random } from "@breakline/core-stats";
import { logSumExp } from "@breakline/core-stats/internal";
import { adjustedRandIndex, drawSeries } from "@breakline/evaluate";
import { readSeries } from "@breakline/io";
import { changeforest } from "@breakline/nonparametric";
import type { Study } from "../../harness/study.js";
import type { Table } from "../../harness/table.js";
import {
  accuracy,
  equicorrelated,
  falseAlarms,
  planted,
  type Design,
  type Method,
} from "./trial.js";

/** A design, with the paper's adjusted Rand index for the forest and for nearest neighbours. */
type Case = readonly [name: string, design: Design, forest: number, knn: number];

/** In logarithms, because gamma draws of tiny shape underflow. */
function drawDirichlet(random: Random, shapes: Float64Array): Float64Array {
  const logs = shapes.map(
    (shape) => Math.log(random.gamma(shape + 1)) - random.exponential() / shape,
  );
  const total = logSumExp(logs);
  return logs.map((log) => Math.exp(log - total));
}

const dirichlet: Design = (random, changed) => {
  const truth = [100, 130, 220, 320, 370, 520, 620, 740, 790, 870];
  const shapes = [0, ...truth].map(() => new Float64Array(20).map(() => 0.2 * random.uniform()));
  const series = drawSeries(1000, changed ? truth : [], (k) => drawDirichlet(random, shapes[k]));
  return { series, truth };
};

const simulated: Case[] = [
  [
    "mean",
    planted(600, [200, 400], (random, k) => random.normals(5).map((z) => z + 2 * (k % 2))),
    0.99,
    0.99,
  ],
  [
    "correlation",
    planted(600, [200, 400], (random, k) => equicorrelated(random, 0.7 * (k % 2))),
    0.93,
    0.01,
  ],
  ["Dirichlet", dirichlet, 0.99, 0.69],
];

/** The rows of each class with at least 1% of them. Several files are told apart by a further column. */
async function readClasses(folder: string, files: readonly string[]): Promise<number[][][]> {
  const classes = new Map<number, number[][]>();
  for (const [origin, file] of files.entries()) {
    const series = await readSeries(path.join(folder, file));
    const labels = [...series.columns, ...(series.textColumns ?? [])].find(
      ({ name }) => name === "class",
    );
    if (!labels) throw new Error(`${file} has no column named class.`);
    const inputs = series.columns.filter((column) => column !== labels);
    labels.values.forEach((label, row) => {
      const members = classes.get(label) ?? [];
      members.push([
        ...inputs.map(({ values }) => values[row]),
        ...(files.length > 1 ? [origin] : []),
      ]);
      classes.set(label, members);
    });
  }
  const total = [...classes.values()].flat().length;
  return [...classes.values()].filter(({ length }) => length >= total / 100);
}

/** Shuffles each class and joins them in random order. With no change, the largest stands alone. */
function joined(classes: readonly number[][][]): Design {
  const largest = classes.reduce((a, b) => (b.length > a.length ? b : a));
  return (random, changed) => {
    const parts = random
      .shuffle(changed ? [...classes] : [largest])
      .map((rows) => random.shuffle([...rows]));
    const rows = parts.flat();
    const truth = parts.slice(1).map((_, k) => parts.slice(0, k + 1).flat().length);
    return { series: drawSeries(rows.length, [], (_, row) => rows[row]), truth };
  };
}

function tabulate(
  cases: readonly Case[],
  replicates: number,
  unchanged: number,
  standardise: boolean,
): Table {
  return {
    title: `Adjusted Rand index of changeforest, ${replicates} replicates, and ${unchanged} with no change`,
    header: ["data", "classifier", "paper", "ours", "changes", "false alarms"],
    rows: cases.flatMap(([name, design, ...papers]) =>
      (["forest", "knn"] as const).map((classifier, i) => {
        const method: Parameters<typeof accuracy>[1] = (series, seed) =>
          changeforest(series, { classifier, standardise, seed, preset: "paper" });
        const cells = accuracy(design, method, adjustedRandIndex, replicates);
        return [name, classifier, papers[i], ...cells, falseAlarms(design, method, unchanged)];
      }),
    ),
  };
}

const alternating = (rows: number, truth: number[], columns: number, shift: number): Design =>
  planted(rows, truth, (random, k) => random.normals(columns).map((z) => z + shift * (k % 2)));
const UNEVEN = [100, 130, 220, 320, 370, 520, 620, 740, 870];
const returning: [string, Design][] = [
  ["A-B-A, 1 column, shift 1", alternating(600, [200, 400], 1, 1)],
  ["A-B-A with 60 rows of B, 5 columns, shift 1", alternating(600, [270, 330], 5, 1)],
  ["ten uneven regimes, 1 column, shift 2", alternating(1000, UNEVEN, 1, 2)],
  ["ten uneven regimes, 5 columns, shift 1", alternating(1000, UNEVEN, 5, 1)],
];

export const studies: Study[] = [
  {
    name: "changeforest-returning",
    summary: "two regimes that take turns",
    replicates: 40,
    run: ({ replicates }) => [
      {
        title: `${replicates} replicates, and ${3 * replicates} with no change`,
        header: ["data", "preset", "adjusted Rand index", "changes", "false alarms"],
        rows: returning.flatMap(([name, design]) =>
          (["paper", "default"] as const).map((preset) => {
            const method: Method = (series, seed) => changeforest(series, { preset, seed });
            const cells = accuracy(design, method, adjustedRandIndex, replicates);
            return [name, preset, ...cells, falseAlarms(design, method, 3 * replicates)];
          }),
        ),
      },
    ],
  },
  {
    name: "changeforest-default",
    summary: "the paper's simulations, with the second look",
    replicates: 40,
    run: ({ replicates }) => [
      {
        title: `${replicates} replicates`,
        header: ["data", "adjusted Rand index", "changes", "false alarms"],
        rows: simulated.map(([name, design]) => {
          const method: Method = (series, seed) => changeforest(series, { seed });
          const cells = accuracy(design, method, adjustedRandIndex, replicates);
          return [name, ...cells, falseAlarms(design, method, replicates)];
        }),
      },
    ],
  },
  {
    name: "changeforest",
    summary: "the simulations of Tables 1, 3 and 6 of Londschien, Bühlmann and Kovács",
    replicates: 40,
    run: ({ replicates }) => [tabulate(simulated, replicates, 5 * replicates, false)],
  },
  {
    name: "changeforest-classes",
    summary: "iris, breast cancer and wine quality, with each class as a segment",
    replicates: 100,
    async run({ replicates, dataFolder }) {
      const read = async (...files: string[]): Promise<Design> =>
        joined(await readClasses(dataFolder, files));
      const small: Case[] = [
        ["iris", await read("iris/iris.csv"), 0.98, 0.99],
        ["breast cancer", await read("breast_cancer/breast_cancer.csv"), 0.98, 0.91],
      ];
      const wine = await read("wine/winequality_red.csv", "wine/winequality_white.csv");
      return [
        tabulate(small, replicates, 2 * replicates, true),
        tabulate(
          [["wine", wine, 0.99, 0.97]],
          Math.ceil(replicates / 10),
          Math.ceil(replicates / 2),
          true,
        ),
      ];
    },
  },
];
