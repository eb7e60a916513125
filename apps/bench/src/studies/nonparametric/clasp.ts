import { readFileSync } from "node:fs";
import path from "node:path";
import { mean, type Random } from "@breakline/core-stats";
import { covering } from "@breakline/evaluate";
import { readSeries } from "@breakline/io";
import { clasp, repeatsShape } from "@breakline/nonparametric";
import { replicate, type Study } from "../../harness/study.js";
import { rateOf } from "../../harness/table.js";

type Draw = (random: Random, rows: number) => Float64Array;

const autoregression =
  (coefficient: number): Draw =>
  (random, rows) => {
    let level = 0;
    return random.normals(rows).map((noise) => (level = coefficient * level + noise));
  };

/** Two harmonics, with a period anywhere from 20 to 80 rows. */
const cycle =
  (noise: number): Draw =>
  (random, rows) => {
    const step = (2 * Math.PI) / (20 + 60 * random.uniform());
    return random
      .normals(rows)
      .map((z, row) => Math.sin(step * row) + 0.5 * Math.sin(2 * step * row + 1) + noise * z);
  };

/** A spike and a hump, whose heights and spacing vary from beat to beat. */
const beats: Draw = (random, rows) => {
  const values: number[] = [];
  const bump = (at: number, centre: number, width: number): number =>
    Math.exp(-(((at - centre) / width) ** 2));
  while (values.length < rows) {
    const length = 50 + random.integer(20);
    const [spike, hump] = [1 + 0.2 * random.normal(), 0.4 + 0.1 * random.normal()];
    for (let row = 0; row < length; row++) {
      const shape = spike * bump(row / length, 0.3, 0.04) + hump * bump(row / length, 0.6, 0.1);
      values.push(shape + 0.01 * random.normal());
    }
  }
  return Float64Array.from(values.slice(0, rows));
};

const STEADY: [string, Draw][] = [
  ["white noise", autoregression(0)],
  ["AR(1) noise, 0.9", autoregression(0.9)],
  ["a random walk", autoregression(1)],
  ["a cycle, noise 0.3", cycle(0.3)],
  ["a cycle, noise 0.05", cycle(0.05)],
  ["a cycle, noise 0.002", cycle(0.002)],
  ["uneven beats", beats],
];

const falseAlarms: Study = {
  name: "clasp",
  summary: "clasp's false alarms on steady signals",
  replicates: 200,
  run: ({ replicates }) => [
    {
      title: `Series with any change reported, of ${replicates} with none`,
      header: ["signal", "500 rows", "3,000 rows", "3,000 rows, the paper's test"],
      rows: STEADY.map(([name, draw]) => {
        const rate = (rows: number, preset?: "paper"): string => {
          const runs = replicate(replicates, (random) =>
            clasp(draw(random, rows), { preset, maxChanges: 1 }),
          );
          return rateOf(runs, ({ changes }) => changes.length > 0);
        };
        return [name, rate(500), rate(3000), rate(3000, "paper")];
      }),
    },
  ],
};

const benchmark: Study = {
  name: "clasp-tssb",
  summary: "clasp on the Time Series Segmentation Benchmark",
  replicates: 1,
  async run({ dataFolder }) {
    const folder = path.join(dataFolder, "tssb");
    const text = readFileSync(path.join(folder, "labels.json"), "utf8");
    const labels = JSON.parse(text) as Record<string, { construction: number[] }>;
    const cases: { values: Float64Array; truth: number[] }[] = [];
    for (const [name, { construction }] of Object.entries(labels)) {
      const { columns } = await readSeries(path.join(folder, `${name}.csv`));
      cases.push({ values: columns[0].values, truth: construction });
    }
    function row(name: string, optionsFor: (count: number) => object): (string | number)[] {
      const before = process.cpuUsage();
      const scores = cases.map(({ values, truth }) =>
        covering(truth, clasp(values, optionsFor(truth.length)).changePoints, values.length),
      );
      const { user, system } = process.cpuUsage(before);
      return [name, mean(scores), (user + system) / 1e6];
    }
    const rows = [
      row("count unknown", () => ({})),
      row("count given", (changes) => ({ changes })),
      row("the paper's test", () => ({ preset: "paper" })),
    ];
    const recognised = cases.filter(({ values }) => repeatsShape(values)).length;
    const title = `${cases.length} series, of which repeatsShape recognises ${recognised}`;
    return [{ title, header: ["setting", "covering", "CPU seconds"], rows }];
  },
};

export const studies: Study[] = [falseAlarms, benchmark];
