import path from "node:path";
import { randIndex } from "@breakline/evaluate";
import { readSeries } from "@breakline/io";
import { eAgglo, eDivisive } from "@breakline/nonparametric";
import type { Study } from "../../harness/study.js";
import { accuracy, equicorrelated, falseAlarms, planted } from "./trial.js";
import type { Design, Method } from "./trial.js";

const middle = (rows: number, draw: Parameters<typeof planted>[2]): Design =>
  planted(rows, [rows / 3, (2 * rows) / 3], (random, segment) => draw(random, segment % 2));
const shift = (size: number): Design => middle(300, (random, on) => random.normal() + on * size);

const designs: [string, Design, number][] = [
  ["mean 1", shift(1), 0.972],
  ["mean 2", shift(2), 0.996],
  ["sd 5", middle(300, (random, on) => random.normal() * (on ? 5 : 1)), 0.99],
  [
    "t, 16 degrees",
    middle(300, (random, on) => (on ? random.studentT(16) : random.normal())),
    0.791,
  ],
  ["correlation 0.9", middle(600, (random, on) => equicorrelated(random, 0.9 * on)), 0.994],
];

const divisive: Method = (series, seed) => eDivisive(series, { preset: "paper", seed });
const counted: Method = (series) => eDivisive(series, { preset: "paper", changes: 2 });
const projected: Method = (series, seed) => eDivisive(series, { seed });
const merging: [string, Method][] = [
  ["default", (series, seed) => eAgglo(series, { seed })],
  ["paper", (series) => eAgglo(series, { preset: "paper" })],
];

export const studies: Study[] = [
  {
    name: "e-divisive",
    summary: "Tables 1 and 3 of Matteson and James",
    replicates: 200,
    run: ({ replicates }) => [
      {
        title: `Rand index of e-divisive, preset paper, ${replicates} replicates`,
        header: ["middle third", "paper", "ours", "changes", "false alarms"],
        rows: designs.map(([name, design, paper]) => [
          name,
          paper,
          ...accuracy(design, divisive, randIndex, replicates),
          falseAlarms(design, divisive, replicates),
        ]),
      },
    ],
  },
  {
    name: "e-divisive-count",
    summary: "the same designs with the count given, which shows what the test costs",
    replicates: 200,
    run: ({ replicates }) => [
      {
        title: `Rand index of e-divisive with two changes asked for, ${replicates} replicates`,
        header: ["middle third", "paper", "ours"],
        rows: designs.map(([name, design, paper]) => [
          name,
          paper,
          accuracy(design, counted, randIndex, replicates)[0],
        ]),
      },
    ],
  },
  {
    name: "e-divisive-long",
    summary: "the approximation on 6,000 rows of 5 columns",
    replicates: 100,
    run({ replicates }) {
      const design = middle(6000, (random, on) => equicorrelated(random, 0.5 * on));
      const cells = accuracy(design, projected, randIndex, Math.ceil(replicates / 10));
      return [
        {
          title: `Approximate e-divisive, ${replicates} replicates with no change, a tenth as many with`,
          header: ["middle third", "Rand index", "changes", "false alarms"],
          rows: [["correlation 0.5", ...cells, falseAlarms(design, projected, replicates)]],
        },
      ];
    },
  },
  {
    name: "e-agglo",
    summary: "e-agglo on the designs of e-divisive",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: `Rand index of e-agglo, ${replicates} replicates`,
        header: ["middle third", "preset", "ours", "changes", "false alarms"],
        rows: designs
          .slice(0, 3)
          .flatMap(([name, design]) =>
            merging.map(([preset, method]) => [
              name,
              preset,
              ...accuracy(design, method, randIndex, replicates),
              falseAlarms(design, method, replicates),
            ]),
          ),
      },
    ],
  },
  {
    name: "e-divisive-acgh",
    summary: "the bladder tumour profiles of Matteson and James",
    replicates: 1,
    async run({ replicates, dataFolder }) {
      const series = await readSeries(path.join(dataFolder, "acgh/acgh.csv"));
      const counts = (columns?: string[]): string =>
        Array.from({ length: replicates }, (_, i) => {
          const options = { preset: "paper", minSize: 10, columns, seed: i + 1 } as const;
          return eDivisive(series, options).changes.length;
        }).join(", ");
      const alone = ["individual_10", series.columns[9].name];
      return [
        {
          title: `Changes in the aCGH data, under ${replicates} seeds`,
          header: ["columns", "paper", "ours"],
          rows: [["all 43", 97, counts()], ...alone.map((name) => [name, 35, counts([name])])],
        },
      ];
    },
  },
];
