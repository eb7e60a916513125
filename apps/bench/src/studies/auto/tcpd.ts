import { readFile } from "node:fs/promises";
import path from "node:path";
import { auto } from "@breakline/auto";
import type { Series } from "@breakline/core";
import { mean } from "@breakline/core-stats";
import { score, type Scores } from "@breakline/evaluate";
import { readSeries } from "@breakline/io";
import { optimal } from "@breakline/search";
import type { Study } from "../../harness/study.js";

/** Most published methods have no result on these: one has two columns, and one has gaps. */
const OUTSIDE_THE_TWENTY = ["run_log", "uk_coal_employ"];

const METHODS: Record<string, (series: Series) => readonly number[]> = {
  auto: (series) => auto(series).changePoints,
  "auto, values only": ({ rows, columns }) => auto({ rows, columns }).changePoints,
  "auto, `minChange` 0": (series) => auto(series, { minChange: 0 }).changePoints,
  optimal: (series) => optimal(series).changePoints,
  "always no change": () => [],
};

interface Labelled {
  readonly name: string;
  readonly series: Series;
  readonly annotators: number[][];
}

async function readCollection(folder: string): Promise<Labelled[]> {
  const text = await readFile(path.join(folder, "annotations.json"), "utf8");
  const annotations = JSON.parse(text) as Record<string, Record<string, number[]>>;
  return Promise.all(
    Object.entries(annotations).map(async ([name, marks]) => ({
      name,
      series: await readSeries(path.join(folder, `${name}.csv`)),
      annotators: Object.values(marks),
    })),
  );
}

function scoresOf({ series, annotators }: Labelled, found: readonly number[]): Scores {
  return score(annotators, found, series.rows, { countStart: true });
}

export const studies: Study[] = [
  {
    name: "tcpd",
    summary: "F1 and covering on the Turing Change Point Dataset, with no options",
    replicates: 1,
    async run({ dataFolder }) {
      const all = await readCollection(path.join(dataFolder, "tcpd"));
      const twenty = all.filter(({ name }) => !OUTSIDE_THE_TWENTY.includes(name));
      const means = Object.entries(METHODS).map(([method, detect]) => {
        const scores = twenty.map((each) => scoresOf(each, detect(each.series)));
        const figures = [scores.map(({ f1 }) => f1), scores.map(({ covering }) => covering)];
        return [method, ...figures.map((values) => mean(values).toFixed(3))];
      });
      const bySeries = all.map((each) => {
        const found = METHODS.auto(each.series);
        const { f1, covering } = scoresOf(each, found);
        return [each.name, each.series.rows, found.length, f1.toFixed(2), covering.toFixed(2)];
      });
      return [
        {
          title: `Means over ${twenty.length} series`,
          header: ["method", "F1", "cover"],
          rows: means,
        },
        {
          title: "auto on each series",
          header: ["series", "rows", "changes", "F1", "cover"],
          rows: bySeries,
        },
      ];
    },
  },
];
