import { prisca } from "@breakline/bayes";
import type { Series } from "@breakline/core";
import type { Random } from "@breakline/core-stats";
import { drawSeries, randomChanges } from "@breakline/evaluate";
import { hausdorffSides } from "@breakline/evaluate/internal";
import { replicate, type Study } from "../../harness/study.js";
import { estimate, type Table } from "../../harness/table.js";
import { outcomeOf, SET_HEADER, setFigures, shortfall } from "./measures.js";

type Design = (random: Random, changed: boolean) => readonly [Series, readonly number[]];
type Case = readonly [
  name: string,
  design: Design,
  options: Parameters<typeof prisca>[1],
  paper: string,
];

const spacingFor = (rows: number): number => Math.min(Math.sqrt(rows), 30);

/** Changes may come within two rows of the ends, but keep their distance from each other. */
export function randomVariances(rows: number, count = Math.floor(Math.sqrt(rows) / 4)): Design {
  const spacing = Math.ceil(spacingFor(rows));
  const slack = spacing - 2;
  return (random, changed) => {
    const truth = randomChanges(random, rows + 2 * slack, count, spacing).map((row) => row - slack);
    const sds = random.normals(count + 1).map((draw) => 10 ** (draw / 4));
    return [
      drawSeries(rows, changed ? truth : [], (segment) => sds[segment] * random.normal()),
      truth,
    ];
  };
}

export function fixedVariances(rows: number, coefficient: number, hasTrend: boolean): Design {
  const truth = [0.15, 0.4, 0.75, 0.85].map((share) => Math.round(share * rows));
  const sds = [1, 2, 3, 0.6, 2];
  return (random, changed) => [
    drawSeries(rows, changed ? truth : [], (segment, row, lag) => {
      const level = hasTrend ? 20 + 12 * (row / rows) * (1 - row / rows) : coefficient * lag(1);
      return level + sds[segment] * random.normal();
    }),
    truth,
  ];
}

function run(cases: readonly Case[], replicates: number): Table {
  const rows = cases.map(([name, design, options, paper]) => {
    let length = 0;
    const outcomes = replicate(replicates, (random) => {
      const [series, truth] = design(random, true);
      length = series.rows;
      return outcomeOf(truth, prisca(series, options), prisca(design(random, false)[0], options));
    });
    // With nothing found, distances are measured to the first row.
    const distances = outcomes.map(({ truth, found }) =>
      found.length > 0 ? hausdorffSides(truth, found).missed : Math.max(...truth),
    );
    const settings = Object.entries(options ?? {}).map(
      ([key, value]) => `${key} ${JSON.stringify(value)}`,
    );
    const label = settings.join(", ").replaceAll('"', "") || "default";
    const sets = setFigures(outcomes, spacingFor(length) / 2);
    return [name, label, shortfall(outcomes), estimate(distances, 1), ...sets, paper];
  });
  const header = ["design", "settings", "K − K̂", "H", ...SET_HEADER, "paper"];
  return { title: `${replicates} replicates`, header, rows };
}

export const studies: Study[] = [
  {
    name: "prisca",
    summary:
      "Random variances, autoregressive noise and a trend, as in Cappello and Madrid Padilla",
    replicates: 100,
    run({ replicates }) {
      const [short, long] = [200, 1000].map((rows) => randomVariances(rows));
      const [lagged, trending] = [fixedVariances(500, 0.8, false), fixedVariances(500, 0, true)];
      const preset = "paper";
      const plain: Case[] = [
        ["200 rows", short, {}, "-"],
        ["200 rows", short, { preset }, "1.49, 79.5, 13.3, 0.82"],
        ["1,000 rows", long, {}, "-"],
        ["1,000 rows", long, { preset, effects: "auto" }, "2.94, 186.1, 23.0, 0.84"],
      ];
      const variants: Case[] = [
        ["1,000 rows", long, { preset }, "2.55, 200.8, 23.9, 0.86"],
        ["1,000 rows", long, { prior: "half-cauchy" }, "2.53, 200.4, 23.9, 0.85"],
        ["AR(1)", lagged, { order: 1 }, "-0.25, 12.9, 14.4, 0.81"],
        ["AR(1)", lagged, {}, "-1.82, 49.8, 11.1, 0.30"],
        [
          "trend",
          trending,
          { trend: true, effects: 8, priorShape: 0.1 },
          "-0.35, 15.6, 14.0, 0.74",
        ],
      ];
      return [run(plain, replicates), run(variants, Math.ceil(replicates / 5))];
    },
  },
];
