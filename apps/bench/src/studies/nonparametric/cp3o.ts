import { drawSeries, adjustedRandIndex, evenChanges } from "@breakline/evaluate";
import { cp3o } from "@breakline/nonparametric";
import type { Study } from "../../harness/study.js";
import { accuracy, falseAlarms, planted, type Design, type Method } from "./trial.js";

function randomNormals(rows: number): Design {
  const truth = evenChanges(rows, 3);
  return (random, changed) => {
    const regimes = [0, 1, 2, 3].map(() => [20 * random.uniform() - 10, 5 * random.uniform()]);
    const draw = (k: number): number => regimes[k][0] + Math.sqrt(regimes[k][1]) * random.normal();
    return { series: drawSeries(rows, changed ? truth : [], draw), truth };
  };
}

const shapes = (rows: number): Design =>
  planted(rows, evenChanges(rows, 3), (random, segment) => {
    if (segment === 0) return 3 * random.exponential();
    return segment === 3 ? random.studentT(2.01) : random.normal() + (segment === 1 ? 3 : 0);
  });

const infiniteMeans = (rows: number): Design =>
  planted(rows, evenChanges(rows, 3), (random, segment) => {
    if (segment < 2) return random.studentT(segment === 0 ? 0.1 : 1.9);
    return random.studentT(1) - (segment === 2 ? 2 : 0);
  });

const published =
  (divergence: "energy-window" | "ks" | "ks-window"): Method =>
  (series) =>
    cp3o(series, { divergence, preset: "paper" });
const methods: Record<string, Method> = {
  "energy-window, paper": published("energy-window"),
  "ks-window, paper": published("ks-window"),
  "ks, paper": published("ks"),
  "energy, default": (series, seed) => cp3o(series, { seed }),
  "ks, default": (series, seed) => cp3o(series, { divergence: "ks", seed }),
};

const cases: [string, typeof shapes, number, string[]][] = [
  [
    "1",
    randomNormals,
    400,
    ["energy-window, paper", "ks, paper", "energy, default", "ks, default"],
  ],
  ["1", randomNormals, 6000, ["ks-window, paper"]],
  ["2", shapes, 400, ["energy-window, paper", "energy, default"]],
  ["2", shapes, 1600, ["energy-window, paper"]],
  ["2", shapes, 3200, ["energy-window, paper"]],
  ["3", infiniteMeans, 400, ["energy, default", "ks, default"]],
  ["3", infiniteMeans, 1600, ["energy, default", "ks, default"]],
];

export const studies: Study[] = [
  {
    name: "cp3o",
    summary: "Simulations 1 to 3 of Zhang, James and Matteson",
    replicates: 40,
    run: ({ replicates }) => [
      {
        title: `Adjusted Rand index of cp3o, three changes, ${replicates} replicates`,
        header: ["simulation", "rows", "divergence, preset", "ours", "changes", "false alarms"],
        rows: cases.flatMap(([name, design, rows, labels]) =>
          labels.map((label) => [
            name,
            rows,
            label,
            ...accuracy(design(rows), methods[label], adjustedRandIndex, replicates),
            // The knee always gives at least two changes.
            label.endsWith("paper")
              ? "always"
              : falseAlarms(design(rows), methods[label], replicates),
          ]),
        ),
      },
    ],
  },
];
