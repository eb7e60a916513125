import type { Cost } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { cosine, rbf } from "@breakline/costs";
import { adjustedRandIndex } from "@breakline/evaluate";
import { optimal } from "@breakline/search";
import type { Study } from "../../harness/study.js";
import { accuracy, equicorrelated, falseAlarms, planted, type Method } from "./trial.js";

type Draw = (random: Random, on: number) => number | Float64Array;

const shifted: Draw = (random, on) => random.normals(5).map((z) => z + 0.5 * on);
const cases: [string, Draw, string, Cost][] = [
  ["mean 1, 1 column", (random, on) => random.normal() + on, "rbf", rbf()],
  ["sd 3, 1 column", (random, on) => random.normal() * (1 + 2 * on), "rbf", rbf()],
  ["Cauchy, centre 2, 1 column", (random, on) => random.studentT(1) + 2 * on, "rbf", rbf()],
  ["correlation 0.9, 5 columns", (random, on) => equicorrelated(random, 0.9 * on), "rbf", rbf()],
  ["mean 0.5, 5 columns", shifted, "rbf", rbf()],
  ["mean 0.5, 5 columns", shifted, "rbf, 32 features", rbf({ features: 32 })],
  ["mean 0.5, 5 columns", shifted, "cosine", cosine()],
];

export const studies: Study[] = [
  {
    name: "kernel-costs",
    summary: "the kernel costs under the default penalty",
    replicates: 100,
    run: ({ replicates }) => [
      {
        title: `Adjusted Rand index of optimal on 600 rows, ${replicates} replicates`,
        header: ["middle third", "cost", "ours", "changes", "false alarms"],
        rows: cases.map(([name, draw, label, cost]) => {
          const design = planted(600, [200, 400], (random, k) => draw(random, k % 2));
          const method: Method = (series) => optimal(series, { cost });
          const cells = accuracy(design, method, adjustedRandIndex, replicates);
          return [name, label, ...cells, falseAlarms(design, method, replicates)];
        }),
      },
    ],
  },
];
